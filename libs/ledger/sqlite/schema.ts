import type { Database } from 'better-sqlite3';
import { Refusal } from '#events';
import { FORMAT_VERSION } from '../record';
import { explainSqliteError } from './errors';
import { logOf, sizeOf } from './log-file';

/** "IXLG", which marks a SQLite file as a ledger. */
const APPLICATION_ID = 0x49584c47;

/** A pack spans many pages, and larger ones make it quicker to write and to read. */
export const PAGE_SIZE = 16_384;

/** 4 MB for each connection, of which a thread has up to three. The system caches the file too. */
export const PAGE_CACHE = 'cache_size = -4000';

// `data` comes last, so that reading the other columns does not walk a pack's overflow pages.
const SCHEMA = `
  CREATE TABLE records (
    position INTEGER PRIMARY KEY,
    count INTEGER NOT NULL CHECK (count > 0),
    type TEXT NOT NULL,
    stream TEXT NOT NULL,
    time TEXT NOT NULL,
    recordedAt TEXT NOT NULL,
    actor TEXT NOT NULL,
    source TEXT NOT NULL,
    endsCommit INTEGER NOT NULL,
    hash TEXT NOT NULL,
    data TEXT NOT NULL
  ) STRICT;
  CREATE TRIGGER no_update BEFORE UPDATE ON records BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
  CREATE TRIGGER no_delete BEFORE DELETE ON records BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
  CREATE TRIGGER no_gap BEFORE INSERT ON records
    WHEN NEW.position IS NOT coalesce((SELECT position + count FROM records ORDER BY position DESC LIMIT 1), 1)
    BEGIN SELECT RAISE(ABORT, 'the ledger is append-only and has no gaps'); END;
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT_VERSION};
`;

export function isBlank(database: Database): boolean {
  return database.prepare('SELECT count(*) FROM sqlite_schema').pluck().get() === 0;
}

export function createSchema(database: Database): void {
  database.pragma(`page_size = ${PAGE_SIZE}`);
  database.pragma('journal_mode = WAL');
  database.transaction(() => isBlank(database) && database.exec(SCHEMA)).immediate();
}

/** SQLite reads the missing end of a page as zeros, without a word. A log that is not empty may still hold that page. */
function isCutInAPage(database: Database): boolean {
  return (
    sizeOf(database.name) % Number(database.pragma('page_size', { simple: true })) !== 0 &&
    sizeOf(logOf(database.name)) === 0
  );
}

export function checkFormat(database: Database, file: string): void {
  if (isCutInAPage(database)) throw explainSqliteError({ code: 'SQLITE_CORRUPT' }, file);
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID)
    throw explainSqliteError({ code: 'SQLITE_NOTADB' }, file);
  const version = database.pragma('user_version', { simple: true });
  if (version !== FORMAT_VERSION) {
    const message = `${file} has format version ${version}, and this release reads version ${FORMAT_VERSION}. Upgrade index-ledger.`;
    throw new Refusal('storage', message);
  }
}
