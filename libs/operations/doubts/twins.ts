import { addDays, differingFields, type Fact, type FactOf } from '#events';
import { Decimal, type Known, standingDividends, type Topics } from '#methodology';
import type { Knowledge } from '#projections';

export type Repeatable = Topics['action'] | FactOf<'DividendAnnounced'>;

const REPEATABLE: readonly string[] = [
  'DividendAnnounced',
  'SharesSplit',
  'BonusIssued',
  'RightsIssued',
  'CompanySpunOff',
];
/** Vendors differ by a trading day or two, which may span a long weekend. */
const DAYS_APART = 6;
/** One vendor rounds an amount where another does not. */
const ROUNDING = '0.01';

export function isRepeatable(fact: Fact): fact is Repeatable {
  return REPEATABLE.includes(fact.type);
}

/** The standing dividends or actions that look like this one under another key or ex-date. Both would count. */
export function twinsOf({ facts }: Knowledge, fact: Repeatable): Known<Repeatable>[] {
  const [after, through] = [addDays(fact.exDate, -DAYS_APART - 1), addDays(fact.exDate, DAYS_APART)];
  if (fact.type !== 'DividendAnnounced') {
    return facts
      .between('action', fact.instrument, after, through)
      .filter((other) => differingFields(fact, other.fact).join() === 'exDate');
  }
  if (fact.status === 'cancelled') return [];
  const amount = new Decimal(fact.amount);
  return standingDividends(facts, fact.instrument, after, through).filter(
    ({ fact: other }) =>
      other.dividend !== fact.dividend &&
      other.status !== 'cancelled' &&
      other.currency === fact.currency &&
      amount.minus(other.amount).abs().lte(amount.times(ROUNDING)),
  );
}
