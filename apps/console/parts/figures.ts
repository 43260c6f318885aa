import Base from 'decimal.js';

/** Wide enough that a difference of two of the ledger's figures is exact. */
const Decimal = Base.clone({ precision: 80, rounding: Base.ROUND_HALF_UP });

const DECIMAL = /^([+-]?\d+)(\.\d+)?$/;

/** With thousands separators. Text that is no plain number stays as it is. */
export function grouped(figure: string | number): string {
  const [, whole, fraction = ''] = DECIMAL.exec(String(figure)) ?? [];
  return whole === undefined ? String(figure) : whole.replace(/\B(?=(\d{3})+$)/g, ',') + fraction;
}

export function rounded(figure: string, places: number): string {
  return new Decimal(figure).toFixed(places);
}

/** Cut, not rounded, so that the digits shown are true ones. */
export function shortened(figure: string, places: number): string {
  const [, whole = '', fraction = ''] = DECIMAL.exec(figure) ?? [];
  return fraction.length > places + 1 ? `${grouped(whole + fraction.slice(0, places + 1))}…` : grouped(figure);
}

export function signOf(figure: string): -1 | 0 | 1 {
  return /[1-9]/.test(figure) ? (figure.startsWith('-') ? -1 : 1) : 0;
}

/** With as many decimals as the longer of the two. */
export function difference(before: string | null | undefined, after: string | null | undefined): string | null {
  if (!before || !after) return null;
  const places = Math.max(...[before, after].map((figure) => figure.split('.')[1]?.length ?? 0));
  return new Decimal(after).minus(before).toFixed(places);
}

export function percentChange(before: string | null | undefined, after: string | null | undefined): string | null {
  if (!before || !after || signOf(before) <= 0) return null;
  return new Decimal(after).minus(before).times(100).div(before).toDecimalPlaces(2).toFixed(2);
}

/** A fraction of 1, in percent. */
export function percent(fraction: string, places: number): string {
  return `${new Decimal(fraction).times(100).toFixed(places)}%`;
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A sum of points can be zero or start again, so a ratio of two of its levels means nothing. */
export function isSumOfPoints(kind: string): boolean {
  return kind === 'funding' || kind === 'cumulative-dividend';
}
