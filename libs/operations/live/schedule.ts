import { type Day, MILLISECOND, type Moment, momentOfEpoch } from '#events';
import { type Hours, kindOf, MARK_INTERVAL } from '#methodology';
import type { Knowledge } from '#projections';

export const INTERVAL = MARK_INTERVAL / MILLISECOND;

/** Missed marks are counted this far back at most: a week. */
const LONGEST_GAP = 7 * 86_400_000;

/** When marks fall due. It reads nothing from the store, so it still answers while that is down. */
export class Schedule {
  private readonly hoursByDay = new Map<Day, readonly Hours[]>();

  constructor(private readonly knowledge: Knowledge) {}

  isDue({ day, stamp }: Moment): boolean {
    return this.hoursOn(day).some(({ opens, lastMark }) => stamp >= opens && stamp <= lastMark);
  }

  /** The marks of open days from one time up to, but without, another. */
  between(from: number, until: number): Moment[] {
    const due: Moment[] = [];
    for (let time = Math.max(from, until - LONGEST_GAP); time < until; time += INTERVAL) {
      const moment = momentOfEpoch(time);
      if (this.isDue(moment)) due.push(moment);
    }
    return due;
  }

  private hoursOn(day: Day): readonly Hours[] {
    const { knowledge, hoursByDay } = this;
    const { calendar } = knowledge;
    let hours = hoursByDay.get(day);
    if (hours === undefined) {
      const running = calendar.isOpen(day) && !knowledge.isClosed(day) ? knowledge.runningOn(day) : [];
      hoursByDay.set(day, (hours = running.map(({ fact }) => kindOf(fact).hours ?? calendar.hours(day))));
    }
    return hours;
  }
}
