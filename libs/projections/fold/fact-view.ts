import { type Day, END, END_OF_DAY, type Stamp } from '#events';
import type { DailyValue, Known, KnownFacts, Tick, Topic, Topics } from '#methodology';
import type { Catalog } from '../catalog/catalog';
import type { Book } from './book';
import { compareKnown } from './filing';
import type { OrderedTick, Overlay } from './overlay';
import { countWhile } from './search';
import type { Tape } from './tape';

export interface Sources {
  readonly catalog: Catalog;
  readonly book: Book;
  readonly tape: Tape;
}

const LATEST_DAILY = `SELECT day, value, position FROM daily WHERE series = ? AND (day, position) < (?, ?) AND position <= ?
  ORDER BY day DESC, position DESC LIMIT 1`;
const FIRST_DAILY = `SELECT day, value, position FROM daily WHERE series = ? AND (day, position) > (?, ?) AND day <= ? AND position <= ?
  ORDER BY day, position LIMIT 1`;
const TICK_DAY = 'SELECT day FROM segments WHERE series = ? AND day >= ? AND day <= ? AND position <= ? ORDER BY day';

/** The facts imported up to a horizon, under a set of corrections. */
export class FactView implements KnownFacts {
  readonly ahead: FactView;
  private readonly correctedDays = new Map<string, OrderedTick[]>();

  constructor(
    private readonly sources: Sources,
    private readonly horizon: number,
    private readonly overlay: Overlay,
    ahead?: FactView,
  ) {
    this.ahead = ahead ?? this;
  }

  between<T extends Topic>(topic: T, subject: string, after: Day, through: Day): readonly Known<Topics[T]>[] {
    const imported = this.sources.book.filing.between(topic, subject, after, through);
    const corrected = this.overlay.filing.between(topic, subject, after, through);
    const standing =
      imported.length === 0
        ? imported
        : imported.filter(({ position }) => position <= this.horizon && !this.overlay.hidden.has(position));
    return (corrected.length === 0 ? standing : [...standing, ...corrected].sort(compareKnown)) as readonly Known<
      Topics[T]
    >[];
  }

  latest<T extends Topic>(topic: T, subject: string, through: Day): Known<Topics[T]> | undefined {
    return this.between(topic, subject, '', through).at(-1);
  }

  all<T extends Topic>(topic: T, subject: string): readonly Known<Topics[T]>[] {
    return this.between(topic, subject, '', END);
  }

  /** Every standing fact of a topic, whatever its subject. */
  every<T extends Topic>(topic: T): Known<Topics[T]>[] {
    const subjects = new Set([...this.sources.book.filing.subjects(topic), ...this.overlay.filing.subjects(topic)]);
    return [...subjects].flatMap((subject) => this.all(topic, subject));
  }

  latestDaily(series: string, through: Day, after: Day = ''): DailyValue | undefined {
    const before = (day: Day, position: number): DailyValue | undefined =>
      this.sources.catalog.get(LATEST_DAILY, series, day, position, this.horizon);
    let imported = before(through, this.horizon + 1);
    while (imported && this.overlay.hidden.has(imported.position)) imported = before(imported.day, imported.position);
    const values = this.overlay.daily.get(series);
    const corrected = values?.[countWhile(values, ({ day }) => day <= through) - 1];
    const found = corrected && corrected.day >= (imported?.day ?? '') ? corrected : imported;
    return found && found.day > after ? found : undefined;
  }

  firstDaily(series: string, from: Day, through: Day): DailyValue | undefined {
    const after = (day: Day, position: number): DailyValue | undefined =>
      this.sources.catalog.get(FIRST_DAILY, series, day, position, through, this.horizon);
    let imported = after(from, 0);
    while (imported && this.overlay.hidden.has(imported.position)) imported = after(imported.day, imported.position);
    const values = this.overlay.daily.get(series);
    const corrected = values?.[countWhile(values, ({ day }) => day < from)];
    return corrected && corrected.day <= (imported?.day ?? through) ? corrected : imported;
  }

  lastTick(series: string, day: Day, from: Stamp, through: Stamp): Tick | undefined {
    const ticks = this.correctedTicks(series, day);
    if (ticks === undefined) return this.sources.tape.last(series, day, from, through, this.horizon);
    const tick = ticks[countWhile(ticks, ({ stamp }) => stamp <= through) - 1];
    return tick && tick.stamp >= from ? tick : undefined;
  }

  firstStamp(series: string, day: Day, from: Stamp, through: Stamp): Stamp | undefined {
    const ticks = this.correctedTicks(series, day);
    if (ticks === undefined) return this.sources.tape.first(series, day, from, through, this.horizon);
    return ticks.find(({ stamp }) => stamp >= from && stamp <= through)?.stamp;
  }

  latestTickDay(series: string, after: Day, through: Day): Day | undefined {
    return this.tickDays(series, after, through, 'DESC').findLast((day) => day > after);
  }

  firstTickDay(series: string, from: Day, through: Day): Day | undefined {
    return this.tickDays(series, from, through, 'ASC')[0];
  }

  /** The first or last day with imported ticks, and every day with corrected ones. */
  private tickDays(series: string, from: Day, through: Day, order: 'ASC' | 'DESC'): Day[] {
    const imported = this.sources.catalog.all<{ day: Day }>(
      `${TICK_DAY} ${order} LIMIT 1`,
      series,
      from,
      through,
      this.horizon,
    );
    const corrected = [...(this.overlay.ticks.get(series)?.keys() ?? [])].filter(
      (day) => day >= from && day <= through,
    );
    return [...imported.map(({ day }) => day), ...corrected].sort();
  }

  /** A series' whole day, unpacked, if a correction touches it. */
  private correctedTicks(series: string, day: Day): OrderedTick[] | undefined {
    const added = this.overlay.ticks.get(series)?.get(day);
    if (added === undefined) return undefined;
    let ticks = this.correctedDays.get(day + series);
    if (ticks === undefined) {
      const imported = this.sources.tape
        .between(series, day, 0, END_OF_DAY, this.horizon)
        .filter(({ position }) => !this.overlay.hidden.has(position));
      ticks = [...imported.map((tick) => ({ ...tick, order: tick.position })), ...added].sort(
        (a, b) => a.stamp - b.stamp || a.order - b.order,
      );
      this.correctedDays.set(day + series, ticks);
    }
    return ticks;
  }
}
