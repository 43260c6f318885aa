import {
  compareText,
  type Day,
  type FactCorrected,
  isObservation,
  type LateFacts,
  naturalKeyOf,
  type Observation,
  observationOf,
  seriesOf,
  type Stamp,
} from '#events';
import { knownOf } from '#methodology';
import type { Compensation } from '../known/visibility';
import { addTo, countWhile } from '../search';
import { Filing } from './filing';

/** A compensating event where it stands, or would stand, in the ledger. */
export interface Change extends FactCorrected, Compensation {
  readonly origin: number;
}

export function changeAt(event: FactCorrected, position: number, madeAt: number): Change {
  return { ...event, position, madeAt, origin: event.origin ?? position };
}

export interface CorrectedValue extends Observation {
  readonly change: Change;
}

/** A day of a series whose rows imported before a position are seen by every day. */
export interface LateDay {
  readonly day: Day;
  readonly madeAt: number;
}

const NONE: readonly never[] = [];

function insert<Item>(lists: Map<string, Item[]>, key: string, item: Item, order: (a: Item, b: Item) => number): void {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  list.splice(
    countWhile(list, (other) => order(other, item) <= 0),
    0,
    item,
  );
}

const byDay = (a: { day: Day }, b: { day: Day }): number => compareText(a.day, b.day);

/** Every compensating event and late fact put to use, filed for lookup. Which of them a view sees is not decided here. */
export class CorrectedFacts {
  readonly changes: Change[] = [];
  readonly filing = new Filing();
  private readonly byOrigin = new Map<number, Change[]>();
  private readonly byKey = new Map<string, Change[]>();
  private readonly values = new Map<string, CorrectedValue[]>();
  private readonly lateDays = new Map<string, LateDay[]>();
  private readonly latePositions = new Map<number, number>();
  private readonly stamps = new Map<Day, Stamp[]>();

  add(change: Change): void {
    const { fact, id, position, origin } = change;
    this.changes.push(change);
    addTo(this.byOrigin, origin, change);
    if (fact === undefined) return;
    addTo(this.byKey, naturalKeyOf(fact), change);
    if (!isObservation(fact)) return this.filing.add(knownOf(fact, id, position, origin));
    const value = { ...observationOf(fact), change };
    const shelf = value.stamp === undefined ? 'daily' : 'ticks';
    if (value.stamp !== undefined) addTo(this.stamps, value.day, value.stamp);
    // A replaced trade keeps the place of the original among equal stamps.
    const order = (a: CorrectedValue, b: CorrectedValue): number =>
      byDay(a, b) || (shelf === 'ticks' ? (a.stamp ?? 0) - (b.stamp ?? 0) || a.change.origin - b.change.origin : 0);
    insert(this.values, shelf + seriesOf(value.type, value.name), value, order);
  }

  addLate({ positions, series }: LateFacts, madeAt: number): void {
    for (const position of positions) this.latePositions.set(position, madeAt);
    for (const { shelf, name, days } of series)
      for (const day of days) insert(this.lateDays, shelf + name, { day, madeAt }, byDay);
  }

  /** The corrections of the fact first stored at `origin`, oldest first. */
  changesOf(origin: number, through = Infinity): readonly Change[] {
    return this.byOrigin.get(origin)?.filter(({ position }) => position <= through) ?? NONE;
  }

  between(after: number, through: number): Change[] {
    const [start, end] = [after, through].map((bound) => countWhile(this.changes, ({ position }) => position <= bound));
    return this.changes.slice(start, end);
  }

  /** The corrections that put in place a fact with a natural key. */
  withKey(key: string): readonly Change[] {
    return this.byKey.get(key) ?? NONE;
  }

  /** The values that corrections put in a series, in order of time. */
  valuesOf(shelf: 'daily' | 'ticks', series: string): readonly CorrectedValue[] {
    return (this.values.size > 0 && this.values.get(shelf + series)) || NONE;
  }

  everySeries(): Iterable<readonly CorrectedValue[]> {
    return this.values.values();
  }

  get hasLateFacts(): boolean {
    return this.lateDays.size + this.latePositions.size > 0;
  }

  /** Of the ticks that corrections put on a day. */
  stampsOn(day: Day): readonly Stamp[] {
    return this.stamps.get(day) ?? NONE;
  }

  /** In order of day. */
  lateDaysOf(shelf: 'daily' | 'ticks', series: string): readonly LateDay[] {
    return (this.lateDays.size > 0 && this.lateDays.get(shelf + series)) || NONE;
  }

  /** The position of the correction that put a late reference fact to use, if one did. */
  usedAt(position: number): number | undefined {
    return this.latePositions.get(position);
  }
}
