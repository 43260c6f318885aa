import { present } from '#events';
import { type Holding, indexShares, valueHoldings } from '../baskets/basket';
import type { BasketMemory } from '../baskets/basket-session';
import type { IndexDay } from '../index-day';
import type { DayContext } from '../kind';
import { isBirth } from '../market/actions';
import { toEuros } from '../market/currencies';
import type { Quote } from '../market/prices';
import { type Part, partOf } from './parts';

/** The price at which the morning's changes left a share. One that is spun off today came in at its stated price. */
function openingPrice(
  { market, day, previousDay }: DayContext,
  wasHeld: boolean,
  instrument: string,
): Quote | undefined {
  const adjustment = market.prices.adjustments(instrument, day).findLast((each) => wasHeld || isBirth(each));
  if (adjustment === undefined) return market.prices.close(instrument, previousDay);
  return { value: adjustment.ex, carried: false, explain: () => ({ label: instrument }) };
}

/** After a forward correction, today starts from another price or rate than the one that made the previous close. */
function corrections(context: DayContext, { basket }: BasketMemory<unknown>): Part[] {
  const { index, market, previousDay, past } = context;
  const then = past.marketOn(index, previousDay);
  if (then === market) return [];
  const before = valueHoldings(then, basket.holdings, previousDay);
  return valueHoldings(market, basket.holdings, previousDay).flatMap(({ holding, value }, place) => {
    const difference = value.minus(present(before[place]).value);
    return difference.isZero()
      ? []
      : partOf(index, 'price-correction', difference.div(basket.divisor), holding.instrument);
  });
}

/**
 * Every change of a basket leaves its level where it was (PW §6.1). So the day's move is that of the shares held after
 * the morning's actions, from their adjusted closes, on the day's divisor. The price is moved first, at the previous
 * exchange rate, and then the rate.
 */
export function basketParts({ context, session }: IndexDay): Part[] {
  const { index, market, previousDay, previous } = context;
  const evening = present(previous?.memory) as BasketMemory<unknown>;
  const held = new Set(evening.basket.holdings.map(({ instrument }) => instrument));
  const { lines, divisor } = present(session.valuation?.());
  const holdings: Holding[] = lines().map(({ holding }) => holding);
  const opening = valueHoldings(market, holdings, previousDay, (instrument) =>
    openingPrice(context, held.has(instrument), instrument),
  );
  const moves = lines().flatMap(({ holding, price, perEuro, value }, place) => {
    const open = present(opening[place]);
    const atOldRate = toEuros(indexShares(holding).times(price.value), open.perEuro);
    const byPrice = partOf(index, 'price', atOldRate.minus(open.value).div(divisor), holding.instrument);
    return perEuro
      ? [byPrice, partOf(index, 'currency', value.minus(atOldRate).div(divisor), holding.instrument)]
      : byPrice;
  });
  return [...moves, ...corrections(context, evening)];
}
