import {
  type Day,
  earlier,
  END,
  type Fact,
  type FactCorrected,
  type Moment,
  type Observation,
  readObservation,
  seriesOf,
  type Stamp,
} from '#events';
import type { Compensation } from '../known/visibility';
import type { Connection } from './connection';

export type Shelf = 'daily' | 'ticks';

/** A compensating event, without its facts. `origin` is the position of the first version of the fact that it is about. */
export interface Amendment extends Compensation {
  readonly origin: number;
}

/** A price, level or rate that a correction put in place. A figure of a whole day has the stamp 0. */
export interface CorrectedValue extends Amendment {
  readonly day: Day;
  readonly stamp: Stamp;
  readonly value: string;
}

/** From one instant to another, both included. */
export type Stretch = readonly [from: Moment, to: Moment];
export type Order = 'oldest first' | 'latest first';

export const shelfOf = ({ stamp }: Pick<Observation, 'stamp'>): Shelf => (stamp === undefined ? 'daily' : 'ticks');

export const shelvedSeries = (shelf: Shelf, series: string): string => `${shelf} ${series}`;

export const shelvedSeriesOf = (observation: Observation): string =>
  shelvedSeries(shelfOf(observation), seriesOf(observation.type, observation.name));

const AMENDMENT = 'position, madeAt, origin, treatment';

interface Earlier {
  readonly isOfPrices: number;
  readonly allFrom: Day;
}

/**
 * A row for each compensating event, so that no process has to read them all: one correction may have 250,000.
 * `isOfPrices` says that it and the earlier ones of its fact hold only prices, levels or rates. `ownFrom` is the
 * first day of such a value in it, and `allFrom` the first in any of them.
 */
export class ChangeTable {
  constructor(private readonly connection: Connection) {}

  add({ origin: given, treatment, was, fact, withdraws }: FactCorrected, position: number, madeAt: number): void {
    const origin = given ?? position;
    const sql = 'SELECT isOfPrices, allFrom FROM changes WHERE origin = ? ORDER BY position DESC LIMIT 1';
    const before = this.connection.get<Earlier>(sql, origin);
    const [old, put] = [readObservation(was), readObservation(fact)];
    const isPrice = (stated: Fact | undefined, read: Observation | undefined): boolean => !stated || read !== undefined;
    const isOfPrices = isPrice(was, old) && isPrice(fact, put) && before?.isOfPrices !== 0;
    const ownFrom = earlier(old?.day ?? END, put?.day ?? END);
    this.connection.statement('INSERT INTO changes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)').run(
      position,
      madeAt,
      origin,
      treatment,
      Number(isOfPrices),
      ownFrom,
      earlier(ownFrom, before?.allFrom ?? END),
      withdraws,
      put && shelvedSeriesOf(put),
      put?.day,
      put?.stamp ?? 0,
      // A replaced trade keeps the place of the original among equal stamps.
      put?.stamp === undefined ? 0 : origin,
      put?.value,
    );
  }

  /** The position of the last one, or 0. */
  last(through: number): number {
    return this.connection.value('SELECT max(position) FROM changes WHERE position <= ?', through) ?? 0;
  }

  between(after: number, through: number): Amendment[] {
    const sql = `SELECT ${AMENDMENT} FROM changes WHERE position > ? AND position <= ? ORDER BY position`;
    return this.connection.all(sql, after, through);
  }

  /** Those that are not of prices alone. */
  ofReferences(after: number, through: number): Amendment[] {
    const sql = `SELECT ${AMENDMENT} FROM changes INDEXED BY changes_of_references
      WHERE NOT isOfPrices AND position > ? AND position <= ? ORDER BY position`;
    return this.connection.all(sql, after, through);
  }

  /** The first day of the prices that those between two positions replace or put in place, or that they ever had. */
  firstPricedDay(after: number, through: number, versions: 'own' | 'all'): Day {
    const sql = `SELECT min(${versions}From) FROM changes WHERE position > ? AND position <= ?`;
    return this.connection.value(sql, after, through) ?? END;
  }

  /** Those between two positions, of the facts first stored from `low` to `high`. Each fact's are in order. */
  ofOrigins(low: number, high: number, after: number, through: number, limit = -1): Amendment[] {
    const sql = `SELECT ${AMENDMENT} FROM changes INDEXED BY changes_by_origin
      WHERE origin BETWEEN ? AND ? AND position > ? AND position <= ? ORDER BY origin, position LIMIT ${limit}`;
    return this.connection.all(sql, low, high, after, through);
  }

  /** Whether any puts a value in a series, between two days. */
  addsTo(series: string, from: Day, to: Day, through: number): boolean {
    const sql = `SELECT 1 FROM changes INDEXED BY changes_by_series
      WHERE series = ? AND day BETWEEN ? AND ? AND position <= ? LIMIT 1`;
    return this.connection.value(sql, series, from, to, through) !== undefined;
  }

  /** Nothing may be written until they have been gone through. */
  valuesIn(series: string, [from, to]: Stretch, order: Order, through: number): Iterable<CorrectedValue> {
    const columns = ['day', 'stamp', 'rank', 'position'].map(
      (column) => `${column} ${order === 'oldest first' ? 'ASC' : 'DESC'}`,
    );
    const sql = `SELECT ${AMENDMENT}, day, stamp, value FROM changes INDEXED BY changes_by_series
      WHERE series = ? AND (day, stamp) >= (?, ?) AND (day, stamp) <= (?, ?) AND position <= ? ORDER BY ${columns.join()}`;
    return this.connection
      .statement<CorrectedValue>(sql)
      .iterate(series, from.day, from.stamp, to.day, to.stamp, through);
  }

  /** The stamps of the ticks that they put on a day. */
  stampsOn(day: Day, through: number, limit = -1): Stamp[] {
    const sql = `SELECT stamp FROM changes INDEXED BY changes_by_day
      WHERE series NOT NULL AND day = ? AND rank > 0 AND position <= ? LIMIT ${limit}`;
    return this.connection.values(sql, day, through);
  }

  /** The last day of a value that still stands, other than those of some types. */
  lastStandingDay(exceptTypes: readonly string[], through: number): Day | undefined {
    const sql = `SELECT day FROM changes c INDEXED BY changes_by_day WHERE series NOT NULL AND position <= ?
      ${exceptTypes.map(() => 'AND series NOT GLOB ?').join(' ')}
      AND NOT EXISTS (SELECT 1 FROM changes WHERE origin = c.origin AND position > c.position AND position <= ?)
      ORDER BY day DESC LIMIT 1`;
    const patterns = exceptTypes.map((type) => `????? ${type}:*`);
    return this.connection.value(sql, through, ...patterns, through);
  }

  /** For each import that was cancelled whole, in order: the last of its cancellations. */
  lastWithdrawals(through: number): number[] {
    const sql = `SELECT max(position) FROM changes INDEXED BY withdrawals WHERE withdraws NOT NULL AND position <= ?
      GROUP BY withdraws ORDER BY min(position)`;
    return this.connection.values(sql, through);
  }
}
