import Decimal from 'decimal.js';

/** More digits than the product's 34, so that the order of operations here cannot decide a figure. */
const Precise = Decimal.clone({ precision: 40, rounding: Decimal.ROUND_HALF_UP });

export type { Decimal };
export const num = (value: Decimal.Value) => new Precise(value);
export const percent = (value: Decimal.Value) => num(value).div(100);
export const sum = (terms: Decimal[]) => terms.reduce((total, term) => total.plus(term), num(0));
export const product = (terms: Decimal[]) => terms.reduce((total, term) => total.times(term), num(1));
