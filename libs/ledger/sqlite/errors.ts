import { Refusal } from '#events';
import { SALVAGE_ADVICE } from '../remains';

/** SQLite's primary result code, such as `SQLITE_IOERR`, if the error is SQLite's. */
export function sqliteCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? /^SQLITE_[A-Z]+/.exec(code)?.[0] : undefined;
}

const NO_ROOM =
  'could not be written or read: the disk may be full or failing. Nothing was stored. Free some space and run the command again.';

const EXPLANATIONS: Readonly<Record<string, string>> = {
  SQLITE_BUSY: 'has been held by another writer for too long. Nothing was stored. Try again when it has finished.',
  SQLITE_FULL: NO_ROOM,
  SQLITE_IOERR: NO_ROOM,
  SQLITE_READONLY: 'is read-only. Nothing was stored. Check the permissions of the file and of its folder.',
  SQLITE_CANTOPEN: 'cannot be opened. Check that it is a file, and that you may use it and its folder.',
  SQLITE_NOTADB:
    'is not a ledger. Name another file with --ledger. If it was one, `index-ledger export FILE --salvage` recovers what is left.',
  SQLITE_CORRUPT: `is damaged or cut short. ${SALVAGE_ADVICE}`,
};

/** Words a failure of SQLite for the user. Other errors pass through. */
export function explainSqliteError(error: unknown, file: string): unknown {
  const explanation = EXPLANATIONS[sqliteCode(error) ?? ''];
  return explanation === undefined ? error : new Refusal('storage', `${file} ${explanation}`);
}
