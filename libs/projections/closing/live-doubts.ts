import { type Day, formatMoment, type Moment } from '#events';
import { attempt, Incalculable, isQuiet } from '#methodology';
import { DayMarks } from '../fold/day-marks';
import type { Fold } from '../fold/fold';
import { gathered, type SuspectPrice } from './findings';

/** How the feed of a basket, an observed index or an EXT index is doing. */
export interface FeedHealth {
  readonly index: string;
  readonly day: Day;
  /** The instant of its last trade or level of that day. */
  readonly lastHeard: string | null;
  /** Never true unless the controls set a limit. */
  readonly quiet: boolean;
}

export interface LiveDoubts {
  readonly suspects: readonly SuspectPrice[];
  readonly feeds: readonly FeedHealth[];
}

/** What the controls find at a moment of an open day, with all that is known at a position. */
export function liveDoubts(fold: Fold, position: number, { day, stamp }: Moment): LiveDoubts {
  const { tradingDay, feed } = DayMarks.next(fold, position, day);
  const seconds = feed.oversight?.controls.staleAfterSeconds ?? null;
  const feeds: FeedHealth[] = [];
  const suspects = gathered(day, tradingDay.indices, (index) => {
    const { opens, lastMark } = tradingDay.hours(index);
    if (stamp < opens) return [];
    // After its last mark an index stays as that mark left it.
    const mark = { stamp: Math.min(stamp, lastMark), feed };
    const found = attempt(() => {
      const indexDay = tradingDay.index(index);
      const { lastHeard } = indexDay.session;
      if (lastHeard === undefined) return [];
      const heard = lastHeard(mark);
      feeds.push({
        index,
        day,
        lastHeard: heard === undefined ? null : formatMoment({ day, stamp: heard }),
        quiet: seconds !== null && stamp <= lastMark && isQuiet(heard, opens, stamp, seconds),
      });
      return indexDay.doubts(mark).filter((doubt) => 'price' in doubt);
    });
    return found instanceof Incalculable ? [] : found;
  });
  return { suspects, feeds };
}
