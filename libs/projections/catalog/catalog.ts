import { accessSync, constants, existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { type Day, END, Refusal, type Stamp } from '#events';
import { EMPTY_HEAD, type Head, type LedgerRecord, sqliteCode, writeNow } from '#ledger';
import { Connection } from './connection';
import { Gap } from './gap';
import { ObservationTables } from './observation-tables';
import { CATALOG_VERSION, type EntryRole, SCHEMA } from './schema';
import { SnapshotTable } from './snapshot-table';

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
  /** 1 for a mark, or for a pack with too few ticks a series to be worth a row for each. */
  readonly isLive?: 0 | 1;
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
  readonly connection: Connection;
  readonly observations: ObservationTables;
  readonly snapshots: SnapshotTable;
  readonly gap = new Gap();

  private constructor(
    private readonly database: Database,
    /** Reads the store itself. Where that is remote, the catalog holds copies of the records instead. */
    readonly local: RecordLookup | undefined,
  ) {
    this.connection = new Connection(database);
    this.observations = new ObservationTables(this.connection, this.gap);
    this.snapshots = new SnapshotTable(this.connection);
  }

  /** A private catalog on disk. Without a file, it disappears when it is closed. */
  static temporary(local?: RecordLookup, file = ''): Catalog {
    return new Catalog(connect(file), local);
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
      const row = this.connection.get<{ record: string }>(
        'SELECT record FROM copies WHERE position <= ? ORDER BY position DESC LIMIT 1',
        position,
      );
      return row && (JSON.parse(row.record) as LedgerRecord);
    };
    if (this.gap.holds(position)) this.entry(position);
    const record = this.local ? this.local(position) : copy();
    if (record) return record;
    throw new Refusal(
      'storage',
      `The event at position ${position} is missing from the ledger. Run \`index-ledger verify\`.`,
    );
  }

  entry(position: number): Entry | undefined {
    const sql = 'SELECT * FROM records WHERE position <= ? ORDER BY position DESC LIMIT 1';
    const entry = this.connection.get<Entry>(sql, position);
    if (entry === undefined || position >= entry.position + entry.count) this.gap.check(position);
    return entry;
  }

  /** The last record indexed, which may be in the middle of a commit. */
  progress(): Entry | undefined {
    return this.entry(Number.MAX_SAFE_INTEGER);
  }

  entries(roles: readonly EntryRole[], after: number, through: number): Entry[] {
    const sql = `SELECT * FROM records INDEXED BY records_by_role WHERE role IN (${roles.map(() => '?').join()})
      AND position > ? AND position <= ? ORDER BY position`;
    return this.connection.all(sql, ...roles, after, through);
  }

  entriesBetween(after: number, through: number, limit = -1): Entry[] {
    this.gap.check(after + 1);
    const sql = 'SELECT * FROM records WHERE position > ? AND position <= ? ORDER BY position LIMIT ?';
    return this.connection.all(sql, after, through, limit);
  }

  entriesOfType(type: string, through: number, after = 0): Entry[] {
    const sql = 'SELECT * FROM records WHERE type = ? AND position > ? AND position <= ? ORDER BY position';
    return this.connection.all(sql, type, after, through);
  }

  /** How many events of some types there are. */
  countOf(types: readonly string[], through: number): number {
    const sql = `SELECT sum(count) FROM records WHERE type IN (${types.map(() => '?').join()}) AND position <= ?`;
    return this.connection.value(sql, ...types, through) ?? 0;
  }

  hasMarks(count: number): boolean {
    return this.connection.value("SELECT 1 FROM records WHERE role = 'mark' LIMIT 1 OFFSET ?", count - 1) !== undefined;
  }

  *entriesLatestDayFirst(role: EntryRole, through: number): Generator<Entry> {
    const sql = `SELECT * FROM records INDEXED BY records_by_day WHERE role = ? AND lastDay = ? AND position <= ?`;
    const lastDay = `SELECT lastDay FROM records INDEXED BY records_by_day WHERE role = ? AND lastDay < ?
      AND position <= ? ORDER BY lastDay DESC LIMIT 1`;
    for (let day: Day | undefined = END; (day = this.connection.value<Day>(lastDay, role, day, through));)
      yield* this.connection.statement<Entry>(sql).iterate(role, day, through);
  }

  /** An index's determinations other than levels, in order of day. */
  decisionsOf(index: string, through: number): Entry[] {
    const sql = `SELECT records.* FROM mentions JOIN records USING (position)
      WHERE stream = ? AND position <= ? AND role = 'decided' ORDER BY lastDay, position`;
    return this.connection.all(sql, `index-${index}`, through);
  }

  liveMarkAt(day: Day, stamp: Stamp, through: number): Entry | undefined {
    this.gap.checkDay(day);
    const sql = "SELECT * FROM records WHERE role = 'mark' AND lastDay = ? AND lastStamp = ? AND position <= ?";
    return this.connection.get(sql, day, stamp, through);
  }

  /** The last mark of a day at which an index was published live as pre-opening. */
  lastPreOpening(day: Day, index: string, through: number): Stamp | undefined {
    this.gap.checkDay(day);
    const sql =
      'SELECT stamp FROM pre_openings WHERE day = ? AND name = ? AND position <= ? ORDER BY position DESC LIMIT 1';
    return this.connection.value(sql, day, index, through);
  }

  /** The last tick stored between two positions for a day between two days, none of the bounds but `through` included. */
  lastTickPosition(afterDay: Day, beforeDay: Day, after: number, through: number): number | undefined {
    this.gap.check(after + 1);
    // Whichever index has less to go through.
    const sql = `SELECT max(position + count - 1) FROM records INDEXED BY records_by_${afterDay === '' ? 'role' : 'day'}
      WHERE role = 'ticks' AND lastDay > ? AND lastDay < ? AND position > ? AND position <= ?`;
    return this.connection.value(sql, afterDay, beforeDay, after, through);
  }

  /** A day's tick packs or live marks that end at or after a stamp. */
  entriesOfDay(role: 'ticks' | 'mark', day: Day, through: number, from: Stamp = 0): Entry[] {
    this.gap.checkDay(day);
    const sql =
      'SELECT * FROM records INDEXED BY records_by_day WHERE role = ? AND lastDay = ? AND lastStamp >= ? AND position <= ? ORDER BY lastStamp';
    return this.connection.all(sql, role, day, from, through);
  }

  lastEntry(role: EntryRole, through: number): Entry | undefined {
    return this.connection.get(
      'SELECT * FROM records WHERE role = ? AND position <= ? ORDER BY position DESC LIMIT 1',
      role,
      through,
    );
  }

  /** The last commit that ends at or before a position. */
  headAt(position: number): Head {
    this.gap.check(position + 1);
    const sql = `SELECT position, (SELECT hash FROM records WHERE position <= c.position ORDER BY position DESC LIMIT 1) AS hash,
      recordedAt FROM commits c WHERE position <= ? ORDER BY position DESC LIMIT 1`;
    return this.connection.get(sql, position) ?? EMPTY_HEAD;
  }

  /** The time of recording never goes back, so halving finds it without an index. */
  headAtTime(instant: string): Head {
    let [low, high] = [0, this.headAt(Number.MAX_SAFE_INTEGER).position];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.headAt(middle).recordedAt ?? '') <= instant) low = middle;
      else high = middle - 1;
    }
    return this.headAt(low);
  }

  endOfCommit(position: number): number {
    return (
      this.connection.get<{ position: number }>(
        'SELECT position FROM commits WHERE position >= ? ORDER BY position LIMIT 1',
        position,
      )?.position ?? position
    );
  }

  /** Where the event with a stored id is. */
  positionOfId(id: string, through: number): number | undefined {
    return this.connection.get<{ position: number }>(
      'SELECT position FROM ids WHERE id = ? AND position <= ? ORDER BY position LIMIT 1',
      id,
      through,
    )?.position;
  }

  close(): void {
    this.database.close();
  }
}
