import type { Constituent, Fact, FactOf } from '../facts';
import { parseInstant } from '../moments';
import type { Problem } from '../refusal';

function unless(holds: boolean, field: string, message: string, remedy: string): Problem[] {
  return holds ? [] : [{ field, message, remedy }];
}

function repeatedConstituent(constituents: readonly Constituent[], field = 'constituents'): Problem[] {
  const seen = new Set<string>();
  const repeated = constituents.find(({ instrument }) => seen.size === seen.add(instrument).size);
  return unless(!repeated, field, `${repeated?.instrument} is listed twice.`, 'List each instrument once.');
}

const hasSharesOnly = ({ shares, freeFloat, capping }: Constituent): boolean =>
  shares !== undefined && !freeFloat && !capping;

/** A basket starts at a level of one's choosing, or is taken over with the divisor that it has. */
function basketStart({ kind, baseValue, baseDivisor, baseConstituents }: FactOf<'IndexDefined'>): Problem[] {
  const remedy = 'Give "baseValue" to launch the index, or "baseDivisor" to take a running one over.';
  return [
    ...unless(baseValue !== undefined || baseDivisor !== undefined, 'baseValue', 'It is missing.', remedy),
    ...unless(
      baseValue === undefined || baseDivisor === undefined,
      'baseDivisor',
      'It cannot go with "baseValue".',
      remedy,
    ),
    ...unless(
      kind !== 'performance' || baseDivisor === undefined || baseConstituents !== undefined,
      'baseConstituents',
      'A divisor means nothing without the share counts that go with it.',
      'Give each constituent with its published shares.',
    ),
    ...unless(
      (baseConstituents ?? []).every(hasSharesOnly),
      'baseConstituents',
      'A performance index has share counts only (PW §5.3.2, §5.3.3).',
      'Give each constituent "instrument" and "shares", and nothing else.',
    ),
    ...repeatedConstituent(baseConstituents ?? [], 'baseConstituents'),
  ];
}

/** What is wrong between the fields of a fact whose fields are each well formed. */
export function inconsistencies(fact: Fact): Problem[] {
  switch (fact.type) {
    case 'IndexDefined':
      return fact.kind === 'market-cap' || fact.kind === 'performance' ? basketStart(fact) : [];
    case 'InstrumentAmended':
      return unless(
        [fact.name, fact.isin, fact.aliases, fact.taxCountry].some((value) => value !== undefined),
        'name',
        'It amends nothing.',
        'Give at least one of "name", "isin", "aliases" and "taxCountry".',
      );
    case 'IndexLevelObserved':
      return unless(
        (fact.date === undefined) !== (fact.at === undefined),
        'date',
        'A level has either a date or an instant.',
        'Give "date" for a close, or "at" for an intraday level.',
      );
    case 'FxRateObserved': {
      const [wanted, other] = fact.source === 'live' ? (['at', 'date'] as const) : (['date', 'at'] as const);
      return [
        ...unless(
          fact[wanted] !== undefined && fact[other] === undefined,
          wanted,
          `A rate from the source "${fact.source}" has "${wanted}" and no "${other}".`,
          `Give "${wanted}" alone.`,
        ),
        ...unless(
          fact.currency !== 'EUR',
          'currency',
          'The euro has no rate against itself.',
          'Name the other currency.',
        ),
      ];
    }
    case 'RightsIssued': {
      const terms = [fact.held, fact.offered, fact.subscriptionPrice].filter((term) => term !== undefined).length;
      return unless(
        terms === (fact.value === undefined ? 3 : 0),
        'value',
        'A rights issue has either its terms or its value.',
        'Give "held", "offered" and "subscriptionPrice", or "value" alone.',
      );
    }
    case 'CompanySpunOff':
      return unless(
        fact.child !== fact.instrument,
        'child',
        'A company cannot spin itself off.',
        'Name the new company.',
      );
    case 'CompaniesMerged':
      return unless(
        fact.acquirer !== fact.instrument,
        'acquirer',
        'A company cannot acquire itself.',
        'Name the buyer.',
      );
    case 'CompositionSet':
      return repeatedConstituent(fact.constituents);
    case 'ReviewOverridden': {
      const constituents = fact.constituents ?? [];
      return [
        ...unless(
          (fact.skip === true) !== constituents.length > 0,
          'constituents',
          'An override either sets share counts or skips the review.',
          'Give "constituents", or "skip": true.',
        ),
        ...unless(
          constituents.every(hasSharesOnly),
          'constituents',
          'A review sets share counts only (PW §5.3.2, §5.3.3).',
          'Give each constituent "instrument" and "shares", and nothing else.',
        ),
        ...repeatedConstituent(constituents),
      ];
    }
    case 'OpeningDelayed':
      return unless(
        fact.until === undefined || parseInstant(fact.until)?.day === fact.date,
        'until',
        `It is not on ${fact.date}.`,
        'Give a time on that day, or leave it out.',
      );
    default:
      return [];
  }
}
