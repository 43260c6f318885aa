import { shareRatioBetween } from './actions';
import type { Holdings } from './basket';
import { next, previous } from './calendar';
import type { Fact } from './facts';
import { type Decimal, num, product, sum } from './numbers';
import type { Market } from './types';

interface Dates {
  lookBack: string;
  weighting: string;
  effective: string;
}

/** PW §5.3.1: a close over an earlier one, which is adjusted for the actions between them. */
function performanceOf({ facts, prices }: Market, instrument: string, { lookBack, weighting }: Dates) {
  let start = lookBack;
  while (!prices.ownClose(instrument, start)) start = next(start);
  for (const { afterCloseOf } of facts('CompaniesMerged', 'acquirer', instrument)) {
    if (start < afterCloseOf && afterCloseOf <= weighting) start = afterCloseOf;
  }
  const exDates = prices.actions
    .filter((action) => action.instrument === instrument && start < action.exDate && action.exDate <= weighting)
    .map(({ exDate }) => exDate);
  const adjustments = [...new Set(exDates)].map((day) =>
    prices.adjusted(instrument, day).div(prices.price(instrument, previous(day))),
  );
  return prices.price(instrument, weighting).div(prices.price(instrument, start).times(product(adjustments)));
}

/** PW §5.3.1: a market value shared out by rank, in whole shares. */
export function review(market: Market, { universe, tiers }: Fact, value: Decimal, dates: Dates): Holdings {
  const ranked = market.index(universe).members!(dates.effective)
    .map((instrument) => ({ instrument, performance: performanceOf(market, instrument, dates) }))
    .sort((one, other) => other.performance.cmp(one.performance) || (one.instrument < other.instrument ? -1 : 1));
  const byRank = tiers.flatMap(({ count = ranked.length, weight }: Fact) => Array(count).fill(num(weight)));
  const total = sum(byRank.slice(0, ranked.length));

  return new Map(
    ranked.map(({ instrument }, rank) => {
      const price = market.prices.euros(instrument, dates.weighting);
      const announced = value.times(byRank[rank]).div(total.times(price)).round();
      const ratio = shareRatioBetween(market.facts, instrument, dates.weighting, dates.effective);
      return [instrument, { shares: announced.times(ratio).round(), factor: num(1) }];
    }),
  );
}
