import { remembered } from './remembered';

// Days are YYYY-MM-DD and times are HH:MM:SS in Paris, so both compare as text.

const DAY = 86_400_000;
/** Those of 2024 and the first half of 2025. TARGET has the same. */
const HOLIDAYS = [
  ...['2024-01-01', '2024-03-29', '2024-04-01', '2024-05-01', '2024-12-25', '2024-12-26'],
  ...['2025-01-01', '2025-04-18', '2025-04-21', '2025-05-01'],
];

const weekday = (day: string) => new Date(day).getUTCDay();
const isOpen = (day: string) => ![0, 6].includes(weekday(day)) && !HOLIDAYS.includes(day);

export const plusDays = (day: string, days: number) => new Date(Date.parse(day) + days * DAY).toJSON().slice(0, 10);
export const daysBetween = (from: string, to: string) => (Date.parse(to) - Date.parse(from)) / DAY;
export const onOrBefore = (day: string): string => (isOpen(day) ? day : onOrBefore(plusDays(day, -1)));
export const onOrAfter = (day: string): string => (isOpen(day) ? day : onOrAfter(plusDays(day, 1)));
export const previous = remembered((day: string) => onOrBefore(plusDays(day, -1)));
export const next = remembered((day: string) => onOrAfter(plusDays(day, 1)));

export function tradingDays(from: string, through: string) {
  const days = [];
  for (let day = onOrAfter(from); day <= through; day = next(day)) days.push(day);
  return days;
}

/** The same day of another month, or the last day of that month if it is too short. */
export function plusMonths(day: string, months: number) {
  const [year, month, date] = day.split('-').map(Number) as [number, number, number];
  const [same, last] = [Date.UTC(year, month - 1 + months, date), Date.UTC(year, month + months, 0)];
  return new Date(Math.min(same, last)).toJSON().slice(0, 10);
}

export function thirdFridayOfMonth(day: string) {
  const fifteenth = `${day.slice(0, 7)}-15`;
  return plusDays(fifteenth, (12 - weekday(fifteenth)) % 7);
}

function marks(first: string, last: string) {
  const times = [];
  const end = Date.parse(`1970-01-01T${last}Z`);
  for (let time = Date.parse(`1970-01-01T${first}Z`); time <= end; time += 15_000) times.push(new Date(time).toJSON());
  return times.map((time) => time.slice(11, 19));
}

export const CASH_MARKS = marks('09:00:00', '17:30:00');
export const EXT_MARKS = marks('08:00:00', '18:30:00');
