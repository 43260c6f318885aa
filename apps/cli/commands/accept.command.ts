import { Command } from 'nest-commander';
import { fields, type Imported } from '#operations';
import { type Flag, LedgerCommand, show, writeOptionsOf, WRITING, type WritingFlags, writing } from '../ledger-command';

interface Flags extends WritingFlags {
  readonly date: string;
  readonly reason: string;
}

const COLUMNS = fields<Imported>('added', 'repeats');

@Command({
  name: 'accept',
  arguments: '<name...>',
  description: "record that a day's suspect prices are real, however far they moved",
  argsDescription: { name: 'a share, an observed index, or the product of a future' },
})
export class AcceptCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--date <date>', 'the day of the prices', 'required'],
    ['--reason <text>', 'why they are real', 'required'],
    ...WRITING,
  ];
  protected readonly examples = ['accept X07 --date 2024-01-05 --reason "A profit warning"'];

  protected async execute(names: string[], flags: Flags): Promise<void> {
    const { date, reason } = flags;
    const accepted = await writing(flags, (ledger) =>
      ledger.acceptPrices({ names, date, reason, ...writeOptionsOf(flags) }),
    );
    await show(flags, accepted, {
      columns: COLUMNS,
      rows: [accepted],
      text: () => [
        `The prices of ${names.join(', ')} on ${date} are accepted. The head is at position ${accepted.position}.`,
      ],
    });
  }
}
