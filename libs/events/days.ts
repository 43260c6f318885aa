import { LIMITS } from './limits';

/** A calendar date, `YYYY-MM-DD`. These sort as text. */
export type Day = string;
/** A calendar month, `YYYY-MM`. */
export type Month = string;

/** Bounds that lie before and after every date a fact can carry. */
export const BEGINNING: Day = '1900-01-01';
export const END: Day = '2199-12-31';

const MILLISECONDS_A_DAY = 86_400_000;
const numbers = new Map<Day, number>();
const days = new Map<number, Day>();

/** Days since 1970-01-01. */
export function dayNumber(day: Day): number {
  let number = numbers.get(day);
  if (number === undefined) numbers.set(day, (number = Date.parse(day) / MILLISECONDS_A_DAY));
  return number;
}

export function dayOfNumber(number: number): Day {
  let day = days.get(number);
  if (day === undefined) days.set(number, (day = new Date(number * MILLISECONDS_A_DAY).toISOString().slice(0, 10)));
  return day;
}

export function isDay(text: string): boolean {
  if (text < LIMITS.firstDay || text > LIMITS.lastDay) return false;
  return /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/.test(text) && dayOfNumber(dayNumber(text)) === text;
}

export function addDays(day: Day, count: number): Day {
  return dayOfNumber(dayNumber(day) + count);
}

export function daysBetween(from: Day, to: Day): number {
  return dayNumber(to) - dayNumber(from);
}

/** 1 for Monday to 7 for Sunday. */
export function weekday(day: Day): number {
  return ((((dayNumber(day) + 3) % 7) + 7) % 7) + 1;
}

export function monthOf(day: Day): Month {
  return day.slice(0, 7);
}

export function shiftMonth(month: Month, count: number): Month {
  const months = Number(month.slice(0, 4)) * 12 + Number(month.slice(5)) - 1 + count;
  return `${Math.floor(months / 12)}-${String((months % 12) + 1).padStart(2, '0')}`;
}

/** The same day of the month `count` months on, clipped to that month's end. */
export function addMonths(day: Day, count: number): Day {
  const month = shiftMonth(monthOf(day), count);
  return earlier(`${month}${day.slice(7)}`, addDays(`${shiftMonth(month, 1)}-01`, -1));
}

export function earlier(a: Day, b: Day): Day {
  return a < b ? a : b;
}

export function later(a: Day, b: Day): Day {
  return a > b ? a : b;
}

/** Orders by UTF-16 code unit, so that no locale has a say. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
