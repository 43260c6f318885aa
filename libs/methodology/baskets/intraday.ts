import { clockTime, END_OF_DAY, formatMoment, seriesOf, type Stamp } from '#events';
import { type Explanation, given } from '../figure';
import type { DayContext } from '../kind';
import type { Feed, Mark } from '../mark';
import type { Hours } from '../market/calendar';
import { liveRate } from '../market/currencies';
import type { Quote } from '../market/prices';
import { Decimal, ZERO } from '../numbers';
import { type Basket, totalValue, type ValuedHolding, valueHolding, valueHoldings } from './basket';

/** PW §3.1.1: from five minutes in, this share of the index's value is enough to open. */
const PARTIAL_OPENING = { from: clockTime(9, 5), share: '0.8' };

interface Line {
  readonly series: string;
  readonly currency: string;
  /** At the previous close, adjusted for today's actions. */
  readonly reference: ValuedHolding;
  /** Kept so that a share that has not traded since the last mark costs no arithmetic. */
  last?: { readonly position: number | undefined; readonly valued: ValuedHolding };
}

interface TradedQuote extends Quote {
  readonly position: number;
}

/** Baskets hold many of the same shares, so each is looked up once a mark. */
const quotesAt = new WeakMap<Mark, Map<string, TradedQuote | undefined>>();

/** A day's basket, valued from trades. */
export class IntradayBasket {
  private readonly hours: Hours;
  private readonly lines: readonly Line[];

  constructor(
    private readonly context: DayContext,
    basket: Basket,
  ) {
    const { market, day, previousDay } = context;
    this.hours = market.calendar.hours(day);
    const references = valueHoldings(market, basket.holdings, previousDay, (instrument) =>
      market.prices.opening(instrument, day),
    );
    this.lines = references.map((reference) => {
      const { instrument } = reference.holding;
      return { series: seriesOf('PriceTraded', instrument), currency: market.listing(instrument).currency, reference };
    });
  }

  valueAt(mark: Mark): ValuedHolding[] {
    const quotes = quotesAt.get(mark) ?? new Map<string, TradedQuote | undefined>();
    quotesAt.set(mark, quotes);
    return this.lines.map((line) => {
      const { series, currency, reference, last } = line;
      if (!quotes.has(series)) quotes.set(series, this.lastTrade(line, mark));
      const trade = quotes.get(series);
      const perEuro = reference.perEuro && (liveRate(currency, this.context.day, mark) ?? reference.perEuro);
      if (last && last.position === trade?.position && last.valued.perEuro === perEuro) return last.valued;
      line.last = {
        position: trade?.position,
        valued: valueHolding(reference.holding, trade ?? reference.price, perEuro),
      };
      return line.last.valued;
    });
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

  private lastTrade({ series, reference }: Line, { feed, stamp }: Mark): TradedQuote | undefined {
    const { day } = this.context;
    const trade = feed.facts.lastTick(series, day, this.hours.opens, stamp);
    if (trade === undefined) return undefined;
    const { value, position } = trade;
    const explain = (): Explanation =>
      given(`${reference.holding.instrument} trade at ${formatMoment({ day, stamp: trade.stamp })}`, value, position);
    return { value: new Decimal(value), carried: false, position, explain };
  }
}
