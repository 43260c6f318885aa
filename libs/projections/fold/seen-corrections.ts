import type { Day } from '#events';
import type { Known, Topic } from '#methodology';
import type { Amendment, CorrectedValue, Order, Shelf, Stretch } from '../catalog/change-table';
import { countWhile } from '../search';
import type { LateDay } from './corrected-facts';
import type { Layer } from './correction-layer';

/** The corrections that one view sees. Of those of one fact, the last stands. */
export class SeenCorrections {
  constructor(
    private readonly layers: readonly Layer[],
    private readonly sees: (amendment: Amendment) => boolean,
  ) {}

  /** Whether the fact first stored at a position has been replaced or cancelled. */
  hides(origin: number): boolean {
    return this.standing(origin, 'any') !== undefined;
  }

  /** Likewise for a fact that is known not to be a price, level or rate. It reads nothing. */
  hidesReference(origin: number): boolean {
    return this.standing(origin, 'reference') !== undefined;
  }

  subjects(topic: Topic): string[] {
    return this.layers.flatMap(({ corrections }) => [...corrections.facts.filing.subjects(topic)]);
  }

  between(topic: Topic, subject: string, after: Day, through: Day): Known[] {
    const found: Known[] = [];
    for (const layer of this.layers)
      for (const known of layer.corrections.facts.filing.between(topic, subject, after, through))
        if (known.position <= layer.through && this.standing(known.origin, 'reference')?.position === known.position)
          found.push(known);
    return found;
  }

  /** Of each layer, the first standing value in an order. */
  nearest(shelf: Shelf, series: string, stretch: Stretch, order: Order): CorrectedValue[] {
    return this.layers.flatMap(({ corrections, through }) => {
      for (const value of corrections.valuesIn(shelf, series, stretch, order))
        if (value.position <= through && this.standing(value.origin, 'any')?.position === value.position) return value;
      return [];
    });
  }

  isLateInUse(position: number): boolean {
    return this.layers.some(({ corrections, through }) => (corrections.facts.usedAt(position) ?? NaN) <= through);
  }

  /** The days of a series from one to another whose late rows a restatement put to use. */
  lateDays(shelf: Shelf, series: string, from: Day, through: Day): LateDay[] {
    return this.layers.flatMap((layer) => {
      const days = layer.corrections.facts.lateDaysOf(shelf, series);
      return days
        .slice(
          countWhile(days, ({ day }) => day < from),
          countWhile(days, ({ day }) => day <= through),
        )
        .filter(({ madeAt }) => madeAt <= layer.through);
    });
  }

  /** False if no correction puts anything in a series, on one day or on any. That is so for nearly all. */
  addsTo(shelf: Shelf, series: string, day?: Day): boolean {
    for (const { corrections } of this.layers)
      if (corrections.addsTo(shelf, series, day) || corrections.facts.lateDaysOf(shelf, series).length > 0) return true;
    return false;
  }

  private standing(origin: number, type: 'any' | 'reference'): Amendment | undefined {
    let standing: Amendment | undefined;
    for (const { corrections, through } of this.layers) {
      const all = type === 'any' ? corrections.amendmentsOf(origin) : corrections.facts.changesOf(origin);
      if (all.length > 0) standing = all.findLast((each) => each.position <= through && this.sees(each)) ?? standing;
    }
    return standing;
  }
}
