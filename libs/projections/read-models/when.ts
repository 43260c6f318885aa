import { type Day, formatMoment, isDay, parseTypedTime, quoted, Refusal, type Stamp } from '#events';
import { discontinuedBy, type IndexDay, kindOf, type Mark, markAtOrBefore } from '#methodology';
import { DayMarks } from '../fold/day-marks';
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
  const knowledge = reading.fold.knowledge(reading.positionFor(index, day));
  const { calendar } = knowledge;
  if (moment === undefined && !calendar.isOpen(day)) {
    throw new Refusal('not-found', `${day} is not a trading day. The one before it is ${calendar.previous(day)}.`);
  }
  const { opens, lastMark, lastTrade } = kindOf(fact).hours ?? calendar.hours(day);
  let when: When = { day };
  if (moment && (!calendar.isOpen(day) || moment.stamp < opens)) when = { day: calendar.previous(day) };
  else if (moment && moment.stamp <= lastTrade) when = { day, stamp: Math.min(markAtOrBefore(moment.stamp), lastMark) };
  if (when.day < fact.baseDate)
    throw new Refusal('not-found', `${index} starts on ${fact.baseDate}, so it has no level at ${at}.`);
  const end = discontinuedBy(knowledge.market(), index, when.day);
  // What went out live before the end was recorded stays readable.
  const wasLive = end && when.stamp !== undefined && reading.fold.catalog.liveMarkAt(day, when.stamp, reading.position);
  if (end && !wasLive)
    throw new Refusal('not-found', `${index} was discontinued after the close of ${end}, so it has no level at ${at}.`);
  return when;
}

/** The calculation behind a figure. */
export function calculationAt(
  reading: Reading,
  index: string,
  { day, stamp }: When,
): { indexDay: IndexDay; mark?: Mark } {
  if (stamp === undefined)
    return { indexDay: reading.fold.timeline(reading.positionFor(index, day)).day(day).index(index) };
  const { fold, position } = reading;
  const live = fold.catalog.liveMarkAt(day, stamp, position);
  const wasPublished = live && new DayMarks(fold, position, day).at(stamp, live).published(index);
  const asPublished = wasPublished && new DayMarks(fold, reading.published ? live.position : position, day).live(live);
  const { tradingDay, feed } =
    asPublished ?? new DayMarks(fold, reading.positionFor(index, day), day).calculated(index);
  return { indexDay: tradingDay.index(index), mark: { stamp, feed } };
}
