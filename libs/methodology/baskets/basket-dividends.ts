import { END, type FactOf } from '#events';
import { given } from '../figure';
import type { DividendSource, Payout } from '../kind';
import type { Known } from '../known-facts';
import { shareRatiosBetween } from '../market/actions';
import { dividendInEuros, standingDividends } from '../market/dividends';
import type { Market } from '../market/market';
import { ONE, type Ratio, scale } from '../numbers';
import { type Basket, explainShares, type Holder, type Holding, indexShares } from './basket';

/** The ordinary dividends of a day's basket (PW §7, SD §4.3.1, EXT §3.8.2). */
export function basketDividends({ holdings, divisor }: Basket, holder: Holder): DividendSource {
  const { previousDay, day } = holder;
  const payout = (
    market: Market,
    holding: Holding,
    dividend: Known<FactOf<'DividendAnnounced'>>,
    splits: readonly Ratio[] = [],
  ): Payout => {
    const euros = dividendInEuros(market, dividend, day);
    return {
      id: dividend.id,
      label: `Dividend ${dividend.fact.dividend} of ${holding.instrument}`,
      instrument: holding.instrument,
      amount: scale(euros.value.times(indexShares(holding)), ...splits),
      explain: () => ({
        formula: 'dividend × shares × free float × capping ÷ divisor',
        inputs: [
          euros.explain(),
          ...explainShares(holder, holding),
          ...(splits.length > 0
            ? [given('Splits up to the ex-date multiply the shares by', scale(ONE, ...splits))]
            : []),
          given('Divisor', divisor),
        ],
      }),
    };
  };
  return {
    divisor,
    goingEx: (announced, market) =>
      holdings.flatMap((holding) =>
        standingDividends(announced.facts, holding.instrument, previousDay, day)
          .filter(({ fact }) => fact.nature === 'ordinary' && fact.status === 'confirmed')
          .map((dividend) => payout(market, holding, dividend)),
      ),
    knowsOfAny: ({ facts }, after) =>
      holdings.some(({ instrument }) =>
        facts.ahead.between('dividend', instrument, after, END).some(({ fact }) => fact.announcedOn <= day),
      ),
    upcoming: (market, through) =>
      holdings.flatMap((holding) =>
        standingDividends(market.facts.ahead, holding.instrument, day, through, day)
          .filter(({ fact }) => fact.nature === 'ordinary' && fact.status !== 'cancelled')
          .map((dividend) => {
            const splits = shareRatiosBetween(
              market.ahead,
              holding.instrument,
              day,
              market.calendar.onOrAfter(dividend.day),
            );
            return payout(market, holding, dividend, splits);
          }),
      ),
  };
}
