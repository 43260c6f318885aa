import {
  compareText,
  type Day,
  isObservation,
  type Moment,
  observationOf,
  type RulesVersion,
  type Stamp,
  type Treatment,
} from '#events';
import {
  type Amendment,
  type CorrectedValue,
  type Order,
  type Shelf,
  shelvedSeries,
  shelvedSeriesOf,
  type Stretch,
} from '../catalog/change-table';
import { addTo, countWhile } from '../search';
import { type Change, CorrectedFacts } from './corrected-facts';
import type { Corrections } from './correction-layer';

const byTime = (a: Moment, b: Moment): number => compareText(a.day, b.day) || a.stamp - b.stamp;

/** A correction that is not stored yet. Its `CorrectionMade` would come straight after the position. */
export class SupposedCorrection implements Corrections {
  readonly facts = new CorrectedFacts();
  readonly last: number;
  private readonly values = new Map<string, (CorrectedValue & { readonly rank: number })[]>();
  private readonly stamps = new Map<Day, Stamp[]>();

  constructor(
    readonly treatment: Treatment,
    changes: readonly Change[],
    readonly adopts?: RulesVersion,
  ) {
    this.last = changes.at(-1)?.position ?? 0;
    for (const change of changes) this.add(change);
    for (const values of this.values.values()) values.sort((a, b) => byTime(a, b) || a.rank - b.rank);
  }

  amendmentsOf(origin: number): readonly Amendment[] {
    return this.facts.changesOf(origin);
  }

  addsTo(shelf: Shelf, series: string): boolean {
    return this.values.size > 0 && this.values.has(shelvedSeries(shelf, series));
  }

  *valuesIn(shelf: Shelf, series: string, [from, to]: Stretch, order: Order): Generator<CorrectedValue> {
    const values = this.values.get(shelvedSeries(shelf, series)) ?? [];
    const start = countWhile(values, (value) => byTime(value, from) < 0);
    const end = countWhile(values, (value) => byTime(value, to) <= 0);
    for (let place = start; place < end; place++)
      yield values[order === 'oldest first' ? place : start + end - 1 - place] as CorrectedValue;
  }

  stampsOn(day: Day): readonly Stamp[] {
    return this.stamps.get(day) ?? [];
  }

  private add(change: Change): void {
    const { fact, position, madeAt, origin, treatment } = change;
    this.facts.add(change);
    if (fact === undefined || !isObservation(fact)) return;
    const observation = observationOf(fact);
    const { day, stamp, value } = observation;
    if (stamp !== undefined) addTo(this.stamps, day, stamp);
    // A replaced trade keeps the place of the original among equal stamps.
    const rank = stamp === undefined ? 0 : origin;
    addTo(this.values, shelvedSeriesOf(observation), {
      position,
      madeAt,
      origin,
      treatment,
      day,
      stamp: stamp ?? 0,
      value,
      rank,
    });
  }
}
