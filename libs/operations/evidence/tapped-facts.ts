import { type Day, END, type Stamp } from '#events';
import type { DailyValue, Known, KnownFacts, Tick, Topic, Topics } from '#methodology';

export interface ReferenceQuery {
  readonly topic: Topic;
  readonly subject: string;
  readonly after: Day;
  readonly through: Day;
}

export interface Tap {
  /** Sees the reference facts that a question found, and gives those that the calculation gets. */
  references(found: readonly Known[], query: ReferenceQuery): readonly Known[];
  /** Told of each price, level or rate that is read. */
  observation?(position: number): void;
}

/** Stands between a calculation and its facts. It knows no rule, so it serves whatever the rules come to read. */
export class TappedFacts implements KnownFacts {
  readonly ahead: KnownFacts;

  constructor(
    private readonly facts: KnownFacts,
    private readonly tap: Tap,
    aheadTap?: Tap,
  ) {
    this.ahead = aheadTap ? new TappedFacts(facts.ahead, aheadTap) : this;
  }

  between<T extends Topic>(topic: T, subject: string, after: Day, through: Day): readonly Known<Topics[T]>[] {
    const found = this.facts.between(topic, subject, after, through);
    return this.tap.references(found, { topic, subject, after, through }) as readonly Known<Topics[T]>[];
  }

  all<T extends Topic>(topic: T, subject: string): readonly Known<Topics[T]>[] {
    return this.between(topic, subject, '', END);
  }

  latest<T extends Topic>(topic: T, subject: string, through: Day): Known<Topics[T]> | undefined {
    return this.between(topic, subject, '', through).at(-1);
  }

  latestDaily(series: string, through: Day, after?: Day): DailyValue | undefined {
    return this.told(this.facts.latestDaily(series, through, after));
  }

  firstDaily(series: string, from: Day, through: Day): DailyValue | undefined {
    return this.told(this.facts.firstDaily(series, from, through));
  }

  lastTick(series: string, day: Day, from: Stamp, through: Stamp): Tick | undefined {
    return this.told(this.facts.lastTick(series, day, from, through));
  }

  firstStamp(series: string, day: Day, from: Stamp, through: Stamp): Stamp | undefined {
    const stamp = this.facts.firstStamp(series, day, from, through);
    if (stamp !== undefined) this.lastTick(series, day, stamp, stamp);
    return stamp;
  }

  latestTickDay(series: string, after: Day, through: Day): Day | undefined {
    return this.facts.latestTickDay(series, after, through);
  }

  firstTickDay(series: string, from: Day, through: Day): Day | undefined {
    return this.facts.firstTickDay(series, from, through);
  }

  private told<Found extends { readonly position: number }>(found: Found | undefined): Found | undefined {
    if (found) this.tap.observation?.(found.position);
    return found;
  }
}
