import type { Day } from '#events';
import type { Answer } from '#projections';

export type Agreement = 'agrees' | 'differs' | 'only-ours' | 'only-theirs';

export interface ComparedRow {
  /** A date, or for levels within a day the instant that the file gives. */
  readonly time: string;
  readonly index: string;
  /** For weights. */
  readonly instrument?: string;
  /** The ledger's level, or its weight in percent. Null where it has none. */
  readonly level: string | null;
  readonly theirs: string | null;
  /** Ours less theirs. */
  readonly difference: string | null;
  /** Of their level, or for weights of the whole index. */
  readonly basisPoints: string | null;
  readonly status: Agreement;
  /** Those of the ledger's level, such as `provisional` or `restated`. */
  readonly flags: readonly string[];
}

export type HappeningKind =
  'dividend' | 'action' | 'review' | 'composition' | 'carried-input' | 'correction' | 'price-move' | 'other';

/** Something that the ledger did, or saw, when the gap changed. */
export interface Happening {
  readonly kind: HappeningKind;
  readonly day: Day;
  readonly instrument?: string;
  /** The position of the event behind it, where there is one. */
  readonly event?: number;
  readonly sentence: string;
  /** How far the gap would change if the two sides differed in this alone. Absent where that cannot be worked out. */
  readonly points?: string;
  readonly equalsChange: boolean;
}

/**
 * `equals` a happening; `follows` from one that an earlier change equalled; `passes`, being undone at the next date;
 * `undoes` the change before it; or is `unexplained`.
 */
export type FindingKind = 'equals' | 'follows' | 'passes' | 'undoes' | 'unexplained';

export interface GapChange {
  readonly time: string;
  /** The common date before it. Null if the gap is there from the first. */
  readonly since: string | null;
  /** For weights. */
  readonly instrument?: string;
  /** Ours less theirs, at `time`. */
  readonly gap: string;
  /** The change beyond what the move of the market does to an old gap. For weights, in percentage points. */
  readonly points: string;
  readonly basisPoints: string | null;
  readonly kind: FindingKind;
  readonly finding: string;
  readonly happenings: readonly Happening[];
}

export interface Comparison {
  readonly rows: readonly ComparedRow[];
  readonly changes: readonly GapChange[];
  readonly notes: readonly string[];
}

export interface Reconciliation extends Answer, Comparison {
  readonly index: string;
  readonly file: string;
  readonly compare: 'levels' | 'weights';
  readonly tolerance: string;
  /** A date that one side lacks is no difference. */
  readonly verdict: 'agrees' | 'differs' | 'nothing-in-common';
  /** How many rows both sides have, and how many of those differ by more than the tolerance. */
  readonly compared: number;
  readonly differing: number;
  readonly first: ComparedRow | null;
  readonly largest: ComparedRow | null;
  /** The dates, within the period, that one side lacks. */
  readonly onlyOurs: readonly Day[];
  readonly onlyTheirs: readonly Day[];
  /** How the file was understood, in lines. */
  readonly reading: readonly string[];
}
