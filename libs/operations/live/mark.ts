import { formatMoment, type LevelsPublished, type Moment } from '#events';
import type { Incalculable } from '#methodology';
import { DayMarks, type Fold, settingOf } from '#projections';

export interface MarkPlan {
  /** Absent if there is nothing to publish. */
  readonly event?: LevelsPublished;
  readonly failures: ReadonlyMap<string, Incalculable>;
}

/** The live mark that follows `position`. `verify` redoes a mark with this too. */
export function planMark(fold: Fold, position: number, { day, stamp }: Moment): MarkPlan {
  const knowledge = fold.knowledge(settingOf(fold, position, day));
  const last = fold.catalog.lastEntry('mark', position);
  // Marks only go forward, so that neither a restart, a second publisher nor a clock that steps back repeats one.
  const isPast = last && (last.lastDay > day || (last.lastDay === day && (last.lastStamp ?? 0) >= stamp));
  if (isPast || knowledge.isClosed(day) || !knowledge.calendar.isOpen(day)) return { failures: new Map() };
  const { tradingDay, feed } = DayMarks.next(fold, position, day);
  const { levels, failures } = tradingDay.publish({ stamp, feed });
  return {
    event: levels.length > 0 ? { type: 'LevelsPublished', day, at: formatMoment({ day, stamp }), levels } : undefined,
    failures,
  };
}
