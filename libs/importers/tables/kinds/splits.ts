import type { Day } from '#events';
import { isZero, readAmount } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { Column } from '../layout/column';
import type { Tally } from '../tally';
import type { Values } from '../values';

export interface Split {
  readonly before: string;
  readonly after: string;
}

/** Vendors write a split as new shares for old (`2:1`, `2 for 1`) or as their ratio, and none as 0 or 1. */
export function splitIn(row: Row, column: Column | undefined, values: Values): Split | undefined {
  const terms = /^([\d.,]+) ?(?::|\/|-?for-?|pour|voor) ?([\d.,]+)$/i.exec((column && row.cells[column.place]) ?? '');
  const [after, before] = [terms?.[1], terms?.[2]].map(
    (term = '') => (readAmount(term, 'point') ?? readAmount(term, 'comma'))?.value,
  );
  if (after !== undefined && before !== undefined) return { before, after };
  const ratio = values.amount(row, column)?.value;
  return ratio === undefined || isZero(ratio) || /^1(\.0+)?$/.test(ratio) ? undefined : { before: '1', after: ratio };
}

interface Close {
  readonly day: Day;
  readonly price: string;
  readonly split: Split | undefined;
}

/** Warns where closes run on smoothly through a split, as they do once a vendor has adjusted them. */
export class AdjustmentWatch {
  private readonly latest = new Map<string, Close>();
  private readonly adjusted = new Map<string, Day[]>();

  see(instrument: string, close: Close): void {
    const other = this.latest.get(instrument);
    this.latest.set(instrument, close);
    if (other === undefined) return;
    const [eve, exDay] = other.day < close.day ? [other, close] : [close, other];
    if (exDay.split === undefined) return;
    // Floats will do for a warning: no figure comes of them.
    const expected = Math.log(Number(exDay.split.after) / Number(exDay.split.before));
    const seen = Math.log(Number(eve.price) / Number(exDay.price));
    if (Math.abs(seen) < Math.abs(seen - expected))
      this.adjusted.set(instrument, [...(this.adjusted.get(instrument) ?? []), exDay.day]);
  }

  warn(tally: Tally): void {
    for (const [instrument, days] of this.adjusted) {
      const splits =
        days.length === 1 ? `split of ${days[0]}` : `${days.length} splits from ${days.sort()[0]} to ${days.at(-1)}`;
      tally.warn(
        `The closes of ${instrument} look already adjusted for its ${splits}. Importing both would count a split twice.`,
      );
    }
  }
}
