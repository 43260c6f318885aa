import { addDays, type Day, earlier, seriesOf } from '#events';
import type { DailyValue } from '../known-facts';
import type { Market } from './market';

/** A day's last price as the facts state it, before any adjustment. */
export interface StatedClose extends DailyValue {
  readonly basis: 'close' | 'last trade' | 'removal price';
}

/** Values dated on other days are kept in the ledger, but disregarded. */
export function latestOnTradingDay(
  { facts, calendar }: Market,
  series: string,
  through: Day,
  after?: Day,
): DailyValue | undefined {
  let found = facts.latestDaily(series, through, after);
  while (found && !calendar.isOpen(found.day)) found = facts.latestDaily(series, addDays(found.day, -1), after);
  return found;
}

export function lastCountingTick({ facts, calendar }: Market, series: string, day: Day): DailyValue | undefined {
  const { opens, lastTrade } = calendar.hours(day);
  const tick = calendar.isOpen(day) ? facts.lastTick(series, day, opens, lastTrade) : undefined;
  return tick && { day, value: tick.value, position: tick.position };
}

function latestTrade(market: Market, instrument: string, after: Day, through: Day): DailyValue | undefined {
  const series = seriesOf('PriceTraded', instrument);
  let day = market.facts.latestTickDay(series, after, through);
  for (; day !== undefined; day = market.facts.latestTickDay(series, after, addDays(day, -1))) {
    const trade = lastCountingTick(market, series, day);
    if (trade) return trade;
  }
  return undefined;
}

/** The latest close stated on or before `through`, which is a trading day. */
export function latestStatedClose(market: Market, instrument: string, through: Day): StatedClose | undefined {
  const close = latestOnTradingDay(market, seriesOf('PriceClosed', instrument), through);
  const trade = close?.day === through ? undefined : latestTrade(market, instrument, close?.day ?? '', through);
  const stated: StatedClose | undefined = trade
    ? { ...trade, basis: 'last trade' }
    : close && { ...close, basis: 'close' };
  // PW §6.2.2: the Compiler's removal price is that day's close, whatever traded.
  const since = stated ? market.calendar.previous(stated.day) : '';
  for (const { fact, day, position } of market.facts.between('exit', instrument, since, through).toReversed()) {
    if (fact.type === 'ConstituentRemoved' && fact.price !== undefined) {
      return { day: market.calendar.onOrAfter(day), value: fact.price, position, basis: 'removal price' };
    }
  }
  return stated;
}

/** The first trading day from `from` to `through` on which the instrument has a price of its own. */
export function firstPricedDay(market: Market, instrument: string, from: Day, through: Day): Day | undefined {
  const { facts, calendar } = market;
  const [closes, trades] = [seriesOf('PriceClosed', instrument), seriesOf('PriceTraded', instrument)];
  let close = facts.firstDaily(closes, from, through);
  while (close && !calendar.isOpen(close.day)) close = facts.firstDaily(closes, addDays(close.day, 1), through);
  const end = close ? earlier(addDays(close.day, -1), through) : through;
  let day = facts.firstTickDay(trades, from, end);
  while (day !== undefined && !lastCountingTick(market, trades, day))
    day = facts.firstTickDay(trades, addDays(day, 1), end);
  return day ?? close?.day;
}
