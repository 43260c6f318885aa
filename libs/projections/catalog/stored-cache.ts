import { existsSync } from 'node:fs';
import Sqlite, { type Database } from 'better-sqlite3';
import { copyIfReadOnly, lastPositionOf, type LedgerRecord } from '#ledger';
import { type Entry, isDamage } from './catalog';
import { CATALOG_VERSION } from './schema';

// Reads a cache's file as it lies, whichever release wrote it. Opening it as a `Catalog` could discard it.

/** How far into which ledger a cache has seen. A ledger is known by the hash of its first record. */
export interface Extent {
  readonly firstHash: string;
  /** The last position of the last record, and that record's hash. */
  readonly position: number;
  readonly hash: string;
}

export interface StoredCache {
  /** False if this release would have to build it again. */
  readonly isUsable: boolean;
  /** Absent if it holds no record, or is too damaged to say. */
  readonly extent?: Extent;
}

function* reading<T>(file: string, read: (database: Database) => Iterable<T>): Generator<T> {
  const copy = copyIfReadOnly(file);
  let database: Database | undefined;
  try {
    yield* read((database = new Sqlite(copy?.file ?? file, { fileMustExist: true })));
  } finally {
    database?.close();
    copy?.remove();
  }
}

function inspected(database: Database): StoredCache {
  const version = database.pragma('user_version', { simple: true });
  if (version === 0) return { isUsable: true };
  const hash = "iif(typeof(hash) = 'blob', lower(hex(hash)), hash)";
  const [first, last] = ['ASC', 'DESC'].map((order) =>
    database
      .prepare<[], Entry>(`SELECT position, count, ${hash} AS hash FROM records ORDER BY position ${order} LIMIT 1`)
      .get(),
  );
  return {
    isUsable: version === CATALOG_VERSION,
    extent: first && last && { firstHash: first.hash, position: lastPositionOf(last), hash: last.hash },
  };
}

/** Undefined if there is no such file, or if it cannot be read for a reason that may pass. */
export function inspectCache(file: string): StoredCache | undefined {
  if (!existsSync(file)) return undefined;
  try {
    return [...reading(file, (database) => [inspected(database)])][0];
  } catch (error) {
    return isDamage(error) || (error as { code?: unknown }).code === 'SQLITE_ERROR' ? { isUsable: false } : undefined;
  }
}

/** The records that the cache of a remote ledger holds, in order. */
export function* copiesIn(file: string): Generator<LedgerRecord> {
  const sql = 'SELECT record FROM copies ORDER BY position';
  for (const text of reading(file, (database) => database.prepare<[], string>(sql).pluck().iterate()))
    yield JSON.parse(text) as LedgerRecord;
}
