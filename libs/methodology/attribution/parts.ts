import type { Decimal } from '../numbers';

/** What can move an index from one close to the next. */
export type Term =
  | 'price'
  | 'currency'
  | 'price-correction'
  | 'observed'
  | 'underlying'
  | 'high-leg'
  | 'low-leg'
  | 'dividends'
  | 'withholding-tax'
  | 'dividend-correction'
  | 'decrement'
  | 'funding'
  | 'financing'
  | 'reset'
  | 'future'
  | 'roll'
  | 'discount'
  | 'rebasing'
  | 'formula-rounding'
  | 'restatement'
  | 'rounding'
  | 'unexplained';

/** Some of a day's move, in the points of the index that is asked about. */
export interface Part {
  /** The term of that index's own formula, and the other index that the term stands for, if it does. */
  readonly term: Term;
  readonly of?: string;
  /** Where it arose, once every index in between is looked through. */
  readonly origin: { readonly index: string; readonly term: Term; readonly instrument?: string };
  readonly points: Decimal;
}

export function partOf(index: string, term: Term, points: Decimal, instrument?: string): Part {
  return { term, origin: { index, term, instrument }, points };
}

/** Another index's parts as one term of this one. */
export function asTerm(term: Term, of: string, parts: readonly Part[], factor: Decimal): Part[] {
  return parts.map(({ origin, points }) => ({ term, of, origin, points: points.times(factor) }));
}
