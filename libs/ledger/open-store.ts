import { SqliteStore } from './sqlite/sqlite-store';
import type { Access, LedgerStore } from './store';

export function isRemoteAddress(address: string): boolean {
  return /^esdb(\+discover)?:\/\//.test(address);
}

export async function openStore(address: string, access: Access): Promise<LedgerStore> {
  return SqliteStore.open(address, access);
}
