import { BEGINNING, type Day, END } from '#events';
import type { Catalog, Entry } from './catalog';

export interface EntryFilter {
  /** It must mention all of them. */
  readonly streams: readonly string[];
  readonly types?: readonly string[];
  readonly actor?: string;
  readonly from?: Day;
  readonly to?: Day;
  readonly onlyFacts?: boolean;
  /** Types whose records pass all of the above but `actor`, since only their content tells what they are about. */
  readonly always: readonly string[];
  readonly newestFirst?: boolean;
}

type Condition = readonly [sql: string, ...values: unknown[]];

const ENTRIES_PER_READ = 200;

const amongTypes = (types: readonly string[], operator = 'IN'): Condition => [
  `type ${operator} (${types.map(() => '?').join()})`,
  ...types,
];

function* paged(
  catalog: Catalog,
  tables: string,
  conditions: readonly Condition[],
  { actor, newestFirst }: EntryFilter,
  [low, high]: readonly [number, number],
): Generator<Entry, undefined> {
  const all: readonly Condition[] = actor ? [...conditions, ['actor = ?', actor]] : conditions;
  const sql = `SELECT r.* FROM ${tables}
    WHERE position BETWEEN ? AND ? ${all.map(([condition]) => `AND ${condition}`).join(' ')}
    ORDER BY position ${newestFirst ? 'DESC' : 'ASC'} LIMIT ${ENTRIES_PER_READ}`;
  let [from, to] = [low, high];
  for (;;) {
    const entries = catalog.connection.all<Entry>(sql, from, to, ...all.flatMap(([, ...values]) => values));
    yield* entries;
    const last = entries[ENTRIES_PER_READ - 1];
    if (last === undefined) return;
    if (newestFirst) to = last.position - 1;
    else from = last.position + 1;
  }
}

/** The records between two positions that may hold a match. The rows of a pack are for the caller to test. */
export function* searchEntries(catalog: Catalog, filter: EntryFilter, low: number, high: number): Generator<Entry> {
  const [driver, ...others] = filter.streams;
  const conditions: Condition[] = others.map((stream) => [
    'EXISTS (SELECT 1 FROM mentions m WHERE m.stream = ? AND m.position = r.position)',
    stream,
  ]);
  conditions.push(amongTypes(filter.always, 'NOT IN'));
  if (driver) conditions.push(['stream = ?', driver]);
  if (filter.types?.length) conditions.push(amongTypes(filter.types));
  if (filter.from || filter.to)
    conditions.push(['lastDay >= ? AND lastDay > ? AND firstDay <= ?', filter.from ?? '', BEGINNING, filter.to ?? END]);
  if (filter.onlyFacts) conditions.push(["+role IN ('ticks', 'daily', 'reference')"]);
  const bounds = [catalog.entry(low)?.position ?? low, high] as const;
  // One list for each type, since the index gives each in order of position.
  const lists = [
    paged(catalog, driver ? 'mentions CROSS JOIN records r USING (position)' : 'records r', conditions, filter, bounds),
    ...filter.always.map((type) => paged(catalog, 'records r', [['type = ?', type]], filter, bounds)),
  ].map((list) => ({ list, next: list.next().value }));
  const rank = (entry: Entry | undefined): number =>
    entry === undefined ? Infinity : filter.newestFirst ? -entry.position : entry.position;
  for (;;) {
    const first = lists.reduce((a, b) => (rank(b.next) < rank(a.next) ? b : a));
    if (first.next === undefined) return;
    yield first.next;
    first.next = first.list.next().value;
  }
}
