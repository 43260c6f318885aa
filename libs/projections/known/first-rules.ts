import { type Day, dayNumber, present } from '#events';
import { countWhile } from '../search';
import type { Chronicle } from './chronicle';

// These describe the first release's caches. They are part of rules 1, and must not follow today's.
const DAYS_BETWEEN_SNAPSHOTS = 14;
const DAYS_IN_MEMORY = 400;
const LAST_DAYS_STORED = 2;

const periodOf = (day: Day): number => Math.floor(dayNumber(day) / DAYS_BETWEEN_SNAPSHOTS);

/**
 * Under rules 1 a revision folded on from the last day whose states were at hand, so that days before its own first
 * one could come to see late facts too. This gives that first day as the first release's `verify` met it, from the
 * events alone, so that each ledger which passed there has the same figures here whatever the cache holds.
 */
export function refoldedFrom(
  { closes, revisions }: Pick<Chronicle, 'closes' | 'revisions'>,
  position: number,
  from: Day,
): Day {
  const closedBy = (through: number): number => countWhile(closes, (close) => close.position <= through);
  const earlier = revisions.filter((revision) => revision.position <= position);
  const [last, closed] = [earlier.at(-1), closedBy(position)];
  const isAtHand = (place: number): boolean => {
    const { day, position: closedAt, cutoff } = present(closes[place]);
    const isInMemory = last === undefined || last.from <= day || closedAt > last.position;
    if (isInMemory && closed - place <= DAYS_IN_MEMORY) return true;
    const revised = earlier.findLast((revision) => revision.from <= day && revision.position > closedAt);
    const closedThen = revised ? closedBy(revised.position) : countWhile(closes, (close) => close.cutoff <= cutoff);
    return closedThen - place <= LAST_DAYS_STORED || periodOf(day) !== periodOf(present(closes[place + 1]).day);
  };
  const start = countWhile(closes, (close) => close.day < from);
  if (start >= closed) return from;
  let first = start;
  while (first > 0 && !isAtHand(first - 1)) first -= 1;
  return first === start ? from : present(closes[first]).day;
}
