import type { Day } from '#events';
import type { Change } from '../fold/corrected-facts';
import type { Fold } from '../fold/fold';
import { SupposedCorrection } from '../fold/knowledge';
import type { Timeline } from '../fold/timeline';
import type { Correction } from '../known/chronicle';
import { addEffects, type Effects, type LargestChange, noEffects, summarise } from './effects';

/** One close of the booking day: `before` is what it would have been without the correction. */
export interface BookedPoints extends LargestChange {
  readonly index: string;
}

/** What a forward correction does to the first day that was open when it was made. */
export interface Booking {
  readonly day: Day;
  /** True until that day is closed: the points then rest on the facts known so far. */
  readonly provisional: boolean;
  readonly indices: readonly BookedPoints[];
  /** The indices whose close of that day lacks an input, so that their points are not known yet. */
  readonly incalculable: readonly string[];
  /** Every figure of that day that differs, divisors and reviews too. */
  readonly effects: Effects;
}

export function bookingDayOf(fold: Fold, { treatment, position }: Correction): Day | null {
  return treatment === 'forward' ? (fold.knowledge(position - 1).firstOpenDay ?? null) : null;
}

/** The history at a position if some changes were taken back there. */
function takenBack(fold: Fold, position: number, changes: readonly Change[]): Timeline {
  const madeAt = position + 1;
  const reversals = changes.map((change, place): Change => ({
    ...change,
    id: `${change.id}.reversed`,
    was: change.fact,
    fact: change.was,
    position: madeAt + 1 + place,
    madeAt,
  }));
  return fold.supposing(position, { correction: new SupposedCorrection('forward', reversals) });
}

/**
 * The booking day is closed with and without the correction, on the facts that its close saw. If a later correction
 * of the same facts came first, the comparison is made just before that one, which then answers for the rest.
 */
export function bookingOf(fold: Fold, correction: Correction, head: number): Booking | null {
  const day = bookingDayOf(fold, correction);
  if (day === null) return null;
  const [start, end] = [correction.position - 1, fold.catalog.endOfCommit(correction.position)];
  const changes = fold.corrected.between(start, end);
  const knowledge = fold.knowledge(head);
  const comparedAt = changes
    .flatMap(({ origin }) => fold.corrected.changesOf(origin, head).filter(({ position }) => position > end))
    .reduce((first, { madeAt }) => Math.min(first, madeAt - 1), Math.max(end, knowledge.visibility.cutoff(day)));
  // An upgrade changes no fact, and cannot be taken back.
  const histories =
    changes.length === 0
      ? ([fold.supposing(start, {}), fold.supposing(end, {})] as const)
      : ([takenBack(fold, comparedAt, changes), fold.supposing(comparedAt, {})] as const);
  // A holiday declared since then moves the booking to the next trading day.
  const booked = histories[1].knowledge.firstOpenDay ?? day;
  const [without, withIt] = [histories[0].day(booked).close(), histories[1].day(booked).close()];
  const effects = noEffects();
  addEffects(effects, booked, without, withIt);
  return {
    day: booked,
    provisional: !knowledge.isClosed(booked),
    indices: summarise(effects).flatMap(({ index, largest }) => (largest ? { index, ...largest } : [])),
    incalculable: [...withIt.failures.keys()],
    effects,
  };
}
