import { clockTime, END_OF_DAY, formatMoment, seriesOf, type Stamp } from '#events';
import type { WatchedPrice } from '../doubts';
import { ExactSum, type Units, unitsOf } from '../exact-sum';
import { given } from '../figure';
import type { DayContext } from '../kind';
import type { Tick } from '../known-facts';
import type { Feed, Mark } from '../mark';
import type { Hours } from '../market/calendar';
import { liveRate } from '../market/currencies';
import { Decimal, ZERO } from '../numbers';
import {
  type Basket,
  indexShares,
  totalValue,
  type Valuation,
  type ValuedHolding,
  valueHolding,
  valueHoldings,
} from './basket';

/** PW §3.1.1: from five minutes in, this share of the index's value is enough to open. */
const PARTIAL_OPENING = { from: clockTime(9, 5), share: '0.8' };

interface Line {
  readonly series: string;
  readonly currency: string;
  /** At the previous close, adjusted for today's actions. */
  readonly reference: ValuedHolding;
  readonly shares: Units;
  readonly referencePrice: Units;
}

interface Trade extends Tick {
  readonly price: Units;
}

/** Baskets hold many of the same shares, so each is looked up once a mark. */
const tradesAt = new WeakMap<Mark, Map<string, Trade | null>>();

/** A day's basket, valued from trades. */
export class IntradayBasket {
  private readonly hours: Hours;
  private readonly lines: readonly Line[];

  constructor(
    private readonly context: DayContext,
    private readonly basket: Basket,
  ) {
    const { market, day, previousDay } = context;
    this.hours = market.calendar.hours(day);
    const references = valueHoldings(market, basket.holdings, previousDay, (instrument) =>
      market.prices.opening(instrument, day),
    );
    this.lines = references.map((reference) => {
      const { instrument } = reference.holding;
      return {
        series: seriesOf('PriceTraded', instrument),
        currency: market.listing(instrument).currency,
        reference,
        shares: unitsOf(indexShares(reference.holding).toString()),
        referencePrice: unitsOf(reference.price.value.toString()),
      };
    });
  }

  valueAt(mark: Mark): Valuation {
    const trades = this.trades(mark);
    const inEuros = new ExactSum();
    const foreign: ValuedHolding[] = [];
    let hasCarried = false;
    for (const line of this.lines) {
      const trade = trades.get(line.series) ?? null;
      hasCarried ||= trade === null;
      if (line.reference.perEuro) foreign.push(this.valued(line, trade, mark));
      else inEuros.addProduct(line.shares, trade?.price ?? line.referencePrice);
    }
    const lines = (): ValuedHolding[] =>
      this.lines.map((line) => this.valued(line, trades.get(line.series) ?? null, mark));
    return {
      lines,
      hasCarried,
      marketValue: foreign.reduce((total, { value }) => total.plus(value), inEuros.total),
      divisor: this.basket.divisor,
    };
  }

  /** A share that has not traded yet stands at its previous close, which is in doubt only while that day is open. */
  movesAt(mark: Mark): WatchedPrice[] {
    const { market, day, previousDay } = this.context;
    const trades = this.trades(mark);
    const isSealed = mark.feed.oversight?.isSealed(previousDay) ?? true;
    return this.lines.flatMap(({ series, reference: { holding } }): WatchedPrice | [] => {
      const [name, trade] = [holding.instrument, trades.get(series)];
      if (!trade) return isSealed ? [] : (market.prices.move(name, previousDay) ?? []);
      const reference = market.prices.reference(name, day);
      return { day, input: 'price', name, price: new Decimal(trade.value), reference, event: trade.position };
    });
  }

  lastHeard(mark: Mark): Stamp | undefined {
    const trades = this.trades(mark);
    const stamps = this.lines.flatMap(({ series }) => trades.get(series)?.stamp ?? []);
    return stamps.length === 0 ? undefined : Math.max(...stamps);
  }

  /** When every constituent has traded or, failing that, enough of them (PW §3.1.1). */
  opensAt({ facts }: Feed): Stamp {
    const { opens, lastMark } = this.hours;
    const firstTrades = this.lines
      .map(({ series, reference }) => ({
        stamp: facts.firstStamp(series, this.context.day, opens, lastMark) ?? END_OF_DAY,
        value: reference.value,
      }))
      .sort((a, b) => a.stamp - b.stamp);
    const needed = totalValue(this.lines.map(({ reference }) => reference)).times(PARTIAL_OPENING.share);
    let traded = ZERO;
    const enough = firstTrades.find(({ value }) => (traded = traded.plus(value)).gte(needed));
    return Math.min(
      firstTrades.at(-1)?.stamp ?? END_OF_DAY,
      Math.max(PARTIAL_OPENING.from, enough?.stamp ?? END_OF_DAY),
    );
  }

  private trades(mark: Mark): ReadonlyMap<string, Trade | null> {
    const trades = tradesAt.get(mark) ?? new Map<string, Trade | null>();
    tradesAt.set(mark, trades);
    for (const line of this.lines) if (!trades.has(line.series)) trades.set(line.series, this.lastTrade(line, mark));
    return trades;
  }

  private lastTrade({ series }: Line, { feed, stamp }: Mark): Trade | null {
    const tick = feed.facts.lastTick(series, this.context.day, this.hours.opens, stamp);
    return tick ? { stamp: tick.stamp, value: tick.value, position: tick.position, price: unitsOf(tick.value) } : null;
  }

  private valued({ currency, reference }: Line, trade: Trade | null, mark: Mark): ValuedHolding {
    const { market, day } = this.context;
    const { holding, price, perEuro } = reference;
    const quote = trade && {
      value: new Decimal(trade.value),
      carried: false,
      explain: () =>
        given(
          `${holding.instrument} trade at ${formatMoment({ day, stamp: trade.stamp })}`,
          trade.value,
          trade.position,
        ),
    };
    return valueHolding(holding, quote ?? price, perEuro && (liveRate(market, currency, day, mark) ?? perEuro));
  }
}
