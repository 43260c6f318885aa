import { addDays, BEGINNING, type Day, earlier, later, type Stamp } from '#events';
import type { DailyValue, Known, KnownFacts, Tick, Topic, Topics } from '#methodology';

/** A topic of reference facts, or one of the two sorts of observation. */
export type Shelf = Topic | 'daily' | 'ticks';

/** Told of the days that a calculation looks up. A fact on any of them could have changed what it found. */
export type OnLookup = (shelf: Shelf, subject: string, from: Day, through: Day) => void;

export class LookupLog {
  private readonly asked = new Map<string, [from: Day, through: Day][]>();

  readonly note: OnLookup = (shelf, subject, from, through) => {
    const key = `${shelf} ${subject}`;
    const spans = this.asked.get(key) ?? [];
    this.asked.set(key, spans);
    const last = spans.at(-1);
    if (last && from <= addDays(last[1], 1) && through >= last[0])
      spans[spans.length - 1] = [earlier(from, last[0]), later(through, last[1])];
    else if (from <= through) spans.push([from, through]);
  };

  covers(shelf: Shelf, subject: string, day: Day): boolean {
    return this.asked.get(`${shelf} ${subject}`)?.some(([from, through]) => from <= day && day <= through) ?? false;
  }
}

const dayAfter = (day: Day): Day => (day === '' ? BEGINNING : addDays(day, 1));

/** Passes lookups on, and tells of each. */
export class WatchedFacts implements KnownFacts {
  readonly ahead: KnownFacts;

  constructor(
    private readonly facts: KnownFacts,
    private readonly note: OnLookup,
  ) {
    this.ahead = facts.ahead;
  }

  all<T extends Topic>(topic: T, subject: string): readonly Known<Topics[T]>[] {
    return this.facts.all(topic, subject);
  }

  between<T extends Topic>(topic: T, subject: string, after: Day, through: Day): readonly Known<Topics[T]>[] {
    this.note(topic, subject, dayAfter(after), through);
    return this.facts.between(topic, subject, after, through);
  }

  latest<T extends Topic>(topic: T, subject: string, through: Day): Known<Topics[T]> | undefined {
    const found = this.facts.latest(topic, subject, through);
    this.note(topic, subject, found?.day ?? BEGINNING, through);
    return found;
  }

  latestDaily(series: string, through: Day, after: Day = ''): DailyValue | undefined {
    const found = this.facts.latestDaily(series, through, after);
    this.note('daily', series, found?.day ?? dayAfter(after), through);
    return found;
  }

  firstDaily(series: string, from: Day, through: Day): DailyValue | undefined {
    const found = this.facts.firstDaily(series, from, through);
    this.note('daily', series, from, found?.day ?? through);
    return found;
  }

  lastTick(series: string, day: Day, from: Stamp, through: Stamp): Tick | undefined {
    this.note('ticks', series, day, day);
    return this.facts.lastTick(series, day, from, through);
  }

  firstStamp(series: string, day: Day, from: Stamp, through: Stamp): Stamp | undefined {
    this.note('ticks', series, day, day);
    return this.facts.firstStamp(series, day, from, through);
  }

  latestTickDay(series: string, after: Day, through: Day): Day | undefined {
    const found = this.facts.latestTickDay(series, after, through);
    this.note('ticks', series, found ?? dayAfter(after), through);
    return found;
  }

  firstTickDay(series: string, from: Day, through: Day): Day | undefined {
    const found = this.facts.firstTickDay(series, from, through);
    this.note('ticks', series, from, found ?? through);
    return found;
  }
}
