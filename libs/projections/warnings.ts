import type { LedgerStore } from '#ledger';
import type { Extent } from './catalog/stored-cache';

/** This machine had seen more of the ledger than the store now has, and the ledger does not say so yet. */
export interface Rollback {
  readonly kind: 'rollback';
  readonly message: string;
  readonly seenPosition: number;
  readonly seenHash: string;
}

/** Something that an operator must know, though no request failed because of it. */
export type LedgerWarning = Rollback | { readonly kind: 'cache'; readonly message: string };

export function rollbackOf({ position, hash }: Extent, store: LedgerStore): Rollback {
  const remedy = store.local
    ? 'If a newer copy exists, put it back before anything is written.'
    : "`index-ledger export FILE --salvage` recovers them from this machine's cache.";
  return {
    kind: 'rollback',
    message:
      `${store.description} has been put back to an older copy: this machine had seen it at position ${position}, ` +
      `and some of those events are gone. ${remedy} The next write puts this on record.`,
    seenPosition: position,
    seenHash: hash,
  };
}

/** A server that has lost all its data takes the next import as the start of a new ledger. */
export function replacementOf({ position }: Extent, { description }: LedgerStore): LedgerWarning {
  return {
    kind: 'cache',
    message:
      `${description} no longer holds the ledger that this machine had seen there, up to position ${position}. ` +
      "If that is not intended, `index-ledger export FILE --salvage` recovers it from this machine's cache.",
  };
}

export function cacheWarningOf(error: unknown): LedgerWarning {
  const reason = error instanceof Error ? error.message : String(error);
  return {
    kind: 'cache',
    // That sentence is about a write that failed, and this one did not.
    message: `The last write is stored, but the cache could not take it in. The next request tries again. ${reason.replace(' Nothing was stored.', '')}`,
  };
}
