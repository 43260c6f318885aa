import { differingFields, type Fact, isObservation, observationOf } from '#events';
import { whyDisregarded } from '#methodology';
import type { Reading } from './reading';

/** Why the version of a fact at a position does not count, if it does not. `origin` is where its first version is. */
export function whySetAside(reading: Reading, fact: Fact, position: number, origin: number): string | undefined {
  const standing = reading.fold.corrected
    .changesOf(origin, reading.position)
    .findLast((change) => change.position > position && (!reading.published || change.treatment === 'forward'));
  // A correction that was undone leaves the value counting.
  const isBack = standing?.fact?.type === fact.type && differingFields(fact, standing.fact).length === 0;
  if (standing && !isBack) {
    const reach = standing.treatment === 'forward' ? ', for the days then open' : '';
    return `${standing.fact ? 'replaced' : 'cancelled'} by ${standing.correction}${reach}`;
  }
  return isObservation(fact) ? whyDisregarded(reading.knowledge.calendar, observationOf(fact)) : undefined;
}
