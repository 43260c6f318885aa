import { type Day, type Fact, naturalKeyOf } from '#events';
import type { Known } from '#methodology';
import { addTo } from '../search';
import { Filing } from './filing';

/** The imported facts that are not prices, whatever became of them. They are few enough to be held in memory. */
export class ReferenceData {
  readonly filing = new Filing();
  private readonly all: Known[] = [];
  private byNaturalKey: Map<string, Known[]> | undefined;
  private readonly exDates = new Map<string, { readonly position: number; readonly exDate: Day }[]>();

  add(known: Known): void {
    this.all.push(known);
    this.filing.add(known);
    this.noteExDate(known.fact, known.position);
    if (this.byNaturalKey) addTo(this.byNaturalKey, naturalKeyOf(known.fact), known);
  }

  withKey(key: string): readonly Known[] {
    if (this.byNaturalKey === undefined) {
      const byKey = (this.byNaturalKey = new Map());
      for (const known of this.all) addTo(byKey, naturalKeyOf(known.fact), known);
    }
    return this.byNaturalKey.get(key) ?? [];
  }

  /** Announcements that come by a correction are noted too. */
  noteExDate(fact: Fact | undefined, position: number): void {
    if (fact?.type === 'DividendAnnounced') addTo(this.exDates, fact.dividend, { position, exDate: fact.exDate });
  }

  /** Every ex-date that a dividend had been given by a position. */
  exDatesOf(dividend: string, through: number): Day[] {
    return (this.exDates.get(dividend) ?? []).flatMap(({ position, exDate }) => (position <= through ? exDate : []));
  }
}
