import {
  businessDayOf,
  type Fact,
  type FactType,
  isObservation,
  naturalKeyOf,
  present,
  type Problem,
  type Problems,
} from '#events';
import type { Topic } from '#methodology';
import type { Knowledge } from '#projections';
import { References } from '../intake/references';
import { placed } from '../intake/sources';
import type { Replacement, Targets } from './targets';

/** Everything that can refer to an instrument or an index, prices apart. */
const REFERRING_TOPICS: readonly Topic[] = [
  'definition',
  'amendment',
  'composition',
  'rebasing',
  'dividend',
  'points',
  'action',
  'exit',
  'review',
  'rollover',
  'intervention',
  'identity',
  'discontinuation',
  'acceptance',
];

const FORWARD_TYPES: readonly FactType[] = [
  'DividendPointsAnnounced',
  'WithholdingTaxSet',
  'ControlsSet',
  'PriceAccepted',
  'InstrumentAmended',
];

/** What can be put right from now on while closed days stand. */
function canGoForward(fact: Fact, other: Fact | undefined, knowledge: Knowledge): boolean {
  if (fact.type === 'DividendAnnounced') return fact.nature === 'ordinary' || !knowledge.isClosed(businessDayOf(fact));
  if (fact.type === 'InstrumentListed') return other?.type === fact.type && other.currency === fact.currency;
  return isObservation(fact) || FORWARD_TYPES.includes(fact.type);
}

export function checkForward(replacements: readonly Replacement[], knowledge: Knowledge, problems: Problems): void {
  for (const replacement of replacements) {
    const [was, fact] = [replacement.target?.fact, replacement.fact];
    if ((!was || canGoForward(was, fact, knowledge)) && (!fact || canGoForward(fact, was ?? fact, knowledge))) continue;
    const { type } = present(fact ?? was);
    const what =
      type === 'DividendAnnounced' ? 'A special dividend that has gone ex is a corporate action, and' : `This ${type}`;
    problems.add(
      placed(replacement, {
        field: 'type',
        message: `${what} cannot be corrected forward: shares and divisors since depend on it.`,
        remedy: 'Use --restate.',
      }),
    );
  }
}

/** No fact may be corrected twice at once, and no two may end up with one natural key or one id. */
export function checkDistinct(replacements: readonly Replacement[], targets: Targets, problems: Problems): void {
  const claims = new Map<string, Replacement>();
  const origins = new Set(replacements.map(({ target }) => target?.origin));
  for (const replacement of replacements) {
    const { target, fact, id } = replacement;
    const isTick = fact && isObservation(fact) && 'at' in fact;
    const keys = [
      target && `origin ${target.origin}`,
      fact && !isTick && `key ${naturalKeyOf(fact)}`,
      id && `id ${id}`,
    ].filter((key) => typeof key === 'string');
    const other = keys.map((key) => claims.get(key)).find(Boolean);
    keys.forEach((key) => claims.set(key, replacement));
    const rival = fact && targets.rivalsOf(fact).find(({ origin }) => !origins.has(origin));
    if (other)
      problems.add(
        placed(replacement, {
          message: `Line ${other.line} of ${other.file} is about the same fact.`,
          remedy: 'Keep one of the two.',
        }),
      );
    else if (rival)
      problems.add(
        placed(replacement, {
          message: `The stored fact ${rival.id} says this already, or says otherwise.`,
          remedy: 'Correct or cancel that one too.',
        }),
      );
  }
}

/** `supposed` is the ledger with the correction made. */
export function checkReferences(replacements: readonly Replacement[], supposed: Knowledge, problems: Problems): void {
  const references = new References(supposed);
  const problemsOf = (fact: Fact): Problem[] =>
    references.problems(fact).map(({ isUnknownName, ...problem }) => problem);
  for (const replacement of replacements) {
    for (const problem of replacement.fact ? problemsOf(replacement.fact) : [])
      problems.add(placed(replacement, problem));
  }
  const foundation = replacements.find(({ target, fact }) =>
    ['InstrumentListed', 'IndexDefined', 'CalendarAmended', 'IndexDiscontinued'].includes(
      (target?.fact ?? fact)?.type ?? '',
    ),
  );
  if (foundation === undefined || problems.found.length > 0) return;
  for (const { fact, id } of REFERRING_TOPICS.flatMap((topic) => supposed.facts.every(topic))) {
    const [problem] = problems.full ? [] : problemsOf(fact);
    if (problem)
      problems.add(
        placed(foundation, {
          message: `The stored fact ${id} would no longer fit. ${problem.message}`,
          remedy: 'Correct or cancel that one too.',
        }),
      );
  }
}
