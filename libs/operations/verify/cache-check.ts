import { VerificationFailure } from '#ledger';
import { type Catalog, DERIVED_TABLES, encodeStates, type Fold, type SnapshotKey } from '#projections';
import { firstDifference } from './recalculation';

const REMEDY = 'The events are sound: `index-ledger rebuild` mends the cache.';

const ROWS_COMPARED_AT_ONCE = 20_000;

function checkTable(trusted: Catalog, cache: Catalog, table: string, key: string, through: number): void {
  const columns = trusted.all<{ name: string }>('SELECT name FROM pragma_table_info(?)', table).map(({ name }) => name);
  // Copies of records are large, and the other rows small.
  const limit = table === 'copies' ? 20 : ROWS_COMPARED_AT_ONCE;
  const keyPlaces = key.split(', ').map((name) => columns.indexOf(name));
  for (let after: unknown[] | undefined; ;) {
    const rows = `SELECT * FROM ${table} WHERE position <= ? ${after ? `AND (${key}) > (${after.map(() => '?').join()})` : ''} ORDER BY ${key} LIMIT ${limit}`;
    const sql = `SELECT group_concat(json_array(${columns.join()}), char(10)) AS page FROM (${rows})`;
    const [expected = '', found = ''] = [trusted, cache].map(
      (catalog) => catalog.get<{ page: string | null }>(sql, through, ...(after ?? []))?.page ?? '',
    );
    if (expected !== found)
      throw tableFailure(table, columns.indexOf('position'), expected.split('\n'), found.split('\n'));
    if (expected === '') return;
    const last = JSON.parse(expected.slice(expected.lastIndexOf('\n') + 1)) as unknown[];
    after = keyPlaces.map((place) => last[place]);
  }
}

function tableFailure(
  table: string,
  positionPlace: number,
  expected: readonly string[],
  found: readonly string[],
): VerificationFailure {
  let place = 0;
  while (expected[place] === found[place]) place += 1;
  const rows = [expected[place], found[place]];
  const position = Math.min(
    ...rows.map((row) => (row ? Number((JSON.parse(row) as unknown[])[positionPlace]) : Infinity)),
  );
  const [wanted = '', stored = ''] = rows.map((row) => row?.slice(0, 300) || 'no more rows');
  return new VerificationFailure(
    position,
    `the cache's table "${table}" is not what the events give. ${REMEDY}`,
    wanted,
    stored,
  );
}

function parsed(json: string | undefined): unknown {
  try {
    return JSON.parse(json ?? '');
  } catch {
    return json?.slice(0, 60);
  }
}

/** Holds a cache to a fold that was made from the events alone. It returns how many snapshots it checked. */
export function checkCache(trusted: Fold, cache: Catalog, through: number): number {
  for (const [table, key] of Object.entries(DERIVED_TABLES)) checkTable(trusted.catalog, cache, table, key, through);
  let checked = 0;
  for (const { day, revision } of cache.all<SnapshotKey>(
    'SELECT day, revision FROM snapshots WHERE revision <= ? ORDER BY revision, day',
    through,
  )) {
    const next = trusted.book.revisions.find(({ position }) => position > revision);
    const timeline = trusted.supposing(next ? trusted.catalog.headAt(next.position - 1).position : through, {});
    const close = timeline.knowledge.closeOf(day);
    // Another process may have closed this day since the check began.
    if (close === undefined) continue;
    const expected = encodeStates(timeline.statesAfter(day));
    const found = cache.get<{ states: string }>(
      'SELECT states FROM snapshots WHERE day = ? AND revision = ?',
      day,
      revision,
    )?.states;
    checked += 1;
    if (expected === found) continue;
    const [, wanted = '', stored = ''] = firstDifference(parsed(expected), parsed(found)) ?? [];
    throw new VerificationFailure(
      close.position,
      `the cache's snapshot of ${day} is not what the events give. ${REMEDY}`,
      wanted.slice(0, 200),
      stored.slice(0, 200),
    );
  }
  return checked;
}
