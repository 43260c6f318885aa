import { Injectable } from '@nestjs/common';
import { compareText, type Day, isDay, Refusal } from '#events';
import {
  BASKET_KINDS,
  fixed,
  type IndexDay,
  totalValue,
  type Valuation,
  type ValuedHolding,
  valueHoldings,
} from '#methodology';
import { type Answer, type Reading, Readings } from './reading';
import { calculationAt, type IndexAt, resolveWhen, timeOf } from './when';

export interface WeightRow {
  readonly instrument: string;
  readonly name: string;
  readonly shares: string;
  readonly price: string;
  /** Its part of the market value, from 0 to 1. */
  readonly weight: string;
  readonly currency: string;
  readonly perEuro: string;
  readonly freeFloat: string;
  readonly capping: string;
  /** In euros. */
  readonly value: string;
  /** True if it had no price of its own by then on that day. */
  readonly carried: boolean;
}

export interface WeightsQuery extends IndexAt {
  /** The basket before the open of the date. `at: 'tomorrow'` is that of the trading day after the latest prices. */
  readonly opening?: boolean;
}

export interface Weights extends Answer {
  readonly index: string;
  readonly time: string;
  readonly provisional: boolean;
  /** Its prices are the previous closes, adjusted for the actions that go ex that day. */
  readonly opening?: true;
  readonly marketValue: string;
  readonly divisor: string;
  /** Heaviest first. */
  readonly rows: readonly WeightRow[];
}

const WEIGHT_PLACES = 12;

export function weightOf({ marketValue }: Pick<Valuation, 'marketValue'>, { value }: ValuedHolding): string {
  return fixed(marketValue.isZero() ? marketValue : value.div(marketValue), WEIGHT_PLACES);
}

function atOpening(
  { day, context }: IndexDay,
  { lines, divisor }: Valuation,
): Pick<Valuation, 'lines' | 'marketValue' | 'divisor'> {
  const { market, previousDay } = context;
  const holdings = lines().map(({ holding }) => holding);
  const valued = valueHoldings(market, holdings, previousDay, (instrument) => {
    const price = market.prices.opening(instrument, day);
    return price && { ...price, carried: market.prices.close(instrument, previousDay)?.carried ?? false };
  });
  return { lines: () => valued, marketValue: totalValue(valued), divisor };
}

function tomorrowOf({ knowledge, lastActiveDay }: Reading): Day {
  return knowledge.calendar.next(lastActiveDay || knowledge.firstDay);
}

@Injectable()
export class WeightProjection {
  constructor(private readonly readings: Readings) {}

  weights(query: WeightsQuery): Promise<Weights> {
    return this.readings.answer(query, (reading) => {
      const { index } = query;
      const { kind } = reading.definition(index).fact;
      if (!BASKET_KINDS.includes(kind))
        throw new Refusal(
          'not-found',
          `${index} is of the kind ${kind}, which holds no shares. \`explain\` shows what it is made of.`,
        );
      const isTomorrow = query.at === 'tomorrow';
      const opening = isTomorrow || query.opening === true;
      const at = isTomorrow ? tomorrowOf(reading) : query.at;
      if (opening && !isDay(at))
        throw new Refusal('usage', 'An opening basket belongs to a day. Give a date, or "tomorrow".');
      const when = resolveWhen(reading, { index, at });
      const { indexDay, mark } = calculationAt(reading, index, when);
      const held = indexDay.session.valuation?.(mark);
      if (held === undefined || (opening && indexDay.context.previous === undefined))
        throw new Refusal(
          'not-found',
          `${index} is launched at the close of ${when.day}. Ask for that date, or a later time.`,
        );
      const valuation = opening ? atOpening(indexDay, held) : held;
      const rows = valuation
        .lines()
        .toSorted((a, b) => b.value.comparedTo(a.value) || compareText(a.holding.instrument, b.holding.instrument))
        .map((line): WeightRow => {
          const { instrument, shares, freeFloat, capping } = line.holding;
          const { name, currency } = indexDay.context.market.listingOn(instrument, when.day);
          return {
            instrument,
            name,
            shares: shares.toString(),
            price: line.price.value.toString(),
            weight: weightOf(valuation, line),
            currency,
            perEuro: line.perEuro?.value.toString() ?? '1',
            freeFloat: freeFloat.toString(),
            capping: capping.toString(),
            value: fixed(line.value, 2),
            carried: line.price.carried,
          };
        });
      const [marketValue, divisor] = [valuation.marketValue.toString(), valuation.divisor.toString()];
      return {
        index,
        time: timeOf(when),
        provisional: !reading.isRecorded(index, when.day),
        ...(opening && { opening }),
        marketValue,
        divisor,
        rows,
      };
    });
  }
}
