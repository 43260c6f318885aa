import type { LedgerRecord } from './record';

/** Ends every message about history that a store has lost. */
export const SALVAGE_ADVICE =
  'Recover what is left with `index-ledger export FILE --salvage` and `restore` it into a new ledger, or put a backup back.';

/** What turns up in a store that may be damaged. Nothing vouches for a record until its hash has been checked. */
export type Finding =
  | { readonly kind: 'record'; readonly record: LedgerRecord }
  /** The ledger is said to have got this far. */
  | { readonly kind: 'head'; readonly position: number; readonly hash: string }
  | { readonly kind: 'passed-over'; readonly what: string };

/** A store, read without being trusted or changed. */
export interface Remains {
  readonly description: string;
  /** In any order, and perhaps more than once. */
  readonly findings: AsyncIterable<Finding> | Iterable<Finding>;
}
