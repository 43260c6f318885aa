import { compareText, type Day, isObservation, type Observation, observationOf, present, seriesOf } from '#events';
import { type DailyValue, knownOf, type Tick } from '#methodology';
import type { Change } from './book';
import { Filing } from './filing';
import { addTo } from './search';

/** A replaced trade keeps the place of the original among equal stamps. */
export interface OrderedTick extends Tick {
  readonly order: number;
}

/** What a set of corrections hides, and what it puts in place. */
export class Overlay {
  /** Positions of the first versions of corrected facts. */
  readonly hidden: ReadonlySet<number>;
  readonly filing = new Filing();
  /** By series, in order of day. */
  readonly daily = new Map<string, DailyValue[]>();
  /** By series and day. A day is present, if empty, once any of its ticks is corrected. */
  readonly ticks = new Map<string, Map<Day, OrderedTick[]>>();

  constructor(changes: readonly Change[]) {
    const standing = new Map(changes.map((change) => [change.origin, change]));
    this.hidden = new Set(standing.keys());
    for (const { was } of changes) if (was && 'at' in was && isObservation(was)) this.ticksOfDay(observationOf(was));
    for (const { fact, id, position, origin } of standing.values()) {
      if (fact === undefined) continue;
      if (!isObservation(fact)) {
        this.filing.add(knownOf(fact, id, position, origin));
        continue;
      }
      const observation = observationOf(fact);
      const { type, name, day, stamp, value } = observation;
      if (stamp === undefined) addTo(this.daily, seriesOf(type, name), { day, value, position });
      else this.ticksOfDay(observation).push({ stamp, value, position, order: origin });
    }
    for (const values of this.daily.values()) values.sort((a, b) => compareText(a.day, b.day));
  }

  private ticksOfDay({ type, name, day }: Observation): OrderedTick[] {
    const days = this.ticks.get(seriesOf(type, name)) ?? new Map<Day, OrderedTick[]>();
    this.ticks.set(seriesOf(type, name), days.set(day, days.get(day) ?? []));
    return present(days.get(day));
  }
}
