import type { Day, Stamp } from '#events';
import type { Amendment, CorrectedValue, Order, Shelf, Stretch } from '../catalog/change-table';
import type { CorrectedFacts } from './corrected-facts';

/** The stored corrections, or one that is only supposed. */
export interface Corrections {
  /** At least those of facts other than prices, levels and rates. Asking them reads nothing. */
  readonly facts: CorrectedFacts;
  /** The position of its last compensating event, or 0. */
  readonly last: number;
  /** The corrections of the fact first stored at a position, whatever its type, oldest first. */
  amendmentsOf(origin: number): readonly Amendment[];
  /** Whether it puts any value in a series, on one day or on any. */
  addsTo(shelf: Shelf, series: string, day?: Day): boolean;
  /** The values that it puts in a series. */
  valuesIn(shelf: Shelf, series: string, stretch: Stretch, order: Order): Iterable<CorrectedValue>;
  /** Of the ticks that it puts on a day. */
  stampsOn(day: Day): readonly Stamp[];
}

export interface Layer {
  readonly corrections: Corrections;
  readonly through: number;
}
