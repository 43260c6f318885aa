import { type Day, isDay } from '#events';
import { dictionary, folded, remembering } from './text';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** A date as written. Where `order` is absent, only the whole column can tell what the parts mean. */
export interface WrittenDate {
  readonly parts: readonly [string, string, string];
  readonly order?: DateOrder;
  readonly spelling: string;
  readonly days: Readonly<Record<DateOrder, Day | undefined>>;
}

export interface Clock {
  /** `HH:MM:SS`, with any fraction that was written. */
  readonly time: string;
  /** `Z` or `+01:00`, or `Paris` after CET, which vendors write all year round. */
  readonly offset?: string;
}

export interface WrittenTime {
  readonly date: WrittenDate;
  readonly clock?: Clock;
}

const LONGEST = 70;

export const monthNamed = dictionary({
  '01': 'jan january janv janvier januari januar',
  '02': 'feb february fev fevr fevrier februari februar',
  '03': 'mar march mars mrt maart marz mrz',
  '04': 'apr april avr avril',
  '05': 'may mai mei',
  '06': 'jun june juin juni',
  '07': 'jul july juil juill juillet juli',
  '08': 'aug august aou aout augustus',
  '09': 'sep sept september septembre',
  '10': 'oct october octobre okt oktober',
  '11': 'nov november novembre',
  '12': 'dec december decembre dez dezember',
});

const WEEKDAY = /^(mon?|tue|wed|thu|fri|sat|sun|lun|mar|mer|jeu|ven|sam|dim|ma|di|wo|do|vr|za|zo)[a-z]*$/;

/** Two digits mean a year from 1950 to 2049. */
export function fullYear(year: string): string {
  return year.length === 2 ? `${year < '50' ? '20' : '19'}${year}` : year;
}

