import { present } from '#events';
import { EMPTY_HEAD, hashOf, type Head, headOf, type LedgerRecord } from '#ledger';
import { type Catalog, type Fold, indexApart, leaveGap, type StartingPoint, startingPointAt } from '#projections';
import type { SignedCheckpoint } from '../checkpoint/checkpoint';
import type { AuditSubject } from './audit';

/** The cache's account of the ledger up to a checkpoint, if it is the very one that the checkpoint signs. */
export function signedStart(cached: Fold, { position, state }: SignedCheckpoint): StartingPoint | undefined {
  if (state === undefined || position > cached.position) return undefined;
  try {
    const start = startingPointAt(cached, position);
    return start.digest === state ? start : undefined;
  } catch {
    // Nothing in a cache is believed until its digest holds, so one that cannot even be read is merely of no use.
    return undefined;
  }
}

/** A record that has a hash is the record that was hashed, whoever supplies the hash before it. */
function recordWith(cache: Catalog, position: number, hash: string): LedgerRecord | undefined {
  const record = cache.record(position);
  return hashOf((cache.entry(record.position - 1) ?? EMPTY_HEAD).hash, record) === hash ? record : undefined;
}

/**
 * An outline of the ledger up to the last commit that ends by `position`. Its head is proved afterwards, when the chain
 * from it leads to the checkpoint. Nothing if a record is not the one that was signed.
 */
export function outlineThrough(cache: Catalog, start: StartingPoint, position: number): AuditSubject['outline'] {
  const head: Head = cache.headAt(position);
  if (head.position === 0) return undefined;
  const last = present(cache.entry(head.position));
  const entries = [...start.outline.records.filter((entry) => entry.position < last.position), last];
  const records = entries.flatMap(({ position: at, hash }) => recordWith(cache, at, hash) ?? []);
  if (records.length < entries.length || !present(records.at(-1)).endsCommit) return undefined;
  const proved = headOf(present(records.at(-1)));
  return {
    head: proved,
    snapshots: start.snapshots,
    fill(catalog) {
      records.forEach((record, place) => indexApart(catalog, record, present(entries[place]).commitStart));
      leaveGap(catalog, start.outline, proved.position);
    },
  };
}
