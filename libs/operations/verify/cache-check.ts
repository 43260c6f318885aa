import { VerificationFailure } from '#ledger';
import { type Catalog, DERIVED_TABLES, encodeStates, type Fold, type SnapshotKey } from '#projections';
import { firstDifference } from './recalculation';

const REMEDY = 'The events are sound: `index-ledger rebuild` mends the cache.';

function checkTable(trusted: Catalog, cache: Catalog, table: string, key: string, through: number): void {
  const rowsOf = (catalog: Catalog): IterableIterator<{ position: number }> =>
    catalog
      .statement<{ position: number }>(`SELECT * FROM ${table} WHERE position <= ? ORDER BY ${key}`)
      .iterate(through);
  const [expected, found] = [rowsOf(trusted), rowsOf(cache)];
  try {
    for (;;) {
      const [wanted, stored] = [expected.next().value, found.next().value] as ({ position: number } | undefined)[];
      if (wanted === undefined && stored === undefined) return;
      if (JSON.stringify(wanted) === JSON.stringify(stored)) continue;
      const [, ...values] = firstDifference(wanted, stored) ?? [];
      const position = Math.min(wanted?.position ?? Infinity, stored?.position ?? Infinity);
      throw new VerificationFailure(
        position,
        `the cache's table "${table}" is not what the events give. ${REMEDY}`,
        values[0] ?? '',
        values[1] ?? '',
      );
    }
  } finally {
    expected.return?.();
    found.return?.();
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
