import { addDays, clockTime, type Day, type FactOf, type Month, SECOND, type Stamp, weekday } from '#events';

/** When an index publishes, and which trades count. All bounds are inclusive. */
export interface Hours {
  readonly opens: Stamp;
  readonly lastMark: Stamp;
  readonly lastTrade: Stamp;
}

/** PW §3.1.2, VAR §2.3, EXT §3.4. */
export const MARK_INTERVAL: Stamp = 15 * SECOND;

// Trades count for ten minutes past the last mark, which takes in the closing auction.
const FULL_DAY: Hours = { opens: clockTime(9, 0), lastMark: clockTime(17, 30), lastTrade: clockTime(17, 40) };
const HALF_DAY: Hours = { opens: clockTime(9, 0), lastMark: clockTime(14, 0), lastTrade: clockTime(14, 10) };
/** EXT §3.5. */
export const EXT_HOURS: Hours = { opens: clockTime(8, 0), lastMark: clockTime(18, 30), lastTrade: clockTime(18, 30) };

export function markAtOrAfter(stamp: Stamp): Stamp {
  return stamp + ((MARK_INTERVAL - (stamp % MARK_INTERVAL)) % MARK_INTERVAL);
}

export function markAtOrBefore(stamp: Stamp): Stamp {
  return stamp - (stamp % MARK_INTERVAL);
}

/** The Gregorian computus, in Gauss's form with Lichtenberg's correction. */
function easterSunday(year: number): Day {
  const century = Math.floor(year / 100);
  const solar = Math.floor((3 * century + 3) / 4);
  const cycle = year % 19;
  const epact = (19 * cycle + 15 + solar - Math.floor((8 * century + 13) / 25)) % 30;
  const fullMoon = addDays(`${year}-03-21`, epact - Math.floor((epact + Math.floor(cycle / 11)) / 29));
  return addDays(fullMoon, 7 - (weekday(fullMoon) % 7));
}

const holidaysByYear = new Map<string, ReadonlySet<Day>>();

function isHoliday(day: Day): boolean {
  const year = day.slice(0, 4);
  let holidays = holidaysByYear.get(year);
  if (holidays === undefined) {
    const easter = easterSunday(Number(year));
    const fixedDates = ['01-01', '05-01', '12-25', '12-26'].map((date) => `${year}-${date}`);
    holidaysByYear.set(year, (holidays = new Set([...fixedDates, addDays(easter, -2), addDays(easter, 1)])));
  }
  return holidays.has(day);
}

export function thirdFriday(month: Month): Day {
  const fifteenth = `${month}-15`;
  return addDays(fifteenth, (12 - weekday(fifteenth)) % 7);
}

type Amendment = Pick<FactOf<'CalendarAmended'>, 'date' | 'status'>;

/** Trading days or TARGET days: they have the same holidays, and are amended apart. */
export class Calendar {
  private readonly amended: ReadonlyMap<Day, Amendment['status']>;

  constructor(amendments: readonly Amendment[] = []) {
    this.amended = new Map(amendments.map(({ date, status }) => [date, status]));
  }

  isOpen(day: Day): boolean {
    const status = this.amended.get(day);
    return status === undefined ? weekday(day) <= 5 && !isHoliday(day) : status !== 'closed';
  }

  hours(day: Day): Hours {
    const status = this.amended.get(day) ?? (day.endsWith('12-24') || day.endsWith('12-31') ? 'half-day' : 'open');
    return status === 'half-day' ? HALF_DAY : FULL_DAY;
  }

  onOrAfter(day: Day): Day {
    return this.firstOpen(day, 1);
  }

  onOrBefore(day: Day): Day {
    return this.firstOpen(day, -1);
  }

  next(day: Day): Day {
    return this.onOrAfter(addDays(day, 1));
  }

  previous(day: Day): Day {
    return this.onOrBefore(addDays(day, -1));
  }

  *days(from: Day, through: Day): Generator<Day> {
    for (let day = this.onOrAfter(from); day <= through; day = this.next(day)) yield day;
  }

  /** The month's third Friday, or the trading day before it: reviews take effect and futures expire on it. */
  expiry(month: Month): Day {
    return this.onOrBefore(thirdFriday(month));
  }

  private firstOpen(from: Day, step: number): Day {
    let day = from;
    while (!this.isOpen(day)) day = addDays(day, step);
    return day;
  }
}
