import {
  addDays,
  type Day,
  daysBetween,
  END_OF_DAY,
  formatMoment,
  type Month,
  monthOf,
  NAME,
  seriesOf,
  shiftMonth,
} from '#events';
import { pointsOf } from '../dividend-points';
import { type Explanation, figure, given } from '../figure';
import { type DayContext, type Kind, PRICE_KINDS } from '../kind';
import type { KnownFacts, Tick } from '../known-facts';
import { EXT_HOURS } from '../market/calendar';
import type { Market } from '../market/market';
import { curveRate } from '../market/rates';
import { Decimal } from '../numbers';
import { once } from '../once';

type Context = DayContext<{ underlying: string; product: string }, Month>;

/** The first day on which the contract after `month` is used (EXT §3.6). */
export function usualRollDay({ calendar }: Market, month: Month): Day {
  return calendar.previous(calendar.expiry(month));
}

function contractInUse({ index, market, day }: Context): { month: Month; overriddenBy: string | undefined } {
  const overrides = market.facts.ahead.all('rollover', index);
  let overriddenBy: string | undefined;
  for (let month = monthOf(day); ; month = shiftMonth(month, 1)) {
    const override = overrides.find(({ fact }) => fact.month === month);
    if (day < (override?.fact.rollOn ?? usualRollDay(market, month))) return { month, overriddenBy };
    overriddenBy = override?.id;
  }
}

/** The contract's last trade before today, however old (EXT §3.3). */
function lastEarlierTrade(facts: KnownFacts, series: string, today: Day): (Tick & { day: Day }) | undefined {
  let day = facts.latestTickDay(series, '', addDays(today, -1));
  for (; day !== undefined; day = facts.latestTickDay(series, '', addDays(day, -1))) {
    const trade = facts.lastTick(series, day, 0, END_OF_DAY);
    if (trade) return { ...trade, day };
  }
  return undefined;
}

/** An index's value outside its own hours, from its front-month future (EXT §3.8). */
export const ext: Kind<Context['parameters'], Month> = {
  name: 'ext',
  parameters: { underlying: { rule: NAME }, product: { rule: NAME } },
  hours: EXT_HOURS,
  cannotRebase: true,
  dependencies: ({ underlying }) => [{ field: 'underlying', index: underlying, kinds: PRICE_KINDS }],
  open(context) {
    const { index, market, day, parameters, definition } = context;
    const { month, overriddenBy } = contractInUse(context);
    const series = seriesOf('FutureTraded', `${parameters.product} ${month}`);
    const expiry = market.calendar.expiry(month);
    const days = daysBetween(day, expiry);
    const terms = once(() => {
      const rate = curveRate(market, day, days);
      const source = context.today(parameters.underlying).dividends();
      const dividends = pointsOf(
        `D, dividends up to ${expiry}`,
        'EXT §3.8.2',
        source.upcoming(market, expiry),
        source.divisor,
      );
      return { rate, dividends, discount: rate.value.times(-days).div(36_000).exp() };
    });
    return {
      level(mark) {
        const facts = mark?.feed.facts ?? market.facts;
        const today = facts.lastTick(series, day, 0, mark?.stamp ?? EXT_HOURS.lastTrade);
        const trade = today ? { ...today, day } : lastEarlierTrade(facts, series, day);
        if (trade === undefined) return undefined;
        const { rate, dividends, discount } = terms();
        const describe = (): Explanation => ({
          label: `${index} level`,
          formula: 'F × e^(−r ÷ 100 × n ÷ 360) + D',
          clause: 'EXT §3.8',
          inputs: [
            {
              label: 'Contract',
              value: `${parameters.product} ${month}`,
              clause: 'EXT §3.6',
              choice: 'The next contract is used from the start of the trading day before expiry.',
            },
            given(`F, traded at ${formatMoment(trade)}`, trade.value, trade.position),
            given(`n, days to the expiry on ${expiry}`, days),
            rate.explain(),
            dividends.explain(),
          ],
        });
        const future = new Decimal(trade.value);
        const level = figure(future.times(discount).plus(dividends.value), describe, rate.flags);
        return { ...level, terms: { future, discount, dividends: dividends.value } };
      },
      opensAt: ({ facts }) =>
        lastEarlierTrade(facts, series, day) ? 0 : facts.firstStamp(series, day, 0, EXT_HOURS.lastMark),
      close() {
        const from = context.previous?.memory ?? month;
        const causes = [overriddenBy ?? definition.id];
        return {
          memory: month,
          decided: from === month ? [] : [{ type: 'FuturesRolled', index, day, from, to: month, expiry, causes }],
          warnings: () =>
            context.today(index).level()
              ? []
              : [`${index} has no level: ${parameters.product} ${month} has not traded, or it was suspended all day.`],
        };
      },
    };
  },
};
