import { compareText, type Day, END, type Stamp } from '#events';
import {
  type DailyValue,
  filingsOf,
  type Known,
  type KnownFacts,
  type Tick,
  type Topic,
  type Topics,
} from '#methodology';
import { addTo } from '#projections';
import { type Input, isRow, type Row } from './inputs';

type Valued = Row & { readonly value: string };

/** A handful of facts that stand in for the ledger. Where a price is withheld, the calculation gets `standIn`. */
export class ShownFacts implements KnownFacts {
  readonly ahead: KnownFacts;
  private readonly references = new Map<string, Known[]>();
  private readonly daily = new Map<string, Valued[]>();
  private readonly ticks = new Map<string, (Valued & Tick)[]>();

  constructor(inputs: readonly Input[], standIn: string, ahead?: KnownFacts) {
    this.ahead = ahead ?? this;
    const within = (input: Input): number => (isRow(input) ? (input.stamp ?? 0) : input.origin);
    for (const input of inputs.toSorted((a, b) => compareText(a.day, b.day) || within(a) - within(b))) {
      if (!isRow(input)) {
        for (const [topic, subject] of filingsOf(input.fact)) addTo(this.references, `${topic} ${subject}`, input);
        continue;
      }
      const { series, stamp, value = standIn } = input;
      if (stamp === undefined) addTo(this.daily, series, { ...input, value });
      else addTo(this.ticks, series, { ...input, value, stamp });
    }
  }

  between<T extends Topic>(topic: T, subject: string, after: Day, through: Day): readonly Known<Topics[T]>[] {
    const filed = (this.references.get(`${topic} ${subject}`) ?? []) as Known<Topics[T]>[];
    return filed.filter(({ day }) => day > after && day <= through);
  }

  all<T extends Topic>(topic: T, subject: string): readonly Known<Topics[T]>[] {
    return this.between(topic, subject, '', END);
  }

  latest<T extends Topic>(topic: T, subject: string, through: Day): Known<Topics[T]> | undefined {
    return this.between(topic, subject, '', through).at(-1);
  }

  latestDaily(series: string, through: Day, after: Day = ''): DailyValue | undefined {
    return this.daily.get(series)?.findLast(({ day }) => day > after && day <= through);
  }

  firstDaily(series: string, from: Day, through: Day): DailyValue | undefined {
    return this.daily.get(series)?.find(({ day }) => day >= from && day <= through);
  }

  lastTick(series: string, day: Day, from: Stamp, through: Stamp): Tick | undefined {
    return this.ticksIn(series, day, from, through).at(-1);
  }

  firstStamp(series: string, day: Day, from: Stamp, through: Stamp): Stamp | undefined {
    return this.ticksIn(series, day, from, through)[0]?.stamp;
  }

  latestTickDay(series: string, after: Day, through: Day): Day | undefined {
    return this.ticks.get(series)?.findLast(({ day }) => day > after && day <= through)?.day;
  }

  firstTickDay(series: string, from: Day, through: Day): Day | undefined {
    return this.ticks.get(series)?.find(({ day }) => day >= from && day <= through)?.day;
  }

  private ticksIn(series: string, day: Day, from: Stamp, through: Stamp): Tick[] {
    return (
      this.ticks.get(series)?.filter((tick) => tick.day === day && tick.stamp >= from && tick.stamp <= through) ?? []
    );
  }
}
