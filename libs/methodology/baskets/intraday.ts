import { clockTime, END_OF_DAY, formatMoment, seriesOf, type Stamp } from '#events';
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
    const trades = tradesAt.get(mark) ?? new Map<string, Trade | null>();
    tradesAt.set(mark, trades);
    const inEuros = new ExactSum();
    const foreign: ValuedHolding[] = [];
    let hasCarried = false;
    for (const line of this.lines) {
      let trade = trades.get(line.series);
      if (trade === undefined) trades.set(line.series, (trade = this.lastTrade(line, mark)));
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

  private lastTrade({ series }: Line, { feed, stamp }: Mark): Trade | null {
    const tick = feed.facts.lastTick(series, this.context.day, this.hours.opens, stamp);
    return tick ? { stamp: tick.stamp, value: tick.value, position: tick.position, price: unitsOf(tick.value) } : null;
  }

  private valued({ currency, reference }: Line, trade: Trade | null, mark: Mark): ValuedHolding {
    const { day } = this.context;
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
    return valueHolding(holding, quote ?? price, perEuro && (liveRate(currency, day, mark) ?? perEuro));
  }
}
