import type { Day } from '#events';
import type { Known } from '#methodology';

export type UpcomingKind =
  | 'split'
  | 'bonus'
  | 'rights'
  | 'spin-off'
  | 'dividend'
  | 'special-dividend'
  | 'dividend-points'
  | 'merger'
  | 'removal'
  | 'spin-off-removal'
  | 'composition'
  | 'rebasing'
  | 'review-weighting'
  | 'review'
  | 'roll'
  | 'decision';

/** One coming thing as it bears on one index, or on none. */
export interface UpcomingRow {
  readonly date: Day;
  readonly when: 'before-open' | 'after-close';
  readonly kind: UpcomingKind;
  readonly instrument: string | null;
  readonly index: string | null;
  readonly what: string;
  /** On the latest prices. They are equal if the divisor stays, and null if there is none or it cannot be foreseen. */
  readonly divisorBefore: string | null;
  readonly divisorAfter: string | null;
  /** An ordinary dividend's worth to the index, gross. */
  readonly points: string | null;
  /** The position of the fact, unless it follows from the rule book alone. */
  readonly event: number | null;
}

/** A coming thing, before its effects are worked out. */
export interface Coming extends Pick<UpcomingRow, 'date' | 'when' | 'kind' | 'what'> {
  readonly instrument?: string;
  readonly index?: string;
  readonly known?: Known;
}
