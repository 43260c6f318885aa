import { shareRatioBetween } from './actions';
import { Basket, type Holdings, valueOf } from './basket';
import { beforeOpen, departures } from './basket-day';
import { CASH_MARKS, onOrBefore, plusDays, plusMonths, previous, thirdFridayOfMonth } from './calendar';
import { type Fact, latest, standing } from './facts';
import { type Decimal, num, percent, sum } from './numbers';
import { inEuros } from './rates';
import { remembered } from './remembered';
import { review } from './review';
import type { Index, Market } from './types';

/** What a kind of basket is to hold after a close, and why, if that changes. */
type Selection = (day: string, held: Holdings, valueAt: (day: string) => Decimal) => [string, Holdings] | undefined;

export const marketCap = (market: Market, definition: Fact) =>
  basketIndex(market, definition, (day) => {
    const set = market.facts('CompositionSet', 'afterCloseOf', day).find(({ index }) => index === definition.index);
    const holdings = set?.constituents.map(({ instrument, shares, freeFloat = 1, capping = 1 }: Fact) => [
      instrument,
      { shares: num(shares), factor: num(freeFloat).times(capping) },
    ]);
    return set && ['composition', new Map(holdings)];
  });

export const performance = (market: Market, definition: Fact) =>
  basketIndex(market, definition, (day, held, valueAt) => {
    const yearAgo = plusMonths(day, -12);
    if (day === definition.baseDate) {
      const dates = { lookBack: onOrBefore(yearAgo), weighting: day, effective: day };
      return ['launch', review(market, definition, num(1_000_000_000), dates)];
    }
    if (day === onOrBefore(thirdFridayOfMonth(day))) {
      const wednesday = (date: string) => plusDays(thirdFridayOfMonth(date), -2);
      const dates = { lookBack: wednesday(yearAgo), weighting: wednesday(day), effective: day };
      return ['review', review(market, definition, valueAt(dates.weighting), dates)];
    }
    // PW §6.2: between reviews, a share that its universe drops is removed, and none is added.
    const members = market.index(definition.universe).members!(day);
    return ['removal', new Map([...held].filter(([instrument]) => members.includes(instrument)))];
  });

function basketIndex(market: Market, { baseDate, baseValue }: Fact, select: Selection): Index {
  const { facts, prices } = market;
  const ordinary = (by?: string) =>
    standing(facts('DividendAnnounced'), 'dividend', by).filter(({ nature }) => nature === 'ordinary');

  const during = remembered((day: string): Basket => {
    const overnight = afterClose(previous(day));
    const basket = overnight.copy(overnight.steps);
    beforeOpen(market, basket, day);
    return basket;
  });

  const valueAt = (day: string, time?: string) =>
    valueOf(during(day).holdings, (instrument) => prices.euros(instrument, day, time));

  const afterClose = remembered((day: string): Basket => {
    const euros = (instrument: string) => prices.euros(instrument, day);
    if (day === baseDate) {
      const [, holdings] = select(day, new Map(), valueAt)!;
      const divisor = valueOf(holdings, euros).div(baseValue);
      return new Basket(holdings, divisor, [{ cause: 'launch', divisor }]);
    }
    const basket = during(day).copy();
    departures(market, basket, day);
    const change = select(day, basket.holdings, valueAt);
    if (change) basket.adapt(change[0], euros, () => (basket.holdings = change[1]));
    return basket;
  });

  /** PW §7: euros a share, as points of the day. */
  function pointsOf(day: string, dividends: Fact[], euros: (dividend: Fact) => Decimal) {
    const { holdings, divisor } = during(day);
    const paidBy = (instrument: string) => sum(dividends.filter((one) => one.instrument === instrument).map(euros));
    return valueOf(holdings, paidBy).div(divisor);
  }

  function afterTax({ instrument, exDate }: Fact) {
    const { taxCountry } = facts('InstrumentListed', 'instrument', instrument)[0]!;
    return num(1).minus(percent(latest(facts('WithholdingTaxSet', 'country', taxCountry), 'from', exDate)!.percent));
  }

  /** PW §3.1.1. */
  function mayOpen(day: string, time: string) {
    const { holdings } = during(day);
    const traded = new Map([...holdings].filter(([instrument]) => prices.lastTrade(instrument, day, time)));
    const euros = (instrument: string) => prices.toEuros(prices.adjusted(instrument, day), instrument, previous(day));
    if (traded.size === holdings.size) return true;
    return time >= '09:05:00' && valueOf(traded, euros).gte(valueOf(holdings, euros).times('0.8'));
  }

  return {
    level: (day, time) => (day === baseDate ? num(baseValue) : valueAt(day, time).div(during(day).divisor)),
    opening: (day) => CASH_MARKS.find((time) => mayOpen(day, time)),
    members: (day) => [...afterClose(day).holdings.keys()],
    steps: (day) => (day === baseDate ? [] : during(day).steps),
    points: (day, net) =>
      pointsOf(
        day,
        ordinary().filter(({ exDate, status }) => exDate === day && status === 'confirmed'),
        (dividend) => inEuros(facts, dividend, day).times(net ? afterTax(dividend) : 1),
      ),
    // EXT §3.8.2.
    comingPoints: (day, expiry) =>
      pointsOf(
        day,
        ordinary(day).filter(({ exDate, status }) => day < exDate && exDate <= expiry && status !== 'cancelled'),
        (one) => inEuros(facts, one, day).times(shareRatioBetween(facts, one.instrument, day, one.exDate)),
      ),
  };
}
