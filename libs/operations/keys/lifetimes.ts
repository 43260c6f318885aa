import { DATE, epochOf, LIMITS, parseTypedTime, quoted, Refusal } from '#events';

const MILLISECONDS: Readonly<Record<string, number>> = { s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** The instant that a length of time from now, a time or the start of a date stands for. Times are those of Paris. */
export function instantOf(typed: string, now: number, what: string): string {
  const [, count, unit = ''] = /^(\d{1,9})([smhd])$/.exec(typed) ?? [];
  const moment = parseTypedTime(DATE.accepts(typed) ? `${typed}T00:00:00` : typed);
  const time = count === undefined ? moment && epochOf(moment) : now + Number(count) * (MILLISECONDS[unit] ?? 0);
  if (time === undefined || time > Date.parse(LIMITS.lastDay)) {
    throw new Refusal(
      'usage',
      `${quoted(typed)} will not do for ${what}. Write a length such as 90d, 12h, 30m or 0s, or a date or time before ${LIMITS.lastDay}.`,
    );
  }
  if (time < now) throw new Refusal('usage', `${typed} has passed, so it will not do for ${what}.`);
  return new Date(time).toISOString();
}
