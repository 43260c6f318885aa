import { Command } from 'nest-commander';
import { CORRECTION_COLUMNS, EFFECT_COLUMNS, effectRows } from '#operations';
import { knownAtLine, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { noticeLines } from '../views/corrections';
import { table } from '../views/table';

@Command({
  name: 'corrections',
  arguments: '[id]',
  description: 'list the corrections, or print the restatement notice of one',
})
export class CorrectionsCommand extends LedgerCommand<ReadingFlags> {
  protected readonly flags = READING;
  protected readonly examples = ['corrections', 'corrections correction-1'];

  protected async execute([id]: string[], flags: ReadingFlags): Promise<void> {
    if (id !== undefined) {
      const notice = await reading(flags, (ledger) => ledger.notice({ ...flags, id }));
      return show(flags, notice, {
        columns: EFFECT_COLUMNS,
        rows: effectRows(notice.booking?.effects ?? notice.effects),
        text: () => noticeLines(notice),
      });
    }
    const answer = await reading(flags, (ledger) => ledger.corrections(flags));
    const { rows } = answer;
    const text = (): string[] => [
      ...(rows.length > 0 ? table(CORRECTION_COLUMNS, rows) : ['No correction has been made.']),
      knownAtLine(answer, flags),
    ];
    return show(flags, answer, { columns: CORRECTION_COLUMNS, rows, text });
  }
}
