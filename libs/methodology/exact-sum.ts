import { Decimal } from './numbers';

/** A decimal as its digits and the number of them that follow the point. */
export interface Units {
  readonly digits: bigint;
  readonly places: number;
}

export function unitsOf(text: string): Units {
  const point = text.indexOf('.');
  return point < 0
    ? { digits: BigInt(text), places: 0 }
    : { digits: BigInt(text.slice(0, point) + text.slice(point + 1)), places: text.length - point - 1 };
}

/**
 * A sum of products in whole numbers. It is exact until its total is taken, and several times quicker than decimal.js,
 * which counts when every share is valued at every mark.
 */
export class ExactSum {
  /** By their number of places. */
  private readonly parts: bigint[] = [];

  addProduct(a: Units, b: Units): void {
    const places = a.places + b.places;
    this.parts[places] = (this.parts[places] ?? 0n) + a.digits * b.digits;
  }

  get total(): Decimal {
    const most = Math.max(0, this.parts.length - 1);
    const digits = this.parts.reduce((total, part, places) => total + part * 10n ** BigInt(most - places), 0n);
    return new Decimal(`${digits}e-${most}`).toSignificantDigits();
  }
}
