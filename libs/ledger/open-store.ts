import { SqliteStore } from './sqlite/sqlite-store';
import type { Access, LedgerStore } from './store';

export function isRemoteAddress(address: string): boolean {
  return /^esdb(\+discover)?:\/\//.test(address);
}

export async function openStore(address: string, access: Access): Promise<LedgerStore> {
  if (!isRemoteAddress(address)) return SqliteStore.open(address, access);
  // The gRPC client is slow to load, and a SQLite ledger has no use for it.
  const { EventStoreDbStore } = await import('./eventstoredb/eventstoredb-store');
  return EventStoreDbStore.open(address, access);
}
