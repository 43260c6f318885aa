import { type Day, earlier, later } from '#events';
import type { Period, Reading } from '#projections';

export interface Scope extends Period {
  readonly index: string;
  readonly tolerance: string;
}

interface Days {
  /** Those of the period on which the ledger may have a figure. */
  readonly ourDays: ReadonlySet<Day>;
  /** Those of either side, in order. */
  readonly allDays: readonly Day[];
  /** How many closed days the ledger has outside the period. */
  readonly outside: number;
}

/** The period is the file's own, unless one is given. `theirDays` are in order, and within it. */
export function daysOf(reading: Reading, scope: Scope, theirDays: readonly Day[]): Days {
  const { index, from = theirDays[0] ?? '', to = theirDays.at(-1) ?? '' } = scope;
  const { calendar, lastClosed = '' } = reading.knowledge;
  const { baseDate } = reading.definition(index).fact;
  const [first, last] = [later(from, baseDate), earlier(to, reading.lastActiveDay)];
  const ourDays = new Set([...calendar.days(first, last), ...reading.determinations.days(first, last)]);
  return {
    ourDays,
    allDays: [...new Set([...ourDays, ...theirDays])].sort(),
    outside: [...calendar.days(baseDate, lastClosed)].filter((day) => !ourDays.has(day)).length,
  };
}
