import {
  type ClosingLevel,
  type Day,
  type LevelsPublished,
  type MarkLevel,
  type MarkStatus,
  present,
  type Stamp,
} from '#events';
import { eventOf } from '#ledger';
import { attempt, type Feed, type Mark, Incalculable } from '#methodology';
import type { Entry } from '../catalog/catalog';
import type { Intraday } from '../fold/fold';
import type { Reading } from './reading';
import { intradayOf, timeOf } from './when';

export type CloseStatus = 'closed' | 'provisional' | 'back-calculated';

export interface LevelRow {
  /** The date of a close, or the instant of a mark. */
  readonly time: string;
  readonly index: string;
  /** Null while the index is suspended. */
  readonly level: string | null;
  readonly status: CloseStatus | MarkStatus;
  /** Such as `provisional`, `restated`, `published-live` or `carried-price`. */
  readonly flags: readonly string[];
  /** For a restated level: what was first published, or null if nothing was. */
  readonly publishedLevel?: string | null;
  /** The position of the determination that holds it. Absent if it was calculated for this answer. */
  readonly event?: number;
}

/** Told of each index whose provisional figure lacks an input. */
export type OnIncalculable = (index: string, failure: Incalculable) => void;

function restatement(
  level: string | undefined,
  first: string | undefined,
): Pick<LevelRow, 'publishedLevel'> | undefined {
  return level === first ? undefined : { publishedLevel: first ?? null };
}

function provisionalClose(
  reading: Reading,
  index: string,
  day: Day,
  onIncalculable: OnIncalculable,
): ClosingLevel | undefined {
  if (day < (reading.knowledge.definition(index)?.fact.baseDate ?? '9')) return undefined;
  const { levels, failures } = reading.fold.timeline(reading.position).day(day).close();
  const failure = failures.get(index);
  if (failure) onIncalculable(index, failure);
  return levels.find((level) => level.index === index);
}

export function closeRows(
  reading: Reading,
  indices: readonly string[],
  day: Day,
  onIncalculable: OnIncalculable,
): LevelRow[] {
  const { knowledge } = reading;
  const recorded = reading.determined.levels(day);
  const first = [...recorded.values()].some(({ seal }) => seal.type === 'DayRestated')
    ? reading.firstPublished.levels(day)
    : recorded;
  return indices.flatMap((index): LevelRow | [] => {
    const status = knowledge.isBackCalculated(index, day)
      ? 'back-calculated'
      : knowledge.isClosed(day)
        ? 'closed'
        : 'provisional';
    if (!reading.isRecorded(index, day)) {
      const close = knowledge.calendar.isOpen(day) ? provisionalClose(reading, index, day, onIncalculable) : undefined;
      return close
        ? { time: day, index, level: close.level, status, flags: ['provisional', ...(close.flags ?? [])] }
        : [];
    }
    const close = recorded.get(index);
    if (close === undefined) return [];
    const restated = restatement(close.level, first.get(index)?.level);
    const flags = [...(restated ? ['restated'] : []), ...(close.flags ?? [])];
    return { time: day, index, level: close.level, status, flags, ...restated, event: close.seal.position };
  });
}

/** The marks of one day. Those published live are read; the others, and restated ones, are calculated. */
export class MarkRows {
  private readonly byHorizon = new Map<number, Intraday>();
  private readonly standings = new Map<string, { readonly horizon: number; readonly flags: readonly string[] }>();

  constructor(
    private readonly reading: Reading,
    private readonly day: Day,
    private readonly onIncalculable: OnIncalculable,
  ) {}

  at(indices: readonly string[], stamp: Stamp, live: Entry | undefined): LevelRow[] {
    const { reading, day } = this;
    const { fold } = reading;
    const time = timeOf({ day, stamp });
    const published = live && eventOf<LevelsPublished>(fold.catalog.record(live.position)).levels;
    const isRestated = live && !reading.published && fold.isRestatedSince(live.position, reading.position, day);
    // Indices that share a feed share the mark, so that each level is calculated once.
    const marks = new Map<Feed, Mark>();
    let recalculation: Intraday | undefined;
    const calculate = (index: string, { tradingDay, feed }: Intraday): MarkLevel | undefined => {
      if (!tradingDay.has(index)) return undefined;
      const mark = marks.get(feed) ?? present(marks.set(feed, { stamp, feed }).get(feed));
      const level = attempt(() => tradingDay.index(index).at(mark));
      if (!(level instanceof Incalculable)) return level;
      this.onIncalculable(index, level);
      return undefined;
    };
    return indices.flatMap((index): LevelRow | [] => {
      const first = published?.find((level) => level.index === index);
      const level =
        first && !isRestated
          ? first
          : calculate(index, first ? (recalculation ??= intradayOf(reading, index, day, live)) : this.intraday(index));
      if (level === undefined) return [];
      const restated = first && restatement(level.level, first.level);
      const standing = this.standing(index).flags;
      const flags = first ? [...standing, restated ? 'restated' : 'published-live'] : standing;
      return {
        time,
        index,
        level: level.level ?? null,
        status: level.status,
        flags,
        ...restated,
        ...(first && !restated && { event: live?.position }),
      };
    });
  }

  private intraday(index: string): Intraday {
    const { horizon } = this.standing(index);
    if (!this.byHorizon.has(horizon)) this.byHorizon.set(horizon, intradayOf(this.reading, index, this.day, undefined));
    return present(this.byHorizon.get(horizon));
  }

  /** What holds for all of an index's marks of the day. */
  private standing(index: string): { readonly horizon: number; readonly flags: readonly string[] } {
    const { reading, day } = this;
    if (!this.standings.has(index)) {
      const flags = reading.isRecorded(index, day) ? [] : ['provisional'];
      if (reading.knowledge.isBackCalculated(index, day)) flags.push('back-calculated');
      this.standings.set(index, { horizon: reading.knowledge.horizon(index, day), flags });
    }
    return present(this.standings.get(index));
  }
}
