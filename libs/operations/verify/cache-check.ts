import { VerificationFailure } from '#ledger';
import { type Catalog, compareCatalogs, encodeStates, type Fold } from '#projections';
import { firstDifference } from './comparison';

function parsed(json: string | undefined): unknown {
  try {
    return JSON.parse(json ?? '');
  } catch {
    return json?.slice(0, 60);
  }
}

/** Holds a cache to a fold that was made from the events alone. It returns how many snapshots it checked. */
export function checkCache(trusted: Fold, cache: Catalog, through: number): number {
  const difference = compareCatalogs(trusted.catalog, cache, through);
  if (difference) {
    const [wanted = '', stored = ''] = [difference.expected, difference.found].map(
      (row) => row.slice(0, 300) || 'no more rows',
    );
    const what = `the cache's table "${difference.table}" is not what the events give.`;
    throw new VerificationFailure(difference.position, what, wanted, stored, 'cache');
  }
  let checked = 0;
  for (const key of cache.snapshots.keys(through)) {
    const { day, revision } = key;
    const next = trusted.chronicle.revisions.find(({ position }) => position > revision);
    const timeline = trusted.supposing(next ? trusted.catalog.headAt(next.position - 1).position : through, {});
    const close = timeline.knowledge.visibility.closeOf(day);
    // Another process may have closed this day since the check began.
    if (close === undefined) continue;
    const expected = encodeStates(timeline.statesAfter(day));
    const found = cache.snapshots.states(key);
    checked += 1;
    if (expected === found) continue;
    const [, wanted = '', stored = ''] = firstDifference(parsed(expected), parsed(found)) ?? [];
    throw new VerificationFailure(
      close.position,
      `the cache's snapshot of ${day} is not what the events give.`,
      wanted.slice(0, 200),
      stored.slice(0, 200),
      'cache',
    );
  }
  return checked;
}
