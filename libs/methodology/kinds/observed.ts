import { type Day, END, formatMoment, NAME, seriesOf } from '#events';
import type { WatchedPrice } from '../doubts';
import { type Figure, figure, flagsUnder, given, Incalculable } from '../figure';
import type { DayContext, DividendSource, Kind, Payout } from '../kind';
import type { DailyValue, Tick } from '../known-facts';
import type { Mark } from '../mark';
import { lastCountingTick } from '../market/closes';
import { standingPoints } from '../market/dividends';
import { amountText, Decimal, ONE, round, ZERO } from '../numbers';
import { once } from '../once';

type Context = DayContext<{ grossIndex?: string }>;

/** Implied points smaller than this come from the rounding of published levels. */
const ROUNDING_NOISE = '0.02';

function statedClose({ market, day }: Context, index: string): DailyValue | undefined {
  const series = seriesOf('IndexLevelObserved', index);
  return market.facts.firstDaily(series, day, day);
}

function impliedPoints(context: Context, grossIndex: string): Payout[] {
  const [price, gross] = [context.today(context.index), context.today(grossIndex)];
  const [level, grossLevel] = [price.level(), gross.level()];
  if (level === undefined || grossLevel === undefined) return [];
  const points = round(grossLevel.value.times(price.levelBefore).div(gross.levelBefore).minus(level.value), 2);
  const explain: Payout['explain'] = () => ({
    formula: `GR ÷ previous GR × previous level − level, to 2 decimals, and 0 if below ${ROUNDING_NOISE} in size`,
    inputs: [grossLevel.explain(), gross.explainLevelBefore(), price.explainLevelBefore(), level.explain()],
  });
  return [
    {
      id: 'implied',
      label: `Dividends implied by ${grossIndex}`,
      amount: points.abs().lt(ROUNDING_NOISE) ? ZERO : points,
      flags: flagsUnder(context.market, [], level.flags, grossLevel.flags),
      explain,
    },
  ];
}

function dividendsOf(context: Context): DividendSource {
  const { index, day, previousDay, parameters } = context;
  const announced = (...query: Parameters<typeof standingPoints>): Payout[] =>
    standingPoints(...query).map(({ fact, id, position }) => ({
      id,
      label: `Dividends of ${index}, ex ${fact.exDate}`,
      amount: new Decimal(fact.points),
      explain: () => ({ events: [position] }),
    }));
  return {
    divisor: ONE,
    goingEx({ facts }, _, atClose) {
      const { grossIndex } = parameters;
      // Points can be implied only from closes, so a day in progress takes those announced.
      const implied =
        grossIndex !== undefined && (atClose || [index, grossIndex].every((each) => statedClose(context, each)));
      return implied ? impliedPoints(context, grossIndex) : announced(facts, index, previousDay, day);
    },
    upcoming: ({ facts }, through: Day) => announced(facts.ahead, index, day, through, day),
    knowsOfAny: ({ facts }, after) => standingPoints(facts.ahead, index, after, END, day).length > 0,
  };
}

/** An index that someone else calculates, and whose levels arrive as facts. */
export const observed: Kind<Context['parameters']> = {
  name: 'observed',
  parameters: { grossIndex: { rule: NAME, optional: true } },
  dependencies: ({ grossIndex }) => (grossIndex === undefined ? [] : [{ field: 'grossIndex', index: grossIndex }]),
  open(context) {
    const { index, market, day, previousDay } = context;
    const series = seriesOf('IndexLevelObserved', index);
    const { opens, lastMark } = market.calendar.hours(day);
    const before = context.previous?.level;
    const carried =
      before && figure(before, () => given(`${index} level, carried from ${previousDay}`, before), ['carried-level']);
    const stated = once(() => statedClose(context, index) ?? lastCountingTick(market, series, day));
    const tickAt = ({ feed, stamp }: Mark): Tick | undefined => feed.facts.lastTick(series, day, opens, stamp);
    const moves = (mark?: Mark): WatchedPrice[] => {
      const found = mark ? tickAt(mark) : stated();
      if (found === undefined) return [];
      return [
        { day, input: 'level', name: index, price: new Decimal(found.value), reference: before, event: found.position },
      ];
    };
    const levelAt = (mark: Mark): Figure | undefined => {
      const tick = tickAt(mark);
      const label = (at: number): string => `${index} level observed at ${formatMoment({ day, stamp: at })}`;
      return tick
        ? figure(new Decimal(tick.value), () => given(label(tick.stamp), tick.value, tick.position))
        : carried;
    };
    const closingLevel = (): Figure => {
      const close = stated();
      if (close)
        return figure(new Decimal(close.value), () =>
          given(`${index} close observed on ${day}`, close.value, close.position),
        );
      if (carried) return carried;
      throw new Incalculable(
        `${index} has no level on its base date, ${day}.`,
        'Import an IndexLevelObserved for that date.',
      );
    };
    return {
      level: (mark) => (mark ? levelAt(mark) : closingLevel()),
      opensAt: ({ facts }) => facts.firstStamp(series, day, opens, lastMark),
      moves,
      lastHeard: (mark) => tickAt(mark)?.stamp,
      dividends: () => dividendsOf(context),
      close: () => ({
        unpriced: stated() === undefined,
        carried: () =>
          before && !stated() ? [{ input: 'level', name: index, value: amountText(before), from: null }] : [],
        awaited: () => (statedClose(context, index) ? [] : [{ input: 'level', name: index }]),
      }),
    };
  },
};
