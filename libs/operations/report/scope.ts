import { type Day, earlier, later } from '#events';
import type { IndexDay } from '#methodology';
import { calculationAt, closeRows, type LevelRow, Reading } from '#projections';

/** The period and the position that every table of a report is read from. */
export class Scope {
  /** For the lists of what happened, which leave nothing out even if the figures are those first published. */
  readonly official: Reading;
  readonly indices: readonly string[];
  /** The closed days of the period. */
  readonly days: readonly Day[];
  /** Their recorded closes, by day. */
  readonly closes: readonly LevelRow[];

  constructor(
    readonly reading: Reading,
    readonly from: Day,
    readonly to: Day,
  ) {
    const { fold, head, knowledge, determinations } = reading;
    this.official = reading.published ? new Reading(fold, head) : reading;
    this.days = determinations.days(from, to);
    const everPublished = reading.published ? this.days.flatMap((day) => [...determinations.levels(day).keys()]) : [];
    this.indices = [...new Set([...knowledge.definitions.map(({ fact }) => fact.index), ...everPublished])];
    this.closes = this.days.flatMap((day) => this.closesOf(day));
  }

  has(day: Day): boolean {
    return day >= this.from && day <= this.to;
  }

  closesOf(day: Day): LevelRow[] {
    const recorded = this.indices.filter((index) => this.reading.isRecorded(index, day));
    return closeRows(this.reading, recorded, day, () => undefined);
  }

  /** The calculation behind a close. */
  calculation({ index, time }: LevelRow): IndexDay {
    return calculationAt(this.reading, index, { day: time }).indexDay;
  }

  /** The trading days of the period on which the ledger had begun, as far as it knows anything. */
  tradingDays(): Day[] {
    const { knowledge, lastActiveDay, fold, position } = this.official;
    const last = later(lastActiveDay, fold.catalog.lastEntry('mark', position)?.lastDay ?? '');
    const [from, to] = [later(this.from, knowledge.firstDay), earlier(this.to, last)];
    return from > to ? [] : [...knowledge.calendar.days(from, to)];
  }
}
