import { Command } from 'nest-commander';
import { CORRECTION_COLUMNS, EFFECT_COLUMNS, effectRows, type Notice } from '#operations';
import { knownAtLine, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { lateFactLines, woundLines } from '../views/corrections';
import { effectLines, factChangeLines } from '../views/effects';
import { counted, oneLine, table } from '../views/table';

function noticeLines(notice: Notice): string[] {
  const { id, treatment, reason, actor, recordedAt, event, from, to, restatedDays, facts, indices, effects, position } =
    notice;
  return [
    `${treatment === 'restate' ? 'RESTATEMENT' : 'CORRECTION'} NOTICE  ${id}`,
    `Reason    ${oneLine(reason)}`,
    `Recorded  ${recordedAt} by ${actor}, at position ${event}`,
    `Period    ${from ? `${from} to ${to}, ${counted(restatedDays, 'day')} restated` : 'no closed day changes'}`,
    '',
    ...(notice.rules === null ? [] : [`Rules ${notice.rules} were adopted.`]),
    ...woundLines(notice.wounds),
    ...facts.flatMap(factChangeLines),
    ...lateFactLines(notice.lateFacts),
    ...(treatment === 'restate'
      ? effectLines(indices, effects, true)
      : ['', 'Published levels stand. The correction serves from the first day that was open when it was made.']),
    '',
    `As known at position ${position}.`,
  ];
}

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
        rows: effectRows(notice.effects),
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
