import { type ClosingLevel, type Day, type MarkStatus, present, type Stamp } from '#events';
import { Incalculable } from '#methodology';
import type { Entry } from '../catalog/catalog';
import { DayMarks, type MarkLevels } from '../fold/day-marks';
import type { Reading } from './reading';
import { timeOf } from './when';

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
  const recorded = reading.determinations.levels(day);
  const first = [...recorded.values()].some(({ entry }) => entry.type === 'DayRestated')
    ? reading.firstPublished.levels(day)
    : recorded;
  return indices.flatMap((index): LevelRow | [] => {
    const status = knowledge.isBackCalculated(index, day)
      ? 'back-calculated'
      : knowledge.isRecorded(index, day)
        ? 'closed'
        : 'provisional';
    const deferred = knowledge.visibility.wasDeferred(day, index) ? ['deferred'] : [];
    if (!reading.isRecorded(index, day)) {
      const close = knowledge.calendar.isOpen(day) ? provisionalClose(reading, index, day, onIncalculable) : undefined;
      return close
        ? { time: day, index, level: close.level, status, flags: ['provisional', ...deferred, ...(close.flags ?? [])] }
        : [];
    }
    const close = recorded.get(index);
    if (close === undefined) return [];
    const restated = restatement(close.level, first.get(index)?.level);
    const flags = [...(restated ? ['restated'] : []), ...deferred, ...(close.flags ?? [])];
    return { time: day, index, level: close.level, status, flags, ...restated, event: close.entry.position };
  });
}

/** What holds for all of an index's marks of a day. */
interface Standing {
  readonly marks: DayMarks;
  readonly flags: readonly string[];
}

/** The marks of one day, as rows. */
export class MarkRows {
  private readonly byPosition = new Map<number, DayMarks>();
  private readonly standings = new Map<string, Standing>();

  constructor(
    private readonly reading: Reading,
    private readonly day: Day,
    private readonly onIncalculable: OnIncalculable,
  ) {}

  at(indices: readonly string[], stamp: Stamp, live: Entry | undefined): LevelRow[] {
    const time = timeOf({ day: this.day, stamp });
    const opened = new Map<DayMarks, MarkLevels>();
    return indices.flatMap((index): LevelRow | [] => {
      const { marks, flags: standing } = this.standing(index);
      const levels = opened.get(marks) ?? present(opened.set(marks, marks.at(stamp, live)).get(marks));
      const first = levels.published(index);
      const level = (this.reading.published && first) || levels.official(index);
      if (level instanceof Incalculable) this.onIncalculable(index, level);
      if (level === undefined || level instanceof Incalculable) return [];
      const { status, flags: own = [] } = level;
      if (first === undefined) return { time, index, level: level.level ?? null, status, flags: standing.concat(own) };
      const restated = restatement(level.level, first.level);
      const flags = standing.concat(restated ? 'restated' : 'published-live', own);
      return { time, index, level: level.level ?? null, status, flags, ...(restated ?? { event: live?.position }) };
    });
  }

  private standing(index: string): Standing {
    const { reading, day, byPosition } = this;
    if (!this.standings.has(index)) {
      const flags = reading.isRecorded(index, day) ? [] : ['provisional'];
      if (reading.knowledge.isBackCalculated(index, day)) flags.push('back-calculated');
      const position = reading.positionFor(index, day);
      if (!byPosition.has(position)) byPosition.set(position, new DayMarks(reading.fold, position, day));
      this.standings.set(index, { marks: present(byPosition.get(position)), flags });
    }
    return present(this.standings.get(index));
  }
}
