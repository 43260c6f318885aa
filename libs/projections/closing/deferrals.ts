import { type Day, earlier, END, type IndexDeferred, present } from '#events';
import { levelsNeededBy } from '#methodology';
import type { Knowledge } from '../fold/knowledge';
import type { Timeline } from '../fold/timeline';
import { type CloseTerms, type ClosingDay, describeAwaited, obstaclesOf } from './findings';

/** Why a close leaves an index out. */
export type LeftOut = Pick<IndexDeferred, 'reason' | 'waitsFor'>;

/** Those indices, and all that cannot be calculated without them. */
export function withDependants(
  { definitions, deferred }: Knowledge,
  named: ReadonlyMap<string, LeftOut>,
): Map<string, LeftOut> {
  const leftOut = new Map<string, LeftOut>();
  for (const { fact } of definitions) {
    const waitsFor = levelsNeededBy(fact).find((index) => leftOut.has(index));
    const own = named.get(fact.index) ?? (waitsFor && { reason: present(leftOut.get(waitsFor)).reason, waitsFor });
    // A deferral that stands keeps the reason that is on record.
    if (own) leftOut.set(fact.index, deferred.get(fact.index) ?? own);
  }
  return leftOut;
}

/** The closed days that are not recorded for some indices, in order, each with those that it is to be recorded for. */
export function* unrecordedDays(timeline: Timeline, indices: readonly string[]): Generator<ClosingDay> {
  const { unrecorded, pending, lastClosed = '' } = timeline.knowledge;
  const fromOf = (index: string): Day => unrecorded.get(index) ?? END;
  if (indices.length === 0) return;
  for (const [tradingDay, outcome] of timeline.replay(indices.map(fromOf).reduce(earlier), lastClosed))
    yield {
      tradingDay,
      outcome,
      indices: indices.filter((index) => pending.has(index) || fromOf(index) <= outcome.day),
    };
}

/** What the next close does about the indices that are behind, and those that it is asked to defer. */
export interface DeferralPlan {
  readonly leftOut: ReadonlyMap<string, LeftOut>;
  /** Those whose closed days it records first. */
  readonly catchingUp: readonly string[];
  /** Why deferred indices cannot catch up yet. */
  readonly warnings: readonly string[];
}

/** A deferral stands until the index can be recorded for every day that has closed since. */
export function planDeferrals(
  timeline: Timeline,
  terms: CloseTerms,
  asked: ReadonlyMap<string, LeftOut> = new Map(),
): DeferralPlan {
  const { knowledge } = timeline;
  const { deferred, unrecorded } = knowledge;
  const named = new Map(asked);
  const warnings: string[] = [];
  const waiting = withDependants(knowledge, asked);
  for (const closing of unrecordedDays(
    timeline,
    [...deferred.keys()].filter((index) => !waiting.has(index)),
  )) {
    const { lacks, awaits } = obstaclesOf(
      { ...closing, indices: closing.indices.filter((index) => !named.has(index)) },
      terms,
    );
    for (const { indices, message } of [
      ...lacks,
      ...awaits.map((each) => ({ ...each, message: describeAwaited([each]) })),
    ]) {
      const stuck = indices.filter((index) => !named.has(index));
      for (const index of stuck) named.set(index, present(deferred.get(index)));
      if (stuck.length > 0)
        warnings.push(`${stuck.join(', ')} cannot catch up yet. ${closing.outcome.day}: ${message}`);
    }
  }
  const leftOut = withDependants(knowledge, named);
  return { leftOut, catchingUp: [...unrecorded.keys()].filter((index) => !leftOut.has(index)), warnings };
}
