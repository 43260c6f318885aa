import { type Month, present, seriesOf } from '#events';
import type { IndexDay } from '../index-day';
import { EXT_HOURS } from '../market/calendar';
import { Decimal } from '../numbers';
import { type Part, partOf } from './parts';

/**
 * EXT §3.8: the future's move at today's discount factor, the change of that factor, and the change of D. When the
 * contract changes, the gap between the two contracts at the earlier close is the roll.
 */
export function extParts(today: IndexDay, earlier: IndexDay): Part[] {
  const { index, market, parameters } = today.context;
  const [now, then] = [present(today.level()?.terms), present(earlier.level()?.terms)];
  const month = today.close().memory as Month;
  let start = then.future;
  if (month !== earlier.close().memory) {
    const series = seriesOf('FutureTraded', `${(parameters as { product: string }).product} ${month}`);
    // If the new contract did not trade that day, its own move cannot be told from the gap.
    start = new Decimal(market.facts.lastTick(series, earlier.day, 0, EXT_HOURS.lastTrade)?.value ?? now.future);
  }
  return [
    partOf(index, 'future', now.future.minus(start).times(now.discount)),
    partOf(index, 'roll', start.minus(then.future).times(now.discount)),
    partOf(index, 'discount', then.future.times(now.discount.minus(then.discount))),
    partOf(index, 'dividends', now.dividends.minus(then.dividends)),
  ];
}
