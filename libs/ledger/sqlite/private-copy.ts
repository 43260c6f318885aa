import { accessSync, constants, copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { behindLinks } from './log-file';

export interface PrivateCopy {
  readonly file: string;
  remove(): void;
}

function allows(path: string, mode: number): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/**
 * Even to read, SQLite needs a `-wal` and a `-shm` file beside a ledger. In a read-only place it cannot make them, and
 * beside a read-only file it would leave them behind, so an auditor's ledger is read from a copy. Where both are there, a
 * service may be writing, and only reading in place is safe.
 */
export function copyIfReadOnly(name: string): PrivateCopy | undefined {
  const file = behindLinks(name);
  const log = `${file}-wal`;
  const isWritable = [file, dirname(file)].every((path) => allows(path, constants.W_OK));
  const mayBeInUse = existsSync(log) && allows(`${file}-shm`, constants.R_OK);
  if (isWritable || mayBeInUse || !statSync(file).isFile()) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'index-ledger-'));
  const copy = {
    file: join(folder, 'ledger.db'),
    remove: (): void => rmSync(folder, { recursive: true, force: true }),
  };
  try {
    copyFileSync(file, copy.file, constants.COPYFILE_FICLONE);
    if (existsSync(log)) copyFileSync(log, `${copy.file}-wal`, constants.COPYFILE_FICLONE);
    return copy;
  } catch (error) {
    copy.remove();
    throw error;
  }
}
