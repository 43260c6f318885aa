import { CASH_MARKS, previous } from './calendar';
import { type Fact, lastTick, latest, standing } from './facts';
import { num, sum } from './numbers';
import type { Index, Market } from './types';

/** An index whose levels arrive as facts. */
export function observed(market: Market, { index, grossIndex }: Fact): Index {
  const levels = market.facts('IndexLevelObserved', 'index', index);
  const [closes, ticks] = [levels.filter(({ date }) => date), levels.filter(({ at }) => at)];
  const announced = (by: string) => standing(market.facts('DividendPointsAnnounced', 'index', index), 'exDate', by);

  function level(day: string, time?: string) {
    const fact = time
      ? (lastTick(ticks, day, time) ?? latest(closes, 'date', previous(day)))
      : latest(closes, 'date', day);
    return num(fact!.level);
  }

  return {
    level,
    opening: (day) => CASH_MARKS.find((time) => lastTick(ticks, day, time)),
    points(day) {
      const gross = market.index(grossIndex);
      const withDividends = level(previous(day))
        .times(gross.level(day))
        .div(gross.level(previous(day)));
      const implied = withDividends.minus(level(day)).toDP(2);
      return implied.abs().lt('0.02') ? num(0) : implied;
    },
    comingPoints: (day, expiry) =>
      sum(announced(day).flatMap(({ exDate, points }) => (day < exDate && exDate <= expiry ? [num(points)] : []))),
  };
}
