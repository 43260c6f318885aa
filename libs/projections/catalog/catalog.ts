import { accessSync, constants, existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import { type Day, Refusal, type Stamp } from '#events';
import { EMPTY_HEAD, type Head, type LedgerRecord, sqliteCode, writeNow } from '#ledger';
import { CATALOG_VERSION, type EntryRole, SCHEMA } from './schema';

/** A record without its data. */
export interface Entry {
  readonly position: number;
  readonly count: number;
  readonly type: string;
  readonly role: EntryRole;
  readonly actor: string;
  readonly firstDay: Day;
  readonly lastDay: Day;
  readonly firstStamp: Stamp | null;
  readonly lastStamp: Stamp | null;
  readonly commitStart: number;
  readonly hash: string;
}

export type RecordLookup = (position: number) => LedgerRecord | undefined;

export function isDamage(error: unknown): boolean {
  return ['SQLITE_CORRUPT', 'SQLITE_NOTADB'].includes(sqliteCode(error) ?? '');
}

function connect(file: string): Database {
  const database = new Sqlite(file);
  try {
    const version = (): unknown => database.pragma('user_version', { simple: true });
    if (version() === 0) {
      database.pragma('journal_mode = WAL');
      database.transaction(() => version() === 0 && database.exec(SCHEMA)).immediate();
    }
    if (version() !== CATALOG_VERSION) throw new Sqlite.SqliteError('a cache of another version', 'SQLITE_NOTADB');
    database.pragma('synchronous = NORMAL');
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

/**
 * An index of the ledger in SQLite, which lets the fold look facts up without waiting. It is a cache, shared by all
 * processes on the machine. Its rows never change, and every query names the position that it reads up to.
 */
export class Catalog {
  private readonly statements = new Map<string, Statement>();

  private constructor(
    readonly database: Database,
    /** Reads the store itself. Where that is remote, the catalog holds copies of the records instead. */
    readonly local: RecordLookup | undefined,
  ) {}

  /** A private catalog on disk, which disappears when it is closed. */
  static temporary(local?: RecordLookup): Catalog {
    return new Catalog(connect(''), local);
  }

  /** Opens the shared cache, starting it afresh if it is damaged. Where none can be kept, a temporary one serves. */
  static open(file: string, local?: RecordLookup): Catalog {
    for (const isRetry of [false, true]) {
      try {
        mkdirSync(dirname(file), { recursive: true });
        if (existsSync(file)) accessSync(file, constants.W_OK);
        return new Catalog(connect(file), local);
      } catch (error) {
        if (isRetry || !isDamage(error) || !Catalog.discard(file)) break;
      }
    }
    return Catalog.temporary(local);
  }

  /** Unlinks rather than empties, so that a process that has it open keeps a whole one. */
  static discard(file: string): boolean {
    if (file === '') return true;
    try {
      for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
      return true;
    } catch {
      return false;
    }
  }

  statement<Row = unknown>(sql: string): Statement<unknown[], Row> {
    let statement = this.statements.get(sql);
    if (statement === undefined) this.statements.set(sql, (statement = this.database.prepare(sql)));
    return statement as Statement<unknown[], Row>;
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.statement<Row>(sql).get(...parameters);
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.statement<Row>(sql).all(...parameters);
  }

  /** Holds one read lock throughout, since taking it costs several times what a look-up does. */
  reading<T>(query: () => T): T {
    this.database.exec('BEGIN');
    try {
      return query();
    } finally {
      if (this.database.inTransaction) this.database.exec('ROLLBACK');
    }
  }

  /** Writes at once, or fails with SQLITE_BUSY. Rows never change, so a reader loses nothing by pausing for it. */
  write(work: () => void): void {
    const isReading = this.database.inTransaction;
    if (isReading) this.database.exec('COMMIT');
    try {
      writeNow(this.database, work);
    } finally {
      if (isReading) this.database.exec('BEGIN');
    }
  }

  /** The record that holds a position. */
  record(position: number): LedgerRecord {
    const copy = (): LedgerRecord | undefined => {
      const row = this.get<{ record: string }>(
        'SELECT record FROM copies WHERE position <= ? ORDER BY position DESC LIMIT 1',
        position,
      );
      return row && (JSON.parse(row.record) as LedgerRecord);
    };
    const record = this.local ? this.local(position) : copy();
    if (record) return record;
    throw new Refusal(
      'storage',
      `The event at position ${position} is missing from the ledger. Run \`index-ledger verify\`.`,
    );
  }

  entry(position: number): Entry | undefined {
    return this.get('SELECT * FROM records WHERE position <= ? ORDER BY position DESC LIMIT 1', position);
  }

  /** The last record indexed, which may be in the middle of a commit. */
  progress(): Entry | undefined {
    return this.entry(Number.MAX_SAFE_INTEGER);
  }

  entries(role: EntryRole, after: number, through: number): Entry[] {
    return this.all(
      'SELECT * FROM records WHERE role = ? AND position > ? AND position <= ? ORDER BY position',
      role,
      after,
      through,
    );
  }

  entriesBetween(after: number, through: number): Entry[] {
    return this.all('SELECT * FROM records WHERE position > ? AND position <= ? ORDER BY position', after, through);
  }

  entriesOfType(type: string, through: number): Entry[] {
    return this.all('SELECT * FROM records WHERE type = ? AND position <= ? ORDER BY position', type, through);
  }

  /** A day's tick packs or live marks that end at or after a stamp. */
  entriesOfDay(role: 'ticks' | 'mark', day: Day, through: number, from: Stamp = 0): Entry[] {
    const sql =
      'SELECT * FROM records INDEXED BY records_by_day WHERE role = ? AND lastDay = ? AND lastStamp >= ? AND position <= ? ORDER BY lastStamp';
    return this.all(sql, role, day, from, through);
  }

  lastEntry(role: EntryRole, through: number): Entry | undefined {
    return this.get(
      'SELECT * FROM records WHERE role = ? AND position <= ? ORDER BY position DESC LIMIT 1',
      role,
      through,
    );
  }

  /** The last commit that ends at or before a position. */
  headAt(position: number): Head {
    return (
      this.get(
        'SELECT position, hash, recordedAt FROM commits WHERE position <= ? ORDER BY position DESC LIMIT 1',
        position,
      ) ?? EMPTY_HEAD
    );
  }

  headAtTime(instant: string): Head {
    return (
      this.get(
        'SELECT position, hash, recordedAt FROM commits WHERE recordedAt <= ? ORDER BY recordedAt DESC LIMIT 1',
        instant,
      ) ?? EMPTY_HEAD
    );
  }

  endOfCommit(position: number): number {
    return (
      this.get<{ position: number }>(
        'SELECT position FROM commits WHERE position >= ? ORDER BY position LIMIT 1',
        position,
      )?.position ?? position
    );
  }

  /** Where the event with a stored id is. */
  positionOfId(id: string, through: number): number | undefined {
    return this.get<{ position: number }>(
      'SELECT position FROM ids WHERE id = ? AND position <= ? ORDER BY position LIMIT 1',
      id,
      through,
    )?.position;
  }

  close(): void {
    this.database.close();
  }
}
