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
import type { Carried, WatchedPrice } from '../doubts';
import { type Explanation, figure, type Flag, flagsUnder, given } from '../figure';
import { type DayContext, type Kind, PRICE_KINDS } from '../kind';
import type { KnownFacts, Tick } from '../known-facts';
import type { Mark } from '../mark';
import { EXT_HOURS } from '../market/calendar';
import type { Market } from '../market/market';
import { curveRate } from '../market/rates';
import { Decimal } from '../numbers';
import { once } from '../once';

type Context = DayContext<{ underlying: string; product: string }, Month>;

type Trade = Tick & { readonly day: Day };

/** Every index pays some dividend in a year, so a source that has been silent for longer has dried up. */
const DAYS_WITHOUT_DIVIDENDS = 366;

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
function lastEarlierTrade(facts: KnownFacts, series: string, today: Day): Trade | undefined {
  let day = facts.latestTickDay(series, '', addDays(today, -1));
  for (; day !== undefined; day = facts.latestTickDay(series, '', addDays(day, -1))) {
    const trade = facts.lastTick(series, day, 0, END_OF_DAY);
    if (trade) return { ...trade, day };
  }
  return undefined;
}

/** The trade that made the previous trading day's close, or would have had the contract been in use. */
function previousClose(facts: KnownFacts, series: string, previousDay: Day): Tick | undefined {
  return facts.lastTick(series, previousDay, 0, EXT_HOURS.lastTrade) ?? lastEarlierTrade(facts, series, previousDay);
}

/** An index's value outside its own hours, from its front-month future (EXT §3.8). */
export const ext: Kind<Context['parameters'], Month> = {
  name: 'ext',
  parameters: { underlying: { rule: NAME }, product: { rule: NAME } },
  hours: EXT_HOURS,
  cannotRebase: true,
  dependencies: ({ underlying }) => [{ field: 'underlying', index: underlying, kinds: PRICE_KINDS }],
  open(context) {
    const { index, market, day, previousDay, parameters, definition } = context;
    const { month, overriddenBy } = contractInUse(context);
    const contract = `${parameters.product} ${month}`;
    const series = seriesOf('FutureTraded', contract);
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
      const hasSource = source.knowsOfAny(market, addDays(day, -DAYS_WITHOUT_DIVIDENDS));
      return { rate, dividends, hasSource, discount: rate.value.times(-days).div(36_000).exp() };
    });
    const noSource = `No dividend of ${parameters.underlying} is known, so ${index} adds none, and may be too low.`;
    const tradeAt = (mark = context.today(index).closingMark()): Trade | undefined => {
      const today = mark?.feed.facts.lastTick(series, day, 0, mark.stamp);
      return today ? { ...today, day } : mark && lastEarlierTrade(mark.feed.facts, series, day);
    };
    const moves = (mark?: Mark): WatchedPrice[] => {
      const trade = tradeAt(mark);
      if (trade === undefined || trade.day < previousDay) return [];
      const before = previousClose((mark?.feed ?? market).facts, series, previousDay);
      const [price, reference] = [new Decimal(trade.value), before && new Decimal(before.value)];
      return [{ day, input: 'future', name: parameters.product, price, reference, event: trade.position }];
    };
    const carried = (): Carried[] => {
      const trade = tradeAt();
      if (trade === undefined) return [];
      const old: Carried = { input: 'future', name: contract, value: trade.value, from: trade.day };
      return [...(trade.day < day ? [old] : []), ...terms().rate.carried];
    };
    const warnings = (): string[] => {
      const trade = tradeAt();
      if (trade === undefined)
        return [`${index} has no level: ${contract} has not traded, or it was suspended all day.`];
      return terms().hasSource ? [] : [noSource];
    };
    return {
      level(mark) {
        const trade = tradeAt(mark);
        if (trade === undefined) return undefined;
        const { rate, dividends, hasSource, discount } = terms();
        const describe = (): Explanation => ({
          label: `${index} level`,
          formula: 'F × e^(−r ÷ 100 × n ÷ 360) + D',
          clause: 'EXT §3.8',
          inputs: [
            {
              label: 'Contract',
              value: contract,
              clause: 'EXT §3.6',
              choice: 'The next contract is used from the start of the trading day before expiry.',
            },
            given(
              `F, traded at ${formatMoment(trade)}${trade.day < day ? ', on an earlier day' : ''}`,
              trade.value,
              trade.position,
            ),
            given(`n, days to the expiry on ${expiry}`, days),
            rate.explain(),
            { ...dividends.explain(), ...(!hasSource && { inputs: [{ label: noSource }] }) },
          ],
        });
        const raised: Flag[] = [];
        if (trade.day < day) raised.push('stale-price');
        if (!hasSource) raised.push('no-dividend-source');
        const future = new Decimal(trade.value);
        const flags = flagsUnder(market, rate.flags, raised);
        const { value, explain } = figure(future.times(discount).plus(dividends.value), describe);
        return { value, flags, explain, terms: { future, discount, dividends: dividends.value } };
      },
      moves,
      lastHeard: ({ feed, stamp }) => feed.facts.lastTick(series, day, 0, stamp)?.stamp,
      opensAt: ({ facts }) =>
        lastEarlierTrade(facts, series, day) ? 0 : facts.firstStamp(series, day, 0, EXT_HOURS.lastMark),
      close() {
        const from = context.previous?.memory ?? month;
        const causes = [overriddenBy ?? definition.id];
        return {
          memory: month,
          decided: from === month ? [] : [{ type: 'FuturesRolled', index, day, from, to: month, expiry, causes }],
          carried,
          warnings,
        };
      },
    };
  },
};
