import { DATE, type Day, dayOfTime, earlier, isObject, later, parseInstant } from '#events';

const TIME_FIELDS = ['at', 'date', 'exDate', 'afterCloseOf', 'from', 'baseDate', 'rollOn'] as const;

/** The business date or instant of a line that may not be a valid fact. */
export function timeIn(value: unknown): string | undefined {
  const isTime = (text: unknown): text is string =>
    typeof text === 'string' && (DATE.accepts(text) || parseInstant(text) !== undefined);
  return isObject(value) ? TIME_FIELDS.map((field) => value[field]).find(isTime) : undefined;
}

/** The first and last of some business dates. */
export class Period {
  constructor(
    public from?: Day,
    public to?: Day,
  ) {}

  add(time: string | undefined): void {
    if (!time || time === this.to) return;
    const day = dayOfTime(time);
    this.from = earlier(day, this.from ?? day);
    this.to = later(day, this.to ?? day);
  }
}
