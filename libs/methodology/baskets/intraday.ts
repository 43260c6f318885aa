import { clockTime, END_OF_DAY, formatMoment, present, seriesOf, type Stamp } from '#events';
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
  /** The last price that it was valued at. */
  price: { readonly text: string; readonly units: Units } | undefined;
}

function unitsOfTrade(line: Line, { value: text }: Tick): Units {
  if (line.price?.text !== text) line.price = { text, units: unitsOf(text) };
  return line.price.units;
}

/** A day's basket, valued from trades. */
export class IntradayBasket {
  private readonly hours: Hours;
  private readonly lines: readonly Line[];
  private opening: { readonly stamps: readonly Stamp[]; readonly stamp: Stamp } | undefined;
  private last: { readonly mark: Mark; readonly trades: readonly (Tick | undefined)[] } | undefined;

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
        price: undefined,
      };
    });
  }

  valueAt(mark: Mark): Valuation {
    const trades = this.trades(mark);
    const inEuros = new ExactSum();
    const foreign: ValuedHolding[] = [];
    let hasCarried = false;
    this.lines.forEach((line, place) => {
      const trade = trades[place];
      hasCarried ||= trade === undefined;
      if (line.reference.perEuro) foreign.push(this.valued(line, trade, mark));
      else inEuros.addProduct(line.shares, trade ? unitsOfTrade(line, trade) : line.referencePrice);
    });
    const lines = (): ValuedHolding[] => this.lines.map((line, place) => this.valued(line, trades[place], mark));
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
    return this.lines.flatMap(({ reference: { holding } }, place): WatchedPrice | [] => {
      const [name, trade] = [holding.instrument, trades[place]];
      if (!trade) return isSealed ? [] : (market.prices.move(name, previousDay) ?? []);
      const reference = market.prices.reference(name, day);
      return { day, input: 'price', name, price: new Decimal(trade.value), reference, event: trade.position };
    });
  }

  lastHeard(mark: Mark): Stamp | undefined {
    const stamps = this.trades(mark).flatMap((trade) => trade?.stamp ?? []);
    return stamps.length === 0 ? undefined : Math.max(...stamps);
  }

  /** When every constituent has traded or, failing that, enough of them (PW §3.1.1). */
  opensAt({ facts }: Feed): Stamp {
    const { opens, lastMark } = this.hours;
    const stamps = this.lines.map(
      ({ series }) => facts.firstStamp(series, this.context.day, opens, lastMark) ?? END_OF_DAY,
    );
    // Each live mark has a feed of its own, but the first trades seldom change once they are in.
    if (!this.opening?.stamps.every((stamp, place) => stamp === stamps[place]))
      this.opening = { stamps, stamp: this.openingAfter(stamps) };
    return this.opening.stamp;
  }

  private openingAfter(stamps: readonly Stamp[]): Stamp {
    const firstTrades = this.lines
      .map(({ reference }, place) => ({ stamp: present(stamps[place]), value: reference.value }))
      .sort((a, b) => a.stamp - b.stamp);
    const needed = totalValue(this.lines.map(({ reference }) => reference)).times(PARTIAL_OPENING.share);
    let traded = ZERO;
    const enough = firstTrades.find(({ value }) => (traded = traded.plus(value)).gte(needed));
    return Math.min(
      firstTrades.at(-1)?.stamp ?? END_OF_DAY,
      Math.max(PARTIAL_OPENING.from, enough?.stamp ?? END_OF_DAY),
    );
  }

  /** Each line's last trade. */
  private trades(mark: Mark): readonly (Tick | undefined)[] {
    if (this.last?.mark !== mark) {
      const [{ facts }, { day }] = [mark.feed, this.context];
      this.last = {
        mark,
        trades: this.lines.map(({ series }) => facts.lastTick(series, day, this.hours.opens, mark.stamp)),
      };
    }
    return this.last.trades;
  }

  private valued({ currency, reference }: Line, trade: Tick | undefined, mark: Mark): ValuedHolding {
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
