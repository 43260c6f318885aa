import { statSync } from 'node:fs';

/** Tells a file from another that has taken its name. No new file gets the number of one that is still open. */
export function identityOf(file: string): string | undefined {
  try {
    const found = statSync(file, { bigint: true, throwIfNoEntry: false });
    return found && `${found.dev}:${found.ino}`;
  } catch {
    return undefined;
  }
}

/** The identities of the ledger files that this thread has open, by whoever opened each. */
export const openFiles = new Map<object, string | undefined>();

export function isOpenHere(file: string): boolean {
  const identity = identityOf(file);
  return identity !== undefined && [...openFiles.values()].includes(identity);
}
