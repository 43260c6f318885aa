import { daysBetween, next, previous } from './calendar';
import type { Fact } from './facts';
import { type Decimal, num, percent } from './numbers';
import { overnight } from './rates';
import type { Index, Market } from './types';

type Formula = (before: Decimal, underlying: Index, day: string, time?: string) => Decimal;

/** An index that starts at its base value, and goes on from its own previous close. */
function chained(market: Market, { index, underlying, baseDate, baseValue = 0 }: Fact, formula: Formula): Index {
  return {
    level: (day, time) =>
      day === baseDate
        ? num(baseValue)
        : formula(market.index(index).level(previous(day)), market.index(underlying), day, time),
    opening: (day) => market.index(underlying).opening(day),
  };
}

const growth = (index: Index, day: string, time?: string) => index.level(day, time).div(index.level(previous(day)));
const accrued = (yearly: Decimal, from: string, to: string, basis = '360') =>
  yearly.times(daysBetween(from, to)).div(basis);

/** PW §7. */
export const totalReturn = (market: Market, definition: Fact) =>
  chained(market, definition, (before, underlying, day, time) => {
    const points = underlying.points!(day, definition.dividends === 'net');
    return before.times(underlying.level(day, time).plus(points)).div(underlying.level(previous(day)));
  });

/** PW §4.5. */
export const decrement = (market: Market, definition: Fact) =>
  chained(market, definition, (before, underlying, day, time) => {
    const fee = accrued(percent(definition.percent), previous(day), day, definition.basis);
    return before.times(growth(underlying, day, time).minus(fee));
  });

export const short = (market: Market, definition: Fact) =>
  chained(market, definition, (before, underlying, day, time) => {
    const factor = num(definition.factor);
    const loss = factor.times(growth(underlying, day, time).minus(1));
    const interest = factor.plus(1).times(overnight(market.facts, previous(day)));
    const carry = accrued(interest.minus(factor.times(percent(definition.financingPercent))), previous(day), day);
    return before.times(num(1).minus(loss).plus(carry));
  });

/** SD §4.1, second part. */
export const cumulativeDividend = (market: Market, definition: Fact) =>
  chained(market, definition, (before, underlying, day) => before.plus(underlying.points!(day)).toDP(2));

/** SD §4.1, third part. */
export const funding = (market: Market, definition: Fact) =>
  chained(market, definition, (before, underlying, day) => {
    if (definition.resets.includes(day)) return num(0);
    const settlement = (date: string) => next(next(date));
    const published = underlying.level(previous(day)).toDP(2);
    const yearly = published.times(overnight(market.facts, previous(day)));
    return before.plus(accrued(yearly, settlement(previous(day)), settlement(day))).toDP(4);
  });

/** SD §4.1. */
export function syntheticDividend({ index }: Market, { underlying, cumulative, funding }: Fact): Index {
  return {
    level: (day, time) =>
      index(underlying).level(day, time).toDP(2).plus(index(cumulative).level(day)).minus(index(funding).level(day)),
    opening: (day) => index(underlying).opening(day),
  };
}
