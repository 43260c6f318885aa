import type { Day } from '#events';
import { Decimal } from '#methodology';
import { isZero, readAmount } from '../cells/numbers';
import { folded } from '../cells/text';
import type { Row } from '../grids/grid';
import type { Column } from '../layout/column';
import type { Tally } from '../tally';
import type { Values } from '../values';

export interface Split {
  readonly before: string;
  readonly after: string;
}

const TERMS = /^([\d.,]+) ?(?:new |nouvelles? )?-?(:|\/|for|pour|voor|to|into|->)-? ?([\d.,]+)(?: old| anciennes?)?$/i;
const REVERSE = /\breverse|regroupement|consolidation|omgekeerd|samenvoeg|zusammenleg/;
const OLD_FIRST = /\b(old|before|from|anciennes?)\b.*\b(new|after|to|nouvelles?)\b/i;

/** Vendors write a split as new shares for old (`2:1`, `2 for 1`) or as their ratio, and none as 0 or 1. */
export function splitIn(row: Row, column: Column | undefined, values: Values): Split | undefined {
  const [, first = '', joint = '', second = ''] = TERMS.exec((column && row.cells[column.place]) ?? '') ?? [];
  const [left, right] = [first, second].map((term) => (readAmount(term, 'point') ?? readAmount(term, 'comma'))?.value);
  if (left !== undefined && right !== undefined) {
    const isOldFirst = /^(into|->)$/i.test(joint) || (/^[:/]$/.test(joint) && OLD_FIRST.test(column?.heading ?? ''));
    return isOldFirst ? { before: left, after: right } : { before: right, after: left };
  }
  const ratio = values.amount(row, column)?.value;
  return ratio === undefined || isZero(ratio) || /^1(\.0+)?$/.test(ratio) ? undefined : { before: '1', after: ratio };
}

export function isReverse({ before, after }: Split): boolean {
  return new Decimal(after).lt(before);
}

/** Which way the words in these cells say that a split goes. A bare "split" is used for both. */
export function directionIn(cells: readonly string[]): 'reverse' | 'forward' | undefined {
  const words = folded(cells.join(' '));
  return REVERSE.test(words)
    ? 'reverse'
    : /^forward$|forward.{0,7}split|subdivision|^division$|fractionnement/.test(words)
      ? 'forward'
      : undefined;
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
