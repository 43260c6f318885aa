import { Injectable } from '@nestjs/common';
import { BEGINNING, type Day, earlier, later, Refusal } from '#events';
import { kindOf, MARK_INTERVAL } from '#methodology';
import { closeRows, type LevelRow, MarkRows, type OnIncalculable } from './level-rows';
import { type Answer, type AsOf, checkPeriod, type Period, type Reading, Readings } from './reading';
import { type IndexAt, resolveWhen, timeOf, type When } from './when';

export interface HistoryQuery extends AsOf, Period {
  readonly indices: readonly string[];
  /** The 15 s levels, not the closes. Without a period, those of the last day. */
  readonly intraday?: boolean;
  /** Stop at the end of the day on which there are this many rows, for a caller that pages. */
  readonly enoughRows?: number;
}

export interface History extends Answer {
  readonly rows: readonly LevelRow[];
  /** Why provisional levels are missing, if any are. */
  readonly notes: readonly string[];
}

export type Level = Answer & LevelRow;

/** Indices × days in one intraday history: about a million rows. */
export const INTRADAY_INDEX_DAYS = 400;

export function levelRowAt(reading: Reading, index: string, when: When): LevelRow {
  const { day, stamp } = when;
  const refuse: OnIncalculable = (_, failure) => {
    throw failure;
  };
  const [row] =
    stamp === undefined
      ? closeRows(reading, [index], day, refuse)
      : new MarkRows(reading, day, refuse).at(
          [index],
          stamp,
          reading.fold.catalog.liveMarkAt(day, stamp, reading.position),
        );
  if (row) return row;
  throw new Refusal(
    'not-found',
    `${index} has no level at ${timeOf(when)}: it had not started or opened, or its contract had not traded.`,
  );
}

function markRowsOfDay(
  reading: Reading,
  indices: readonly string[],
  day: Day,
  onIncalculable: OnIncalculable,
): LevelRow[] {
  const live = new Map(
    reading.fold.catalog.entriesOfDay('mark', day, reading.position).map((entry) => [entry.lastStamp ?? 0, entry]),
  );
  const hours = indices.map(
    (index) => kindOf(reading.definition(index).fact).hours ?? reading.knowledge.calendar.hours(day),
  );
  // A day that is being published live has reached only as far as its last mark.
  const reached = live.size > 0 && !reading.knowledge.isClosed(day) ? Math.max(...live.keys()) : Infinity;
  const last = Math.min(reached, Math.max(...hours.map(({ lastMark }) => lastMark)));
  const marks = new MarkRows(reading, day, onIncalculable);
  const rows: LevelRow[] = [];
  for (let stamp = Math.min(...hours.map(({ opens }) => opens)); stamp <= last; stamp += MARK_INTERVAL)
    rows.push(...marks.at(indices, stamp, live.get(stamp)));
  return rows;
}

function daysOf(reading: Reading, { from, to, intraday }: HistoryQuery, indices: readonly string[]): Day[] {
  const { calendar, lastClosed } = reading.knowledge;
  const first = indices.map((index) => reading.definition(index).fact.baseDate).reduce(earlier);
  const wantsOpenDays =
    to !== undefined || intraday || lastClosed === undefined || later(from ?? '', first) > lastClosed;
  const last = wantsOpenDays ? earlier(to ?? '9', reading.lastActiveDay) : lastClosed;
  if (last === '') return [];
  const start = from ?? (intraday ? calendar.onOrBefore(last) : BEGINNING);
  return [
    ...new Set([...calendar.days(later(start, first), last), ...reading.determinations.days(start, last)]),
  ].sort();
}

@Injectable()
export class LevelProjection {
  constructor(private readonly readings: Readings) {}

  level(query: IndexAt): Promise<Level> {
    return this.readings.answer(query, (reading) => levelRowAt(reading, query.index, resolveWhen(reading, query)));
  }

  history(query: HistoryQuery): Promise<History> {
    return this.readings.answer(query, (reading) => {
      checkPeriod(query);
      const indices = [...new Set(query.indices)];
      if (indices.length === 0) throw new Refusal('usage', 'Name at least one index.');
      const days = daysOf(reading, query, indices);
      if (query.intraday && days.length * indices.length > INTRADAY_INDEX_DAYS) {
        throw new Refusal(
          'usage',
          `Indices × days is ${days.length * indices.length}, and the limit for 15 s levels is ${INTRADAY_INDEX_DAYS}. Ask for a shorter period.`,
        );
      }
      const notes = new Map<string, string>();
      const rows: LevelRow[] = [];
      for (const day of days) {
        if (rows.length >= (query.enoughRows ?? Infinity)) break;
        const ofDay = (query.intraday ? markRowsOfDay : closeRows)(reading, indices, day, (index, { message }) => {
          if (!notes.has(index)) notes.set(index, `${index} has no provisional level from ${day}. ${message}`);
        });
        for (const row of ofDay) rows.push(row);
      }
      return { rows, notes: [...notes.values()] };
    });
  }
}
