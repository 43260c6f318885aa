import type { Remains } from './remains';
import { findingsInFile } from './sqlite/file-remains';
import { SqliteStore } from './sqlite/sqlite-store';
import type { Access, LedgerStore } from './store';

export function isRemoteAddress(address: string): boolean {
  return /^esdb(\+discover)?:\/\//.test(address);
}

/** For a store that may be too damaged to open. */
export async function remainsOf(address: string): Promise<Remains> {
  if (!isRemoteAddress(address)) return { description: address, findings: findingsInFile(address) };
  return (await import('./eventstoredb/stream-remains')).remainsOfStream(address);
}

export async function openStore(address: string, access: Access): Promise<LedgerStore> {
  if (!isRemoteAddress(address)) return SqliteStore.open(address, access);
  // The gRPC client is slow to load, and a SQLite ledger has no use for it.
  const { EventStoreDbStore } = await import('./eventstoredb/eventstoredb-store');
  return EventStoreDbStore.open(address, access);
}
