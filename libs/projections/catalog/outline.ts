import { ADMINISTRATION_TYPES, compareText, type Day } from '#events';
import type { Catalog, Entry } from './catalog';
import { numberOfDay } from './record-table';
import { codeOf } from './schema';

type TickDay = readonly [series: string, day: Day, position: number];

/** A ledger up to a position without its ticks, marks and receipts of requests: a few records for each day. */
export interface Outline {
  readonly records: readonly Pick<Entry, 'position' | 'commitStart' | 'hash'>[];
  /** The first pack of each series and day. */
  readonly tickDays: readonly TickDay[];
  /** In order of day: where the first commit with a tick or a mark of it starts. */
  readonly days: readonly (readonly [Day, number])[];
}

function firstMarks({ records }: Catalog, through: number): Entry[] {
  const rest = 'INDEXED BY records_by_day WHERE role = ? AND lastDay > ? ORDER BY lastDay, lastStamp LIMIT 1';
  const firstAfter = (day: Day): Entry | undefined => records.one(rest, codeOf('mark'), numberOfDay(day));
  const marks: Entry[] = [];
  for (let mark = firstAfter(''); mark && mark.position <= through; mark = firstAfter(mark.lastDay)) marks.push(mark);
  return marks;
}

export function outlineOf(catalog: Catalog, through: number): Outline {
  const records = [
    ...catalog.entries(['reference', 'daily', 'correction', 'rules', 'decided', 'day'], 0, through),
    ...ADMINISTRATION_TYPES.flatMap((type) => (type === 'RequestAccepted' ? [] : catalog.entriesOfType(type, through))),
  ]
    .sort((a, b) => a.position - b.position)
    .map(({ position, commitStart, hash }) => ({ position, commitStart, hash }));
  const tickDays = catalog.connection
    .rows<TickDay>('SELECT series, day, position FROM tick_days WHERE position <= ? ORDER BY series, day')
    .all(through);
  const firsts = new Map(firstMarks(catalog, through).map(({ lastDay, position }) => [lastDay, position]));
  for (const [, day, position] of tickDays) firsts.set(day, Math.min(firsts.get(day) ?? position, position));
  const days = [...firsts]
    .sort(([a], [b]) => compareText(a, b))
    .map(([day, position]) => [day, catalog.entry(position)?.commitStart ?? 0] as const);
  return { records, tickDays, days };
}

/** Once the outline's records up to a position are in a catalog: has it refuse any question about the others. */
export function leaveGap(catalog: Catalog, { tickDays, days }: Outline, through: number): void {
  const insert = catalog.connection.statement('INSERT OR REPLACE INTO tick_days VALUES (?, ?, ?)');
  for (const row of tickDays) if (row[2] <= through) insert.run(...row);
  catalog.gap.open(through, new Map(days));
}
