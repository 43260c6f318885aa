import { addDays, type Day, present } from '#events';
import { actionsBetween, type Adjustment, isBirth } from '../market/actions';
import { firstPricedDay, latestStatedClose } from '../market/closes';
import type { Market } from '../market/market';
import type { Quote } from '../market/prices';
import { type Decimal, ratio, scale } from '../numbers';

/** A share's price performance, in its own currency and without ordinary dividends (PW §5.3.1). */
export interface Performance {
  readonly instrument: string;
  readonly from: Day;
  readonly basis: 'look-back date' | 'first close' | 'merger';
  readonly start: Quote;
  readonly adjustments: readonly Adjustment[];
  readonly adjustedStart: Decimal;
  readonly end: Quote;
  /** End ÷ adjusted start. */
  readonly value: Decimal;
}

function startOf(
  market: Market,
  instrument: string,
  lookBack: Day,
  weighting: Day,
): Pick<Performance, 'from' | 'basis'> | undefined {
  const { calendar, facts, prices } = market;
  const merger = facts
    .between('acquisition', instrument, lookBack, weighting)
    .findLast(({ fact }) => fact.restartPerformance !== false);
  const from = merger ? calendar.onOrAfter(merger.day) : lookBack;
  if (latestStatedClose(market, instrument, from) && prices.close(instrument, from)?.value.gt(0))
    return { from, basis: merger ? 'merger' : 'look-back date' };
  const first = firstPricedDay(market, instrument, addDays(from, 1), weighting);
  return first === undefined ? undefined : { from: first, basis: 'first close' };
}

/** Nothing for a share that has had no price of its own by the weighting date. */
export function measurePerformance(
  market: Market,
  instrument: string,
  lookBack: Day,
  weighting: Day,
): Performance | undefined {
  const origin = startOf(market, instrument, lookBack, weighting);
  if (origin === undefined) return undefined;
  const start = present(market.prices.close(instrument, origin.from));
  const end = present(market.prices.close(instrument, weighting));
  const exDays = new Set(actionsBetween(market, instrument, origin.from, weighting).map(({ day }) => day));
  const adjustments = [...exDays]
    .flatMap((day) => market.prices.adjustments(instrument, day))
    .filter((adjustment) => !isBirth(adjustment));
  const adjustedStart = scale(start.value, ...adjustments.map(({ ex, cum }) => ratio(ex, cum)));
  return { instrument, ...origin, start, adjustments, adjustedStart, end, value: end.value.div(adjustedStart) };
}
