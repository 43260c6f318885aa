import { type Day, formatMoment, isDay, parseTypedTime, quoted, Refusal, type Stamp } from '#events';
import { type IndexDay, kindOf, type Mark, markAtOrBefore } from '#methodology';
import type { Entry } from '../catalog/catalog';
import type { Intraday } from '../fold/fold';
import type { AsOf, Reading } from './reading';

export interface IndexAt extends AsOf {
  readonly index: string;
  /** A date, for its close; or a time, in Paris unless it has an offset, for the level then in force. */
  readonly at: string;
}

/** A close, or with a stamp a 15 s mark. */
export interface When {
  readonly day: Day;
  readonly stamp?: Stamp;
}

export function timeOf({ day, stamp }: When): string {
  return stamp === undefined ? day : formatMoment({ day, stamp });
}

/** A time stands for the last mark at or before it; outside the session, for the last close. */
export function resolveWhen(reading: Reading, { index, at }: IndexAt): When {
  const { fact } = reading.definition(index);
  const moment = isDay(at) ? undefined : parseTypedTime(at);
  if (moment === undefined && !isDay(at)) {
    throw new Refusal(
      'usage',
      `${quoted(at)} is neither a date nor a time. Write, say, 2024-03-22 or 2024-03-22T10:15:00.`,
    );
  }
  const day = moment?.day ?? at;
  reading.checkReachable(day);
  const { calendar } = reading.fold.knowledge(reading.positionFor(index, day));
  if (moment === undefined && !calendar.isOpen(day)) {
    throw new Refusal('not-found', `${day} is not a trading day. The one before it is ${calendar.previous(day)}.`);
  }
  const { opens, lastMark, lastTrade } = kindOf(fact).hours ?? calendar.hours(day);
  let when: When = { day };
  if (moment && (!calendar.isOpen(day) || moment.stamp < opens)) when = { day: calendar.previous(day) };
  else if (moment && moment.stamp <= lastTrade) when = { day, stamp: Math.min(markAtOrBefore(moment.stamp), lastMark) };
  if (when.day < fact.baseDate)
    throw new Refusal('not-found', `${index} starts on ${fact.baseDate}, so it has no level at ${at}.`);
  return when;
}

export function liveMarkAt({ fold, position }: Reading, day: Day, stamp: Stamp): Entry | undefined {
  return fold.catalog.get(
    "SELECT * FROM records WHERE role = 'mark' AND lastDay = ? AND lastStamp = ? AND position <= ?",
    day,
    stamp,
    position,
  );
}

/** What an index's marks of a day are calculated from: the facts before the live mark, if there is one, or else the day's. */
export function intradayOf(reading: Reading, index: string, day: Day, live: Entry | undefined): Intraday {
  const { fold } = reading;
  const asPublished =
    live && fold.liveMark(reading.published ? live.position : reading.position, day, live.position - 1);
  if (asPublished?.tradingDay.has(index)) return asPublished;
  const position = reading.positionFor(index, day);
  return fold.intraday(position, day, fold.knowledge(position).horizon(index, day));
}

/** The calculation behind a figure. */
export function calculationAt(
  reading: Reading,
  index: string,
  { day, stamp }: When,
): { indexDay: IndexDay; mark?: Mark } {
  if (stamp === undefined)
    return { indexDay: reading.fold.timeline(reading.positionFor(index, day)).day(day).index(index) };
  const live = liveMarkAt(reading, day, stamp);
  const { tradingDay, feed } = intradayOf(
    reading,
    index,
    day,
    live && wasPublished(reading, live, index) ? live : undefined,
  );
  return { indexDay: tradingDay.index(index), mark: { stamp, feed } };
}

function wasPublished({ fold }: Reading, live: Entry, index: string): boolean {
  return (
    fold.catalog.get('SELECT 1 FROM mentions WHERE stream = ? AND position = ?', `index-${index}`, live.position) !==
    undefined
  );
}
