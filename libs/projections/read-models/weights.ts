import { Injectable } from '@nestjs/common';
import { compareText, Refusal } from '#events';
import { BASKET_KINDS, fixed, type Valuation, type ValuedHolding } from '#methodology';
import { type Answer, Readings } from './reading';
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

export interface Weights extends Answer {
  readonly index: string;
  readonly time: string;
  readonly provisional: boolean;
  readonly marketValue: string;
  readonly divisor: string;
  /** Heaviest first. */
  readonly rows: readonly WeightRow[];
}

const WEIGHT_PLACES = 12;

export function weightOf({ marketValue }: Pick<Valuation, 'marketValue'>, { value }: ValuedHolding): string {
  return fixed(marketValue.isZero() ? marketValue : value.div(marketValue), WEIGHT_PLACES);
}

@Injectable()
export class WeightProjection {
  constructor(private readonly readings: Readings) {}

  weights(query: IndexAt): Promise<Weights> {
    return this.readings.answer(query, (reading) => {
      const { index } = query;
      const { kind } = reading.definition(index).fact;
      if (!BASKET_KINDS.includes(kind))
        throw new Refusal(
          'not-found',
          `${index} is of the kind ${kind}, which holds no shares. \`explain\` shows what it is made of.`,
        );
      const when = resolveWhen(reading, query);
      const { indexDay, mark } = calculationAt(reading, index, when);
      const valuation = indexDay.session.valuation?.(mark);
      if (valuation === undefined)
        throw new Refusal(
          'not-found',
          `${index} is launched at the close of ${when.day}. Ask for that date, or a later time.`,
        );
      const rows = valuation
        .lines()
        .toSorted((a, b) => b.value.comparedTo(a.value) || compareText(a.holding.instrument, b.holding.instrument))
        .map((line): WeightRow => {
          const { instrument, shares, freeFloat, capping } = line.holding;
          const { name, currency } = indexDay.context.market.listing(instrument);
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
        marketValue,
        divisor,
        rows,
      };
    });
  }
}
