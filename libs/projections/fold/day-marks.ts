import { type Day, type LevelsPublished, type MarkLevel, present, type Stamp } from '#events';
import { eventOf } from '#ledger';
import { attempt, type Feed, type Incalculable, type Mark, type TradingDay } from '#methodology';
import type { Entry } from '../catalog/catalog';
import { type Cutoff, cutoffAt } from '../known/chronicle';
import type { Fold } from './fold';
import { settingOf } from './setting';
import type { Timeline } from './timeline';

/** A trading day together with the ticks that its marks may see. */
export interface Intraday {
  readonly timeline: Timeline;
  readonly tradingDay: TradingDay;
  readonly feed: Feed;
}

/** The levels of one mark. */
export interface MarkLevels {
  published(index: string): MarkLevel | undefined;
  official(index: string): MarkLevel | Incalculable | undefined;
}

/** The marks of one day in one version of history: the one known at a position, or one that is only supposed. */
export class DayMarks {
  private readonly byCutoff = new Map<Cutoff, Intraday>();
  private own: Timeline | undefined;

  constructor(
    private readonly fold: Fold,
    private readonly position: number,
    private readonly day: Day,
    private readonly supposed?: Timeline,
  ) {}

  /** What the live mark that follows a position is calculated from. */
  static next(fold: Fold, position: number, day: Day): Intraday {
    const marks = new DayMarks(fold, position, day);
    marks.own = fold.publishing(settingOf(fold, position, day));
    return marks.calculated();
  }

  /** What an index's marks are calculated from where none was published live. */
  calculated(index?: string): Intraday {
    const { fold, position, day, timeline } = this;
    const knowledge = this.supposed?.knowledge ?? fold.knowledge(position);
    const { visibility } = knowledge;
    const cutoff = visibility.cutoff(day, index);
    let intraday = this.byCutoff.get(cutoff);
    if (intraday === undefined) {
      const view = visibility.view(cutoff, visibility.widenedTo(day, 'mark'));
      intraday = { timeline, tradingDay: timeline.marksOf(day), feed: knowledge.feed(view, day, false) };
      this.byCutoff.set(cutoff, intraday);
    }
    return intraday;
  }

  isRestated(live: Entry): boolean {
    return this.timeline.knowledge.visibility.isRestatedSince(cutoffAt(live.position), this.day);
  }

  /** What a mark that was published live is calculated from: what it saw then, and the restatements since. */
  live(live: Entry): Intraday {
    const { fold, day } = this;
    if (!this.isRestated(live)) return DayMarks.next(fold, live.position - 1, day);
    return this.recalculated(live);
  }

  /** Likewise, through this history's own timeline even if no restatement reaches the mark. */
  recalculated(live: Entry): Intraday {
    const { day } = this;
    const [cutoff, setting] = [cutoffAt(live.position - 1), settingOf(this.fold, live.position - 1, day)];
    const seenBy = this.timeline.knowledge.visibility.seenByMark(setting, day);
    const timeline = seenBy === undefined ? this.timeline : this.timeline.seenBy(seenBy);
    const { visibility } = timeline.knowledge;
    const view = visibility.view(cutoff, visibility.widenedTo(day, 'mark'));
    return { timeline, tradingDay: timeline.marksOf(day, setting), feed: timeline.knowledge.feed(view, day, true) };
  }

  /** Those published live are read; the others, and those that a restatement can reach, are calculated. */
  at(stamp: Stamp, live: Entry | undefined): MarkLevels {
    const levels = live ? eventOf<LevelsPublished>(this.fold.catalog.record(live.position)).levels : [];
    const isRestated = live !== undefined && this.isRestated(live);
    // Indices that share a feed share the mark, so that each level is calculated once.
    const marks = new Map<Feed, Mark>();
    let recalculation: Intraday | undefined;
    const published = (index: string): MarkLevel | undefined => levels.find((level) => level.index === index);
    const official: MarkLevels['official'] = (index) => {
      const first = published(index);
      if (first && !isRestated) return first;
      const { tradingDay, feed } = first
        ? (recalculation ??= this.recalculated(present(live)))
        : this.calculated(index);
      const mark = marks.get(feed) ?? present(marks.set(feed, { stamp, feed }).get(feed));
      return tradingDay.has(index) ? attempt(() => tradingDay.index(index).at(mark)) : undefined;
    };
    return { published, official };
  }

  private get timeline(): Timeline {
    return (this.own ??= this.supposed ?? this.fold.timeline(settingOf(this.fold, this.position, this.day)));
  }
}
