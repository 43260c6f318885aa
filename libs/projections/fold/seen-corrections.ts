import type { Day } from '#events';
import type { Known, Topic } from '#methodology';
import { countWhile } from '../search';
import type { Change, CorrectedFacts, CorrectedValue, LateDay } from './corrected-facts';

type Shelf = 'daily' | 'ticks';

/** Stored corrections up to a position, or those that are only supposed. */
export interface Layer {
  readonly facts: CorrectedFacts;
  readonly through: number;
}

function* walk<Item>(items: readonly Item[], start: number, step: 1 | -1): Generator<Item> {
  for (let place = start; place >= 0 && place < items.length; place += step) yield items[place] as Item;
}

/** The corrections that one view sees. Of those of one fact, the last stands. */
export class SeenCorrections {
  constructor(
    private readonly layers: readonly Layer[],
    private readonly sees: (change: Change) => boolean,
  ) {}

  /** Whether the fact first stored at a position has been replaced or cancelled. */
  hides(origin: number): boolean {
    return this.standing(origin) !== undefined;
  }

  stands({ origin, position }: { readonly origin: number; readonly position: number }): boolean {
    return this.standing(origin)?.position === position;
  }

  subjects(topic: Topic): string[] {
    return this.layers.flatMap(({ facts }) => [...facts.filing.subjects(topic)]);
  }

  between(topic: Topic, subject: string, after: Day, through: Day): Known[] {
    return this.layers.flatMap((layer) =>
      layer.facts.filing
        .between(topic, subject, after, through)
        .filter((known) => known.position <= layer.through && this.stands(known)),
    );
  }

  /** Of each layer, the last standing value that passes `isEarly`, unless one that fails `isInRange` comes first. */
  last(shelf: Shelf, series: string, isEarly: Test, isInRange: Test): CorrectedValue[] {
    return this.nearest(shelf, series, isEarly, isInRange, -1);
  }

  /** Likewise the first that fails `isEarly`. */
  first(shelf: Shelf, series: string, isEarly: Test, isInRange: Test): CorrectedValue[] {
    return this.nearest(shelf, series, isEarly, isInRange, 1);
  }

  isLateInUse(position: number): boolean {
    return this.layers.some(({ facts, through }) => (facts.usedAt(position) ?? NaN) <= through);
  }

  /** The days of a series from one to another whose late rows a restatement put to use. */
  lateDays(shelf: Shelf, series: string, from: Day, through: Day): LateDay[] {
    return this.layers.flatMap((layer) => {
      const days = layer.facts.lateDaysOf(shelf, series);
      return days
        .slice(
          countWhile(days, ({ day }) => day < from),
          countWhile(days, ({ day }) => day <= through),
        )
        .filter(({ madeAt }) => madeAt <= layer.through);
    });
  }

  /** False if no correction puts anything in a series, which is so for nearly all. */
  addsTo(shelf: Shelf, series: string): boolean {
    for (const { facts } of this.layers)
      if (facts.valuesOf(shelf, series).length > 0 || facts.lateDaysOf(shelf, series).length > 0) return true;
    return false;
  }

  private nearest(shelf: Shelf, series: string, isEarly: Test, isInRange: Test, step: 1 | -1): CorrectedValue[] {
    return this.layers.flatMap(({ facts, through }) => {
      const values = facts.valuesOf(shelf, series);
      for (const value of walk(values, countWhile(values, isEarly) + Math.min(step, 0), step)) {
        if (!isInRange(value)) break;
        if (value.change.position <= through && this.stands(value.change)) return value;
      }
      return [];
    });
  }

  private standing(origin: number): Change | undefined {
    let standing: Change | undefined;
    for (const { facts, through } of this.layers)
      standing = facts.changesOf(origin, through).findLast(this.sees) ?? standing;
    return standing;
  }
}

type Test = (value: CorrectedValue) => boolean;
