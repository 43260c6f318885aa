import type { Day } from './days';
import type { Fact } from './facts';
import type { SourceFile } from './administration';
import type { Problem } from './refusal';

/** `restate` rewrites official history; `forward` leaves closed days standing. */
export type Treatment = 'restate' | 'forward';

/** Opens a correction's commit. Its changes follow, then the days that it restates. */
export interface CorrectionMade {
  readonly type: 'CorrectionMade';
  readonly id: string;
  readonly treatment: Treatment;
  readonly reason: string;
  readonly changes: number;
  readonly files: readonly SourceFile[];
}

/** A compensating event. Its id is also the id of the fact that it puts in place. */
export interface FactCorrected {
  readonly type: 'FactReplaced' | 'FactCancelled' | 'FactAdded';
  readonly id: string;
  readonly correction: string;
  readonly treatment: Treatment;
  /** The id of the event that this one compensates. Absent for a fact that was missed. */
  readonly corrects?: string;
  /** The position of the fact's first version, which all its corrections share. */
  readonly origin?: number;
  readonly was?: Fact;
  readonly fact?: Fact;
  readonly line?: number;
  /** The id of the `FactsImported` event, if it cancels the fact as part of that whole import. */
  readonly withdraws?: string;
}

/** `adjusted` is a close that its vendor adjusted for a later split. */
export const LEFT_OUT_REASONS = ['conflicting', 'late', 'adjusted', 'invalid'] as const;
export type LeftOutReason = (typeof LEFT_OUT_REASONS)[number];

/** A row that an import did not store, though it stored the others. */
export interface LeftOutRow extends Problem {
  readonly why: LeftOutReason;
  /** Its business date or instant, where that could be read. */
  readonly time?: string;
  /** What it stated, unless it is invalid. */
  readonly fact?: Fact;
}

/** Records the rows that an import left out, which only a correction could put in. */
export interface FactsLeftOut {
  readonly type: 'FactsLeftOut';
  /** Follows from the files' bytes and the rows, so that importing a file again records nothing new. */
  readonly id: string;
  readonly files: readonly SourceFile[];
  readonly counts: Readonly<Record<LeftOutReason, number>>;
  /** The first and last business date of all the rows, and the first of their streams. */
  readonly from?: Day;
  readonly to?: Day;
  readonly streams: readonly string[];
  /** As many as one record can hold. */
  readonly rows: readonly LeftOutRow[];
}

/** Facts that were imported after a day had closed, and that this day needs once it is restated. */
export interface LateFacts {
  /** Of those that are not prices, levels or rates. */
  readonly positions: readonly number[];
  /** Of the others: every row of a series, such as `PriceClosed:X07`, that had been imported for these days. */
  readonly series: readonly {
    readonly shelf: 'daily' | 'ticks';
    readonly name: string;
    readonly days: readonly Day[];
  }[];
}

export const NO_LATE_FACTS: LateFacts = { positions: [], series: [] };

/** Follows a restatement's changes. From then on closed days see these facts too. */
export interface LateFactsUsed extends LateFacts {
  readonly type: 'LateFactsUsed';
  readonly correction: string;
}

/** Something that the first release stored wrongly, and that no later event can unsay. */
export interface Wound {
  /** Half a character in a source; figures that do not follow from the facts; or marks recorded too late. */
  readonly kind: 'text' | 'figure' | 'late-mark';
  /** The positions of the first and the last record concerned, and how many there are. */
  readonly first: number;
  readonly last: number;
  readonly records: number;
  /** For text: the source that was hashed, as UTF-16 code units. */
  readonly codeUnits?: readonly number[];
  readonly sentence: string;
}

/** Stored by the upgrade that leaves rules 1. `verify` then passes the wound, and names it every time. */
export interface WoundRecorded extends Wound {
  readonly type: 'WoundRecorded';
  readonly correction: string;
}

export function woundOf({ kind, first, last, records, codeUnits, sentence }: Wound): Wound {
  return { kind, first, last, records, codeUnits, sentence };
}

export const CHANGE_TYPES: readonly string[] = ['FactReplaced', 'FactCancelled', 'FactAdded'];
export const CORRECTION_TYPES: readonly string[] = [
  'CorrectionMade',
  ...CHANGE_TYPES,
  'LateFactsUsed',
  'WoundRecorded',
];
