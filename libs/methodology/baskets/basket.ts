import type { Constituent, Day } from '#events';
import { type Explanation, type Figure, figure, flagsUnder, given } from '../figure';
import { closingRate, type ExchangeRate, toEuros } from '../market/currencies';
import type { Market } from '../market/market';
import { lackOfPrices, type Quote } from '../market/prices';
import { Decimal, sum } from '../numbers';

export interface Holding {
  readonly instrument: string;
  readonly shares: Decimal;
  readonly freeFloat: Decimal;
  readonly capping: Decimal;
  /** For a spun-off company that does not stay: the id of its spin-off. */
  readonly leavesAfter?: string;
}

export interface Basket {
  readonly holdings: readonly Holding[];
  readonly divisor: Decimal;
}

export interface ValuedHolding {
  readonly holding: Holding;
  readonly price: Quote;
  /** Absent for a share quoted in euros. */
  readonly perEuro: ExchangeRate | undefined;
  /** In euros. */
  readonly value: Decimal;
}

export interface Valuation {
  /** Worked out on demand, since a mark's level needs only their total. */
  lines(): readonly ValuedHolding[];
  readonly hasCarried: boolean;
  /** At a close: whether an exchange rate is of an earlier day. */
  readonly hasCarriedRate?: boolean;
  readonly marketValue: Decimal;
  readonly divisor: Decimal;
}

/** A basket's day. */
export interface Holder {
  readonly index: string;
  readonly day: Day;
  readonly previousDay: Day;
  readonly market: Market;
}

export function holdingOf({ instrument, shares = '0', freeFloat = '1', capping = '1' }: Constituent): Holding {
  return { instrument, shares: new Decimal(shares), freeFloat: new Decimal(freeFloat), capping: new Decimal(capping) };
}

const indexShareCounts = new WeakMap<Holding, Decimal>();

/** Shares × free float × capping (PW §7). */
export function indexShares(holding: Holding): Decimal {
  let count = indexShareCounts.get(holding);
  if (count === undefined)
    indexShareCounts.set(holding, (count = holding.shares.times(holding.freeFloat).times(holding.capping)));
  return count;
}

export function valueHolding(holding: Holding, price: Quote, perEuro: ExchangeRate | undefined): ValuedHolding {
  return { holding, price, perEuro, value: toEuros(indexShares(holding).times(price.value), perEuro) };
}

/** Values holdings at the closing exchange rates of `day`, and at its closes unless other prices are given. */
export function valueHoldings(
  market: Market,
  holdings: readonly Holding[],
  day: Day,
  priceOf = (instrument: string): Quote | undefined => market.prices.close(instrument, day),
): ValuedHolding[] {
  const lines: ValuedHolding[] = [];
  for (const holding of holdings) {
    const price = priceOf(holding.instrument);
    if (price)
      lines.push(valueHolding(holding, price, closingRate(market, market.listing(holding.instrument).currency, day)));
  }
  if (lines.length === holdings.length) return lines;
  throw lackOfPrices(
    holdings.map(({ instrument }) => instrument).filter((instrument) => !priceOf(instrument)),
    day,
  );
}

export function totalValue(lines: readonly ValuedHolding[]): Decimal {
  return sum(lines.map(({ value }) => value));
}

export function explainShares(
  { index, day }: Holder,
  { instrument, shares, freeFloat, capping }: Holding,
): Explanation[] {
  return [
    { ...given('Shares', shares), sharesOf: { index, instrument, day } },
    ...(freeFloat.eq(1) ? [] : [given('Free float', freeFloat)]),
    ...(capping.eq(1) ? [] : [given('Capping', capping)]),
  ];
}

/** PW §4.1, §7. */
export function levelOf(
  holder: Holder,
  { lines, hasCarried, hasCarriedRate, marketValue, divisor }: Valuation,
): Figure {
  const { index, market } = holder;
  const contribution = ({ holding, price, perEuro, value }: ValuedHolding): Explanation => ({
    label: `${holding.instrument}, in points`,
    value: value.div(divisor).toString(),
    formula: `shares × free float × capping × price${perEuro ? ' ÷ rate' : ''} ÷ divisor`,
    inputs: [...explainShares(holder, holding), price.explain(), ...(perEuro ? [perEuro.explain()] : [])],
  });
  const describe = (): Explanation => ({
    label: `${index} level`,
    formula: 'market value ÷ divisor',
    clause: 'PW §4.1, §7',
    inputs: [
      given('Market value in euros', marketValue),
      { ...given('Divisor', divisor), divisorOf: index },
      { label: 'Contributions of the constituents', inputs: lines().map(contribution) },
    ],
  });
  const flags = flagsUnder(
    market,
    hasCarried ? ['carried-price'] : [],
    hasCarriedRate ? ['carried-exchange-rate'] : [],
  );
  return figure(marketValue.div(divisor), describe, flags);
}
