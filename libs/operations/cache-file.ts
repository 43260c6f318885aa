import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { sha256 } from '#events';
import { isRemoteAddress } from '#ledger';

/** The address of a ledger that lasts only while it is open. */
export const IN_MEMORY = ':memory:';

export function cacheFileOf(address: string, description: string, folder = process.env['INDEX_LEDGER_CACHE']): string {
  if (address === IN_MEMORY) return '';
  const isRemote = isRemoteAddress(address);
  if (!folder && !isRemote) return resolve(`${address}.cache`);
  const name = sha256(isRemote ? description : resolve(address)).slice(0, 24);
  return resolve(
    folder || join(process.env['XDG_CACHE_HOME'] || join(homedir(), '.cache'), 'index-ledger'),
    `${name}.cache`,
  );
}
