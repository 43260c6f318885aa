import { DateTime, IANAZone } from 'luxon';
import { type Day, dayNumber, dayOfNumber, isDay } from './days';

/** Nanoseconds since the start of a Paris day. A whole number, exact in a JavaScript number. */
export type Stamp = number;

/** An instant, as the Paris day it falls on and the time elapsed in that day. */
export interface Moment {
  readonly day: Day;
  readonly stamp: Stamp;
}

export const MILLISECOND: Stamp = 1_000_000;
export const SECOND: Stamp = 1_000 * MILLISECOND;
/** Later than any stamp, also on the 25-hour day of a clock change. */
export const END_OF_DAY: Stamp = 26 * 3_600 * SECOND;

const DAY_MS = 86_400_000;
const PARIS = 'Europe/Paris';
const starts = new Map<number, number>();

function startOfDayNumber(number: number): number {
  let start = starts.get(number);
  if (start === undefined) {
    const utcMidnight = number * DAY_MS;
    // Two hours before midnight UTC is midnight in Paris, or an hour short of it: its clocks never change in between.
    start = utcMidnight - IANAZone.create(PARIS).offset(utcMidnight - 7_200_000) * 60_000;
    starts.set(number, start);
  }
  return start;
}

/** Milliseconds since 1970 at which the day starts in Paris. */
export function startOfDay(day: Day): number {
  return startOfDayNumber(dayNumber(day));
}

/** The stamp of a wall-clock time on a day without a clock change, which every weekday is. */
export function clockTime(hours: number, minutes: number, seconds = 0): Stamp {
  return ((hours * 60 + minutes) * 60 + seconds) * SECOND;
}

let lastDay = { day: '', start: 0, end: 0 };

export function momentOfEpoch(milliseconds: number, nanoseconds = 0): Moment {
  if (milliseconds < lastDay.start || milliseconds >= lastDay.end) {
    let number = Math.floor(milliseconds / DAY_MS) + 1;
    if (milliseconds < startOfDayNumber(number)) number -= 1;
    lastDay = { day: dayOfNumber(number), start: startOfDayNumber(number), end: startOfDayNumber(number + 1) };
  }
  return { day: lastDay.day, stamp: (milliseconds - lastDay.start) * MILLISECOND + nanoseconds };
}

export function epochOf({ day, stamp }: Moment): number {
  return startOfDay(day) + Math.floor(stamp / MILLISECOND);
}

const INSTANT = /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?(Z|[+-](0\d|1[0-4])(:?[0-5]\d)?)$/;
let lastDate = { text: '?', midnight: 0 };

/** Reads an ISO 8601 instant with an offset. Hand-written, since it runs once for every trade imported. */
export function parseInstant(text: string): Moment | undefined {
  if (!INSTANT.test(text)) return undefined;
  if (!text.startsWith(lastDate.text)) {
    const date = text.slice(0, 10);
    if (!isDay(date)) return undefined;
    lastDate = { text: date, midnight: dayNumber(date) * DAY_MS };
  }
  const digit = (at: number): number => text.charCodeAt(at) - 48;
  const pair = (at: number): number => digit(at) * 10 + digit(at + 1);
  let seconds = pair(11) * 3_600 + pair(14) * 60;
  let nanoseconds = 0;
  let at = 16;
  if (text[at] === ':') {
    seconds += pair(17);
    at = 19;
  }
  if (text[at] === '.') {
    for (let scale = 1e8; digit(++at) >= 0 && digit(at) <= 9; scale /= 10) nanoseconds += digit(at) * scale;
  }
  if (text[at] !== 'Z') {
    const offset = pair(at + 1) * 3_600 + (text.length > at + 3 ? pair(text.length - 2) * 60 : 0);
    seconds += text[at] === '-' ? offset : -offset;
  }
  const milliseconds = lastDate.midnight + seconds * 1_000 + Math.floor(nanoseconds / MILLISECOND);
  return momentOfEpoch(milliseconds, nanoseconds % MILLISECOND);
}

/** Reads a time as people type it: Paris time unless it has an offset, and a space may stand for the `T`. */
export function parseTypedTime(text: string): Moment | undefined {
  const iso = text.trim().replace(' ', 'T');
  const asUtc = parseInstant(`${iso}Z`);
  if (asUtc === undefined) return parseInstant(iso);
  const local = DateTime.fromISO(iso, { zone: PARIS, locale: 'en' });
  return momentOfEpoch(local.toMillis(), asUtc.stamp % MILLISECOND);
}

/** Paris time with its offset, such as `2021-03-22T09:00:15+01:00`, with a fraction only where there is one. */
export function formatMoment(moment: Moment): string {
  const number = dayNumber(moment.day);
  const epoch = epochOf(moment);
  const clocksChange = startOfDayNumber(number + 1) - startOfDayNumber(number) !== DAY_MS;
  const offset = clocksChange
    ? IANAZone.create(PARIS).offset(epoch) * 60_000
    : number * DAY_MS - startOfDayNumber(number);
  const fraction = String(moment.stamp % SECOND)
    .padStart(9, '0')
    .replace(/(000)+$/, '');
  const wallClock = new Date(epoch + offset).toISOString().slice(0, 19);
  return `${wallClock}${fraction && `.${fraction}`}+0${offset / 3_600_000}:00`;
}
