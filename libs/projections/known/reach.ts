import {
  addDays,
  BEGINNING,
  businessDayOf,
  type Day,
  earlier,
  END,
  type Fact,
  FIRST_RULES,
  isObservation,
  type RulesVersion,
} from '#events';
import type { Change, CorrectedFacts } from '../fold/corrected-facts';
import type { StoredData } from '../fold/fact-view';

/** Reviews are announced, and EXT discounts, at most this far ahead of a fact's own date. */
const LONGEST_LEAD_DAYS = 62;

/** A day before which a restatement made after `position` can change nothing. It errs on the early side. */
export function firstDayAffected(
  {
    references,
    corrected,
    chronicle,
  }: Pick<StoredData, 'references' | 'chronicle'> & { readonly corrected: Pick<CorrectedFacts, 'changesOf'> },
  position: number,
  changes: readonly Change[],
  adopts?: RulesVersion,
): Day {
  if (adopts) return BEGINNING;
  const isMended = chronicle.rulesAt(position) > FIRST_RULES;
  const firstDayOf = (fact: Fact): Day => {
    if (isObservation(fact) || fact.type === 'IndexDefined') return businessDayOf(fact);
    if (fact.type === 'InstrumentListed') return BEGINNING;
    if (fact.type === 'ControlsSet') return END;
    // Another announcement of the same dividend may come to stand.
    const others = fact.type === 'DividendAnnounced' ? references.exDatesOf(fact.dividend, position) : [];
    const lead = addDays(others.reduce(earlier, businessDayOf(fact)), -LONGEST_LEAD_DAYS);
    // From its announcement on, a dividend tells EXT that there is a source of them.
    return isMended && 'announcedOn' in fact ? earlier(lead, fact.announcedOn) : lead;
  };
  // Closed days still hold the version from before a forward correction. Rules 1 overlooked its date.
  return changes
    .flatMap((change) => [change, ...(isMended ? corrected.changesOf(change.origin, position) : [])])
    .flatMap(({ was, fact }) => [was, fact])
    .reduce((first, fact) => (fact ? earlier(first, firstDayOf(fact)) : first), END);
}
