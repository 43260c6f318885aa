import { copyFileSync, existsSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** SQLite keeps its `-wal` and `-shm` files beside the file itself, and not beside a link to it. */
export function behindLinks(file: string): string {
  try {
    return realpathSync(file);
  } catch (error) {
    // A link may point to a ledger that is gone, and whose log is still there.
    const isDangling =
      (error as NodeJS.ErrnoException).code === 'ENOENT' &&
      lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
    return isDangling ? behindLinks(resolve(realpathSync(dirname(file)), readlinkSync(file))) : file;
  }
}

export const logOf = (file: string): string => `${behindLinks(file)}-wal`;

/** Nothing, also for a name that cannot be looked up. */
export function sizeOf(file: string): number {
  return (existsSync(file) && statSync(file, { throwIfNoEntry: false })?.size) || 0;
}

/**
 * A log whose database is gone or empty may hold commits that no backup has, and SQLite deletes it on opening. The log
 * is looked at first, since a ledger that another process is creating gets its first page before it gets a log.
 */
export function hasOrphanedLog(file: string): boolean {
  return sizeOf(logOf(file)) > 0 && sizeOf(file) === 0;
}

export function keepCopyOfLog(file: string): void {
  copyFileSync(logOf(file), `${logOf(file)}.kept-${Date.now()}`);
}
