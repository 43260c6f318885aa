import { BEGINNING, type Day, END, isObservationType } from '#events';
import type { Catalog, Entry } from './catalog';
import { ID_OF_NAME, numberOfDay } from './record-table';
import { codeOf, NO_TICKS, POSITIONS_PER_BLOCK } from './schema';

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

const idsOf = (types: readonly string[]): string =>
  `(SELECT id FROM names WHERE name IN (${types.map(() => '?').join()}))`;

/** Where it can, it lets the search use the index of types. */
const amongTypes = (types: readonly string[]): Condition => [
  `type ${types.length === 1 ? `= ${ID_OF_NAME}` : `IN ${idsOf(types)}`} ${types.some(isObservationType) ? '' : `AND ${NO_TICKS}`}`,
  ...types,
];

const mentions = (stream: string): Condition => [
  'EXISTS (SELECT 1 FROM mentions m WHERE m.stream = ? AND m.position = r.position)',
  stream,
];

function* paged(
  catalog: Catalog,
  tables: string,
  conditions: readonly Condition[],
  { actor, newestFirst }: EntryFilter,
  [low, high]: readonly [number, number],
): Generator<Entry, undefined> {
  const all: readonly Condition[] = actor ? [...conditions, [`actor = ${ID_OF_NAME}`, actor]] : conditions;
  const sql = `${tables}
    WHERE position BETWEEN ? AND ? ${all.map(([condition]) => `AND ${condition}`).join(' ')}
    ORDER BY position ${newestFirst ? 'DESC' : 'ASC'} LIMIT ${ENTRIES_PER_READ}`;
  let [from, to] = [low, high];
  for (;;) {
    const entries = catalog.records.joined(sql, from, to, ...all.flatMap(([, ...values]) => values));
    yield* entries;
    const last = entries[ENTRIES_PER_READ - 1];
    if (last === undefined) return;
    if (newestFirst) to = last.position - 1;
    else from = last.position + 1;
  }
}

/** The records between two positions that may hold a match. The rows of a pack, and the indices of a mark, are for the caller to test. */
export function* searchEntries(catalog: Catalog, filter: EntryFilter, low: number, high: number): Generator<Entry> {
  const [driver, ...others] = filter.streams;
  const conditions: Condition[] = [[`type NOT IN ${idsOf(filter.always)}`, ...filter.always]];
  if (filter.types?.length) conditions.push(amongTypes(filter.types));
  if (filter.from || filter.to)
    conditions.push([
      'lastDay >= ? AND lastDay > ? AND lastDay - days <= ?',
      ...[filter.from ?? '', BEGINNING, filter.to ?? END].map(numberOfDay),
    ]);
  if (filter.onlyFacts)
    conditions.push([`+role IN (${(['ticks', 'daily', 'reference'] as const).map(codeOf).join()})`]);
  const bounds = [catalog.entry(low)?.position ?? low, high] as const;
  const mentioning = (stream: string): Generator<Entry, undefined> =>
    paged(
      catalog,
      'mentions CROSS JOIN records r USING (position)',
      [['stream = ?', stream], ...others.map(mentions), ...conditions],
      filter,
      bounds,
    );
  function* live(stream: string): Generator<Entry, undefined> {
    const sql = `SELECT position FROM live_mentions WHERE stream = ? AND block BETWEEN ? AND ?
      ORDER BY block ${filter.newestFirst ? 'DESC' : 'ASC'}`;
    const blockOf = (position: number): number => Math.floor(position / POSITIONS_PER_BLOCK);
    for (const { position } of catalog.connection.all<Pick<Entry, 'position'>>(sql, stream, ...bounds.map(blockOf))) {
      const end = Math.min((blockOf(position) + 1) * POSITIONS_PER_BLOCK - 1, high);
      yield* paged(catalog, 'records r NOT INDEXED', [['isLive'], ...conditions], filter, [
        Math.max(position, bounds[0]),
        end,
      ]);
    }
  }
  // One list for each type, since the index gives each in order of position.
  const lists = [
    ...(driver ? [mentioning(driver), live(driver)] : [paged(catalog, 'records r', conditions, filter, bounds)]),
    ...filter.always.map((type) => paged(catalog, 'records r', [amongTypes([type])], filter, bounds)),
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