function dayFrom(year: string, month: string, day: string): Day | undefined {
  const text = `${fullYear(year)}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return isDay(text) ? text : undefined;
}

function written(first: string, second: string, third: string, spelling: string, order?: DateOrder): WrittenDate {
  const days = {
    dmy: dayFrom(third, second, first),
    mdy: dayFrom(third, first, second),
    ymd: dayFrom(first, second, third),
  };
  return { parts: [first, second, third], spelling, order, days };
}

function dateInWords(text: string): WrittenDate | undefined {
  const words = folded(text).replace(/(?<=\d)(st|nd|rd|th|er)\b/, '');
  const tokens = [...(words.match(/[a-z]+|\d+|[^\s,./'-]/g) ?? [])];
  if (tokens.length === 4 && WEEKDAY.test(tokens[0] ?? '')) tokens.shift();
  const [first = '', second = '', third = ''] = tokens;
  if (tokens.length !== 3 || !/^\d+$/.test(third)) return undefined;
  if (/^\d+$/.test(first + second)) return /^[a-z]/.test(words) ? readDate(tokens.join('/')) : undefined;
  const [leading, middle] = [monthNamed(first), monthNamed(second)];
  if (leading && /^\d\d?$/.test(second)) return written(leading, second, third, 'month name, day, year', 'mdy');
  if (!middle || !/^\d+$/.test(first)) return undefined;
  if (first.length === 4) return written(first, middle, third, 'year, month name, day', 'ymd');
  return written(first, middle, third, 'day, month name, year', 'dmy');
}

const readDate: (text: string) => WrittenDate | undefined = remembering((text) => {
  const [, first = '', gap = '', second = '', third = ''] = /^(\d{1,4})([-/. ])(\d\d?)\2(\d{1,4})$/.exec(text) ?? [];
  if (first.length === 4) return written(first, second, third, ['yyyy', 'mm', 'dd'].join(gap), 'ymd');
  if (gap !== '' && first.length <= 2 && third.length % 2 === 0) return written(first, second, third, gap);
  if (!/^\d{8}$/.test(text)) return /\p{L}/u.test(text) ? dateInWords(text) : undefined;
  const compact = written(text.slice(0, 4), text.slice(4, 6), text.slice(6), 'yyyymmdd', 'ymd');
  return compact.days.ymd ? compact : undefined;
});

const CLOCK =
  /^(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(?:(z|utc|gmt|cet|cest)? ?(?:([-+])(\d\d?):?(\d\d)?)?)$/i;
const ZONE_WORDS: Readonly<Record<string, string>> = { Z: 'Z', UTC: 'Z', GMT: 'Z', CET: 'Paris', CEST: '+02:00' };

export function readClock(text: string): Clock | undefined {
  const match = CLOCK.exec(text);
  if (match === null) return undefined;
  const [, hour = '', minutes = '', seconds = '00', fraction, half, zone, sign, zoneHours = '', zoneMinutes] = match;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hour);
  if (Number(hour) > (half ? 12 : 23) || minutes > '59' || seconds > '59') return undefined;
  return {
    time: `${hours < 10 ? '0' : ''}${hours}:${minutes}:${seconds}${fraction ? `.${fraction}` : ''}`,
    offset: sign
      ? `${sign}${zoneHours.padStart(2, '0')}:${zoneMinutes ?? '00'}`
      : zone && ZONE_WORDS[zone.toUpperCase()],
  };
}

/** In a column known to hold times, `90015` is 09:00:15 too. */
export function readClockColumn(text: string): Clock | undefined {
  return readClock(/^(\d{5,6}|0)$/.test(text) ? text.padStart(6, '0').replace(/(..)(..)(..)/, '$1:$2:$3') : text);
}

const DATE_THEN_CLOCK = /^(.{6,}?)(?:T|[-_]|,? (?:at |à |om |- )?)(\d\d?[:h]\d\d.*)$/;

/** A date, with or without a time, in any spelling that cannot be mistaken for a price. */
export function readTime(cell: string): WrittenTime | undefined {
  if (cell.length > LONGEST || cell.length < 6) return undefined;
  const text = cell.replace(/\s\s+|[^\S ]/g, ' ').replace(/^(\d{8})[T ]?(\d\d)(\d\d)(\d\d)(?!\d)/, '$1 $2:$3:$4');
  const [, dateText = text, clockText] = DATE_THEN_CLOCK.exec(text) ?? [];
  const date = readDate(dateText);
  if (date === undefined || clockText === undefined) return date && { date };
  const clock = readClock(clockText);
  return clock && { date, clock };
}

const SECONDS_A_DAY = 86_400;
export const SERIAL_OF_1970 = { 1900: 25_569, 1904: 24_107 } as const;
export type Epoch = keyof typeof SERIAL_OF_1970;

function timeAt(
  seconds: number,
  spelling: string,
  clock: (time: string) => Clock | undefined,
): WrittenTime | undefined {
  const iso = new Date(seconds * 1_000).toISOString();
  const date = readDate(iso.slice(0, 10));
  return date?.days.ymd ? { date: { ...date, spelling }, clock: clock(iso.slice(11, 19)) } : undefined;
}

/** A number in a column known to hold dates: a spreadsheet's serial date, Unix time, or `ddmmyyyy`. */
export function readCountedTime(text: string, epoch: Epoch = 1900): WrittenTime | undefined {
  if (/^\d{5}([.,]\d+)?$/.test(text)) {
    const seconds = Math.round((Number(text.replace(',', '.')) - SERIAL_OF_1970[epoch]) * SECONDS_A_DAY);
    return timeAt(seconds, `serial numbers from ${epoch}`, (time) => (time === '00:00:00' ? undefined : { time }));
  }
  const [, seconds, fraction] = /^(\d{9,10})\.?(\d{3}|\d{6}|\d{9}|(?<=\.)\d{1,9})?$/.exec(text) ?? [];
  if (seconds)
    return timeAt(Number(seconds), 'Unix time', (time) => ({
      time: fraction ? `${time}.${fraction}` : time,
      offset: 'Z',
    }));
  const [, first, second = '', third = ''] = /^(\d\d)(\d\d)(\d\d|\d{4})$/.exec(text) ?? [];
  return first === undefined ? undefined : { date: written(first, second, third, '') };
}

export function spellingOf({ order: fixed, spelling, parts }: WrittenDate, order: DateOrder): string {
  if (fixed) return spelling;
  const year = parts[2].length === 4 ? 'yyyy' : 'yy';
  return [...order].map((letter) => (letter === 'y' ? year : letter + letter)).join(spelling);
}
