import type { Day } from '#events';
import { dividendsTakenIn, fixed, type TradingDay } from '#methodology';
import type { Change } from '../fold/corrected-facts';
import type { Fold } from '../fold/fold';
import { Knowledge } from '../fold/knowledge';
import { SupposedCorrection } from '../fold/supposed-correction';
import { Timeline } from '../fold/timeline';
import type { Correction } from '../known/chronicle';
import { POINT_PLACES } from './attribution-tally';
import { addEffects, type DayRecord, type Effects, type LargestChange, noEffects, summarise } from './effects';

export interface IndexChange extends LargestChange {
  readonly index: string;
}

/** One close of the booking day: `before` is what it would have been without the correction. */
export interface BookedPoints extends IndexChange {
  /** For an index that takes in dividends: what is added to the day's XD, in points of its price index (SD §3.2). */
  readonly dividendPoints: string | null;
}

/** What a forward correction does to the first day that was open when it was made. */
export interface Booking {
  readonly day: Day;
  /** True until every index has closed that day: the points then rest on the facts known so far. */
  readonly provisional: boolean;
  /** An index that was deferred at the time books it on the first day that it had yet to close. */
  readonly indices: readonly BookedPoints[];
  /** The indices whose close of that day lacks an input, so that their points are not known yet. */
  readonly incalculable: readonly string[];
  /** Every figure of that day that differs, divisors and reviews too. */
  readonly effects: Effects;
}

/** The indices that book a correction on one day, as it was closed at one position. */
interface Comparison {
  readonly day: Day;
  readonly position: number;
  readonly indices: readonly string[];
}

export function bookingDayOf(fold: Fold, { treatment, position }: Correction): Day | null {
  return treatment === 'forward' ? (fold.knowledge(position - 1).firstOpenDay ?? null) : null;
}

/** With the indices that are deferred, which `Fold.supposing` leaves out. */
function historyAt(fold: Fold, position: number, correction?: SupposedCorrection): Timeline {
  return new Timeline(new Knowledge(fold, position, { correction }), fold.snapshots, 'all');
}

function takenBack(position: number, changes: readonly Change[]): SupposedCorrection {
  const madeAt = position + 1;
  const reversals = changes.map((change, place): Change => ({
    ...change,
    id: `${change.id}.reversed`,
    was: change.fact,
    fact: change.was,
    position: madeAt + 1 + place,
    madeAt,
  }));
  return new SupposedCorrection('forward', reversals);
}

function only(indices: readonly string[], { levels, decided }: DayRecord): DayRecord {
  const isWanted = ({ index }: { readonly index: string }): boolean => indices.includes(index);
  return { levels: levels.filter(isWanted), decided: decided.filter(isWanted) };
}

function dividendPointsBooked(index: string, without: TradingDay, withIt: TradingDay): string | null {
  const [before, after] = [dividendsTakenIn(without.index(index)), dividendsTakenIn(withIt.index(index))];
  return before && after && !after.eq(before) ? fixed(after.minus(before), POINT_PLACES) : null;
}

/**
 * Each index's booking day is closed with and without the correction, on the facts that this close saw. If a later
 * correction of the same facts came first, the comparison is made just before that one, which answers for the rest.
 */
export function bookingOf(fold: Fold, correction: Correction, head: number): Booking | null {
  const firstOpenDay = bookingDayOf(fold, correction);
  if (firstOpenDay === null) return null;
  const [start, end] = [correction.position - 1, fold.catalog.endOfCommit(correction.position)];
  const [then, now] = [fold.knowledge(start), fold.knowledge(head)];
  const changes = fold.corrected.between(start, end);
  const beforeNext = changes
    .flatMap(({ origin }) => fold.corrected.changesOf(origin, head).filter(({ position }) => position > end))
    .reduce((first, { madeAt }) => Math.min(first, madeAt - 1), head);
  // A holiday declared since then moves the booking to the next trading day.
  const day = fold
    .knowledge(Math.min(beforeNext, now.visibility.cutoff(firstOpenDay)))
    .calendar.onOrAfter(firstOpenDay);
  const comparisons = new Map<string, Comparison>();
  for (const { index } of then.definitions.map(({ fact }) => fact)) {
    if (then.pending.has(index)) continue;
    const own = then.deferred.get(index)?.day ?? day;
    const position = Math.min(beforeNext, Math.max(end, now.visibility.cutoff(own, index)));
    const key = `${own} ${position}`;
    comparisons.set(key, { day: own, position, indices: [...(comparisons.get(key)?.indices ?? []), index] });
  }
  const effects = noEffects();
  const booked: BookedPoints[] = [];
  const incalculable: string[] = [];
  let provisional = false;
  for (const { day: own, position, indices } of comparisons.values()) {
    // An upgrade changes no fact, and cannot be taken back.
    const [without, withIt] =
      changes.length === 0
        ? [historyAt(fold, start), historyAt(fold, end)]
        : [historyAt(fold, position, takenBack(position, changes)), historyAt(fold, position)];
    const days = [without.day(own), withIt.day(own)] as const;
    const closed = days[1].close();
    addEffects(effects, own, only(indices, days[0].close()), only(indices, closed));
    for (const { index, largest } of summarise(effects)) {
      if (largest && indices.includes(index))
        booked.push({ index, ...largest, dividendPoints: dividendPointsBooked(index, ...days) });
    }
    incalculable.push(...indices.filter((index) => closed.failures.has(index)));
    provisional ||= indices.some((index) => !now.isRecorded(index, own));
  }
  return { day, provisional, indices: booked, incalculable, effects };
}
