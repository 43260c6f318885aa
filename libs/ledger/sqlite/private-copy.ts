import { accessSync, constants, copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export interface PrivateCopy {
  readonly file: string;
  remove(): void;
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Even to read, SQLite makes two files beside a ledger that nobody has open. In a read-only place it cannot, and beside a
 * read-only file it would leave them behind, so an auditor's read-only ledger is read from a copy.
 */
export function copyIfReadOnly(file: string): PrivateCopy | undefined {
  if (existsSync(`${file}-wal`) || !statSync(file).isFile() || (isWritable(file) && isWritable(dirname(file))))
    return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'index-ledger-'));
  const copy = {
    file: join(folder, 'ledger.db'),
    remove: (): void => rmSync(folder, { recursive: true, force: true }),
  };
  try {
    copyFileSync(file, copy.file, constants.COPYFILE_FICLONE);
    return copy;
  } catch (error) {
    copy.remove();
    throw error;
  }
}
