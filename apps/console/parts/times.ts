export const DAY_PATTERN = '\\d{4}-\\d\\d-\\d\\d';
export const TIME_PATTERN = `\\s*${DAY_PATTERN}([ T]\\d\\d:\\d\\d(:\\d\\d)?)?\\s*`;

const DAY_SECONDS = 86_400;
/** Swedish is the locale that writes dates as ISO 8601 does. */
const PARIS = new Intl.DateTimeFormat('sv-SE', { timeZone: 'Europe/Paris', dateStyle: 'short', timeStyle: 'medium' });

export function isDay(time: string): boolean {
  return time.length === 10;
}

export function dayOf(time: string): string {
  return time.slice(0, 10);
}

/** A date, or the Paris wall-clock time of a mark. */
export function wallClock(time: string): string {
  return time.slice(0, 19);
}

/** Of a mark, or of any other instant, in Paris. */
export function timeOfDay(instant: string): string {
  return businessTime(instant).slice(11, 19);
}

export function recordedTime(instant: string): string {
  const epoch = Date.parse(instant);
  return Number.isNaN(epoch) ? instant : PARIS.format(epoch);
}

/** A fact's instant may come with any offset. A date, or a time without one, is in Paris already. */
export function businessTime(time: string): string {
  return /T.*[Z+-]/.test(time) ? recordedTime(time) : time.replace('T', ' ');
}

/** An instant as a user types it: in Paris time, with any fraction of a second that it has. */
export function parisText(instant: string): string {
  const [fraction = ''] = /\.\d+/.exec(instant) ?? [];
  return /T.*[Z+-]/.test(instant) ? recordedTime(instant.replace(fraction, '')) + fraction : instant;
}

/** Gives a typed Paris time its offset: the first, in the hour that occurs twice. Any other text stays as it is. */
export function instantOf(text: string): string {
  const [, day, minute, second = ':00', fraction = ''] = /^(\S{10})[ T](\d\d:\d\d)(:\d\d)?(\.\d+)?$/.exec(text) ?? [];
  const offset = ['+02:00', '+01:00'].find(
    (each) => recordedTime(`${day}T${minute}${second}${each}`) === `${day} ${minute}${second}`,
  );
  return offset ? `${day}T${minute}${second}${fraction}${offset}` : text;
}

/** A date stands for its close, which comes after all its marks. */
export function isAtOrBefore(time: string, limit: string): boolean {
  const order = (each: string): string => (isDay(each) ? `${each}T24` : wallClock(each));
  return order(time) <= order(limit);
}

/** The end of a date gives the last close by then, where the date itself would be refused on a holiday. */
export function inForceAt(at: string): string {
  return isDay(at) ? `${at}T23:59:59` : at;
}

/** A place on a time axis: Paris wall-clock time taken as UTC, so that the browser's zone plays no part. */
export function secondsOf(time: string): number {
  return Date.parse(isDay(time) ? time : `${wallClock(time)}Z`) / 1_000;
}

export function timeOfSeconds(seconds: number): string {
  return Number.isFinite(seconds) ? wallClock(new Date(seconds * 1_000).toISOString()) : '';
}

/** In the largest unit that says something, such as "40 s" or "12 min". */
export function elapsed(since: string, now: string): string {
  const seconds = Math.max(0, Math.floor((Date.parse(now) - Date.parse(since)) / 1_000));
  const minutes = Math.floor(seconds / 60);
  if (minutes < 2) return `${seconds} s`;
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h`;
}

export function daysBefore(time: string, days: number): string {
  return dayOf(timeOfSeconds(secondsOf(dayOf(time)) - days * DAY_SECONDS));
}
