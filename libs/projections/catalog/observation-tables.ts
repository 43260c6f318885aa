import type { Day, Stamp } from '#events';
import type { DailyValue } from '#methodology';
import type { Connection } from './connection';
import type { Gap } from './gap';
import { numberOfDay, type RecordTable } from './record-table';
import { codeOf } from './schema';

/** The first and last stamp of some ticks, and the position of their pack. */
export interface Span {
  readonly position: number;
  readonly first: Stamp;
  readonly last: Stamp;
}

export interface PackSpan extends Span {
  readonly type: string;
  readonly isLive: boolean;
}

/** Up to this many positions are quicker to go through than a live day's packs. */
const FEW_POSITIONS = 50_000;

/** The ticks of one series in a pack that is not small. */
export interface StoredSegment extends Span {
  readonly lastValue: string;
  readonly lastPosition: number;
}

/** Finds prices, levels and rates by series and day, among those imported up to a position. */
export class ObservationTables {
  constructor(
    private readonly connection: Connection,
    private readonly records: RecordTable,
    private readonly gap: Gap,
  ) {}

  /** The last daily value that comes before a day and position. */
  dailyBefore(series: string, day: Day, position: number, through: number): DailyValue | undefined {
    const sql = `SELECT day, value, position FROM daily WHERE series = ? AND (day, position) < (?, ?) AND position <= ?
      ORDER BY day DESC, position DESC LIMIT 1`;
    const row = this.connection.rows<[Day, string, number]>(sql).get(series, day, position, through);
    return row && { day: row[0], value: row[1], position: row[2] };
  }

  /** The first daily value that comes after a day and position, and not after `to`. */
  dailyAfter(series: string, day: Day, position: number, to: Day, through: number): DailyValue | undefined {
    const sql = `SELECT day, value, position FROM daily WHERE series = ? AND (day, position) > (?, ?) AND day <= ?
      AND position <= ? ORDER BY day, position LIMIT 1`;
    return this.connection.get(sql, series, day, position, to, through);
  }

  /** The daily values of a period that were imported between two positions. */
  dailyIn(series: string, from: Day, to: Day, after: number, through: number): DailyValue[] {
    const sql = `SELECT day, value, position FROM daily WHERE series = ? AND day >= ? AND day <= ? AND position > ?
      AND position <= ? ORDER BY day, position`;
    return this.connection.all(sql, series, from, to, after, through);
  }

  /** The position of a series' first pack of each day in a period. */
  tickDays(series: string, from: Day, to: Day, through: number): { day: Day; position: number }[] {
    const sql =
      'SELECT day, position FROM tick_days WHERE series = ? AND day >= ? AND day <= ? AND position <= ? ORDER BY day';
    return this.connection.all(sql, series, from, to, through);
  }

  /** A day's packs of ticks that were stored between two positions, in that order. */
  packs(day: Day, after: number, through: number): PackSpan[] {
    this.gap.checkDay(day);
    const sql = `SELECT position, lastStamp - duration, lastStamp, type, isLive
      FROM records ${through - after <= FEW_POSITIONS ? 'NOT INDEXED' : 'INDEXED BY records_by_day'}
      WHERE role = ${codeOf('ticks')} AND lastDay = ? AND position > ? AND position <= ? ORDER BY position`;
    return this.connection
      .rows<[number, Stamp, Stamp, number, number]>(sql)
      .all(numberOfDay(day), after, through)
      .map(([position, first, last, type, isLive]) => ({
        position,
        first,
        last,
        type: this.records.nameOf(type),
        isLive: isLive === 1,
      }));
  }

  segments(series: string, day: Day, after: number, through: number): StoredSegment[] {
    const sql = `SELECT position, first, last, lastValue, lastPosition FROM segments WHERE series = ? AND day = ?
      AND position > ? AND position <= ?`;
    return this.connection.all(sql, series, day, after, through);
  }

  lastTickDay(series: string, after: Day, to: Day, through: number): Day | undefined {
    const sql = `SELECT day FROM tick_days WHERE series = ? AND day > ? AND day <= ? AND position <= ?
      ORDER BY day DESC LIMIT 1`;
    return this.connection.value(sql, series, after, to, through);
  }

  firstTickDay(series: string, from: Day, to: Day, through: number): Day | undefined {
    const sql = `SELECT day FROM tick_days WHERE series = ? AND day >= ? AND day <= ? AND position <= ?
      ORDER BY day LIMIT 1`;
    return this.connection.value(sql, series, from, to, through);
  }
}
