import { concatMap, defer, type Observable, repeat } from 'rxjs';
import {
  businessTimeOf,
  clockTime,
  type Day,
  epochOf,
  type Fact,
  type FactOf,
  formatMoment,
  parseInstant,
} from '#events';
import { EXT_HOURS } from '#methodology';
import { Clock } from '../clock';
import type { IndexLedger } from '../index-ledger';
import { DEMO } from './demo';
import type { InventedMarket } from './invented-market';

const TRADES_A_DAY = 120_000;
const FEED_INTERVAL_MS = 1_000;

/** The host's clock, moved by a fixed amount. */
export class ShiftedClock extends Clock {
  constructor(readonly shift: number) {
    super();
  }

  /** A clock that now reads half an hour into the session that follows the demo's last day. */
  static forDemo(): ShiftedClock {
    return new ShiftedClock(epochOf({ day: DEMO.nextDay, stamp: clockTime(9, 30) }) - Date.now());
  }

  override now(): number {
    return Date.now() + this.shift;
  }
}

/** The futures also trade outside the cash hours, and AEX has levels through the day, so that no feed is quiet. */
function* keepingFeedsAlive(market: InventedMarket, day: Day, trades: readonly Fact[]): Generator<Fact> {
  const { opens, lastMark } = market.calendar.hours(day);
  const futures = trades.filter((fact): fact is FactOf<'FutureTraded'> => fact.type === 'FutureTraded');
  for (const { product, at, price } of futures)
    if (product === 'FTI') yield { type: 'IndexLevelObserved', index: 'AEX', at, level: price };
  for (let stamp = EXT_HOURS.opens; stamp <= EXT_HOURS.lastMark; stamp += clockTime(0, 1)) {
    // The two products trade in turn, so any two trades in a row are one of each.
    const nearest = stamp < opens ? futures.slice(0, 2) : stamp > lastMark ? futures.slice(-2) : [];
    yield* nearest.map((trade) => ({ ...trade, at: formatMoment({ day, stamp }) }));
  }
}

/** Every further fact of the market, with the time at which it would arrive. */
function* arrivals(market: InventedMarket): Generator<{ time: number; fact: Fact }> {
  const timeOf = (fact: Fact, day: Day): number => {
    const isClosing = 'date' in fact;
    return epochOf(parseInstant(businessTimeOf(fact)) ?? { day, stamp: isClosing ? clockTime(17, 45) : 0 });
  };
  for (const { day, facts } of market.daysThrough('2099-12-31')) {
    const trades = [...market.trades(day, TRADES_A_DAY)];
    yield* [...facts, ...trades, ...keepingFeedsAlive(market, day, trades)]
      .map((fact) => ({ time: timeOf(fact, day), fact }))
      .sort((a, b) => a.time - b.time);
  }
}

/** Feeds a ledger the invented market as its clock reaches each fact, for as long as it is subscribed to. */
export function inventedFeed(ledger: IndexLedger, market: InventedMarket, clock: Clock): Observable<unknown> {
  const upcoming = arrivals(market);
  let next = upcoming.next();
  const feed = async (): Promise<unknown> => {
    const facts: Fact[] = [];
    for (; !next.done && next.value.time <= clock.now(); next = upcoming.next()) facts.push(next.value.fact);
    return facts.length > 0 && ledger.import({ facts, source: 'invented market', actor: 'market-feed' });
  };
  return defer(feed).pipe(
    concatMap(() => clock.at(clock.now() + FEED_INTERVAL_MS)),
    repeat(),
  );
}
