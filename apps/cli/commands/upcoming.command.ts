import { Command } from 'nest-commander';
import { type Upcoming, UPCOMING_COLUMNS, type UpcomingRow } from '#operations';
import {
  type Flag,
  FORMAT,
  KNOWN_AT,
  LEDGER,
  LedgerCommand,
  reading,
  type ReadingFlags,
  show,
} from '../ledger-command';
import { warn } from '../terminal';
import { grouped, oneLine, table } from '../views/table';

type Flags = ReadingFlags & { readonly to?: string; readonly index?: string };

function divisorOf({ divisorBefore, divisorAfter }: UpcomingRow): string {
  if (divisorAfter === null) return '';
  if (divisorBefore === divisorAfter) return 'stays';
  return `${divisorBefore === null ? 'starts at' : `${grouped(divisorBefore, 6)} to`} ${grouped(divisorAfter, 6)}`;
}

function lines({ from, to, rows, position }: Upcoming): string[] {
  if (from === null) return ['Nothing is coming: the ledger has no index yet.'];
  if (rows.length === 0) return [`Nothing is coming by ${to}. The first open day is ${from}.`];
  return [
    ...table(
      {
        date: (row) => row.date,
        when: (row) => (row.when === 'before-open' ? 'before the open' : 'after the close'),
        index: (row) => row.index,
        what: (row) => oneLine(row.what),
        divisor: divisorOf,
        points: (row) => grouped(row.points, 4),
      },
      rows,
    ),
    `From ${from} to ${to}. Effects are expected on the latest prices, as known at position ${position}.`,
  ];
}

@Command({
  name: 'upcoming',
  description: 'the coming actions, dividends, reviews and rolls, and their effect on each divisor',
})
export class UpcomingCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--to <date>', 'the last date (default: 31 days after the first open day)'],
    ['--index <index>', 'only what bears on this index'],
    KNOWN_AT,
    FORMAT,
    LEDGER,
  ];
  protected readonly examples = ['upcoming --to 2024-07-31'];

  protected async execute(_: string[], flags: Flags): Promise<void> {
    const upcoming = await reading(flags, (ledger) => ledger.upcoming(flags));
    warn(
      upcoming.lacks.map(
        ({ index, day, message, remedy }) =>
          `Warning: the effects on ${index} are unknown from ${day}. ${message} ${remedy}`,
      ),
    );
    await show(flags, upcoming, { columns: UPCOMING_COLUMNS, rows: upcoming.rows, text: () => lines(upcoming) });
  }
}
