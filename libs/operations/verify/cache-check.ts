import { VerificationFailure } from '#ledger';
import { type Catalog, DERIVED_TABLES, encodeStates, type Fold, type SnapshotKey } from '#projections';
import { firstDifference } from './recalculation';

const REMEDY = 'The events are sound: `index-ledger rebuild` mends the cache.';

function checkTable(trusted: Catalog, cache: Catalog, table: string, key: string, through: number): void {
  const columns = trusted.all<{ name: string }>('SELECT name FROM pragma_table_info(?)', table).map(({ name }) => name);
  const sql = `SELECT json_array(position, ${columns.join()}) FROM ${table} WHERE position <= ? ORDER BY ${key}`;
  const [expected, found] = [trusted, cache].map((catalog) => catalog.statement<string>(sql).pluck().iterate(through));
  try {
    for (;;) {
      const rows = [expected?.next().value, found?.next().value] as (string | undefined)[];
      if (rows[0] === undefined && rows[1] === undefined) return;
      if (rows[0] === rows[1]) continue;
      const position = Math.min(...rows.map((row) => (row ? (JSON.parse(row) as [number])[0] : Infinity)));
      const [wanted = 'no more rows', stored = 'no more rows'] = rows.map((row) =>
        row?.replace(/^\[\d+,/, '[').slice(0, 300),
      );
      throw new VerificationFailure(
        position,
        `the cache's table "${table}" is not what the events give. ${REMEDY}`,
        wanted,
        stored,
      );
    }
  } finally {
    expected?.return?.();
    found?.return?.();
  }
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
