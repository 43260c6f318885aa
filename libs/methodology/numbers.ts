import { Decimal as BaseDecimal } from 'decimal.js';

/** 34 significant digits, and plain notation at any size. */
export const Decimal = BaseDecimal.clone({
  precision: 34,
  rounding: BaseDecimal.ROUND_HALF_EVEN,
  toExpNeg: -9e15,
  toExpPos: 9e15,
});
export type Decimal = BaseDecimal;

export const ZERO = new Decimal(0);
export const ONE = new Decimal(1);

export const isAboveZero = (value: Decimal): boolean => value.isPositive() && !value.isZero();

/** Half away from zero, as every published figure is. */
export function round(value: Decimal, places: number): Decimal {
  return value.toDecimalPlaces(places, Decimal.ROUND_HALF_UP);
}

/** Rounding first keeps a small negative number from printing as `-0.00`. */
export function fixed(value: Decimal, places: number): string {
  return (value.isNegative() ? round(value, places) : value).toFixed(places, Decimal.ROUND_HALF_UP);
}

/** An amount for a sentence: two to six decimals. */
export function amountText(value: Decimal): string {
  const short = round(value, 6);
  return short.toFixed(Math.max(2, short.decimalPlaces()));
}

export function sum(values: readonly Decimal[]): Decimal {
  return values.reduce((total, value) => total.plus(value), ZERO);
}

/** Kept as two numbers, so that whatever it scales is multiplied before it is divided. */
export interface Ratio {
  readonly times: Decimal;
  readonly over: Decimal;
}

export function ratio(times: Decimal | string, over: Decimal | string): Ratio {
  return { times: new Decimal(times), over: new Decimal(over) };
}

export function scale(value: Decimal, ...ratios: readonly Ratio[]): Decimal {
  if (ratios.length === 0) return value;
  const divisor = ratios.reduce((product, { over }) => product.times(over), ONE);
  return ratios.reduce((product, { times }) => product.times(times), value).div(divisor);
}
