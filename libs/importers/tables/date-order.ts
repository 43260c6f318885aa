import { addDays, type Day, quoted } from '#events';
import type { DateOrder, WrittenDate } from './cells/dates';
import type { Job } from './job';
import type { Table } from './table';

const ORDER_WORDS = { dmy: 'day first', mdy: 'month first', ymd: 'year first' } as const;
const RUN_OF_DAYS = 5;

/** Weighs the dates of a table that do not say in which order their parts come. */
export class DateEvidence {
  private readonly dates = new Map<string, { date: WrittenDate; line: number }>();
  private readonly proofs = { dmy: 0, mdy: 0 };

  see(date: WrittenDate, line: number): void {
    const text = date.order ? undefined : date.parts.join(date.spelling);
    if (text === undefined || this.dates.has(text) || this.dates.size >= 50_000) return;
    this.dates.set(text, { date, line });
    if (date.days.dmy && !date.days.mdy) this.proofs.dmy++;
    if (date.days.mdy && !date.days.dmy) this.proofs.mdy++;
  }

  /** Once it is, a date that contradicts it is refused on its own line. */
  get isSettled(): boolean {
    return this.proofs.dmy !== this.proofs.mdy;
  }

  get isEmpty(): boolean {
    return this.dates.size === 0;
  }

  order(table: Table, job: Job): DateOrder {
    const seen = [...this.dates.values()];
    const dates = seen.map(({ date }) => date);
    if (this.looksYearFirst(dates)) return this.refuse(table, seen[0], 'ymd');
    if (this.isSettled) return this.proofs.dmy > this.proofs.mdy ? 'dmy' : 'mdy';
    const doubtful = seen.find(({ date }) => date.days.dmy !== date.days.mdy);
    if (doubtful === undefined || this.proofs.dmy > 0) return 'dmy';
    if (dates.every(({ spelling }) => spelling === '.')) {
      job.tally.assume('dates written with dots have the day first (else give --date-format mdy).');
      return 'dmy';
    }
    const isOpen = (day: Day): boolean => job.known.calendar.isOpen(day);
    for (const [order, other] of [
      ['dmy', 'mdy'],
      ['mdy', 'dmy'],
    ] as const) {
      const daysIn = (each: DateOrder): Day[] => dates.flatMap(({ days }) => days[each] ?? []).sort();
      if (!isRunOfTradingDays(daysIn(order), isOpen) || daysIn(other).every(isOpen)) continue;
      job.tally.assume(
        `dates have the ${ORDER_WORDS[order]}: only so are they trading days in a row (else give --date-format ${other}).`,
      );
      return order;
    }
    return this.refuse(table, doubtful, 'mdy');
  }

  /** With two-digit years, 24/03/21 and 24/03/22 are more likely two days than two years. */
  private looksYearFirst(dates: readonly WrittenDate[]): boolean {
    if (dates.length < 2 || !dates.every(({ days }) => days.ymd)) return false;
    const changes = (part: 0 | 2): number =>
      dates.filter((date, place) => place > 0 && date.parts[part] !== dates[place - 1]?.parts[part]).length;
    return changes(2) > 3 * changes(0);
  }

  private refuse(table: Table, example: { date: WrittenDate; line: number } | undefined, other: DateOrder): never {
    const { days, parts, spelling } = example?.date ?? {};
    const usual = days?.dmy ? 'dmy' : 'mdy';
    const message = `The date ${quoted(parts?.join(spelling))} may be ${days?.[usual]} or ${days?.[other]}, and no other row settles it.`;
    throw table.refusal(message, `Give --date-format ${usual} or --date-format ${other}.`, example?.line);
  }
}

function isRunOfTradingDays(days: readonly Day[], isOpen: (day: Day) => boolean): boolean {
  const [first, last] = [days[0], days.at(-1)];
  if (first === undefined || last === undefined || days.length < RUN_OF_DAYS) return false;
  for (let day = first; day <= last; day = addDays(day, 1)) if (isOpen(day) !== days.includes(day)) return false;
  return true;
}
