import { accessSync, constants, existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { type Day, Refusal, type Stamp } from '#events';
import { type Head, type LedgerRecord, type LocalRecords, PAGE_CACHE, sqliteCode, writeNow } from '#ledger';
import { ChangeTable } from './change-table';
import { Connection } from './connection';
import type { Entry, EntryRole } from './entry';
import { Gap } from './gap';
import { ObservationTables } from './observation-tables';
import { ID_OF_NAME, numberOfDay, RecordTable } from './record-table';
import { CATALOG_VERSION, codeOf, NO_TICKS, SCHEMA } from './schema';
import { SnapshotTable } from './snapshot-table';

export type { Entry };

const OF_TYPE = `INDEXED BY records_by_type WHERE ${NO_TICKS} AND type = ${ID_OF_NAME}
  AND position > ? AND position <= ? ORDER BY position`;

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
    database.pragma(PAGE_CACHE);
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
  readonly records: RecordTable;
  readonly changes: ChangeTable;
  readonly observations: ObservationTables;
  readonly snapshots: SnapshotTable;
  readonly gap = new Gap();
  /** The commit whose end was last asked for. A large correction's takes long to find, and is asked for each line. */
  private lastCommit = { from: 0, end: -1 };

  private constructor(
    private readonly database: Database,
    /** Reads the store itself. Where that is remote, the catalog holds copies of the records instead. */
    readonly local: LocalRecords | undefined,
  ) {
    this.connection = new Connection(database);
    this.records = new RecordTable(this.connection);
    this.changes = new ChangeTable(this.connection);
    this.observations = new ObservationTables(this.connection, this.records, this.gap);
    this.snapshots = new SnapshotTable(this.connection);
  }

  /** A private catalog on disk. Without a file, it disappears when it is closed. */
  static temporary(local?: LocalRecords, file = ''): Catalog {
    const database = connect(file);
    database.pragma('synchronous = OFF');
    return new Catalog(database, local);
  }

  /** Opens the shared cache, starting it afresh if it is damaged. Where none can be kept, a temporary one serves. */
  static open(file: string, local?: LocalRecords): Catalog {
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
      return this.local ? this.local.reading(query) : query();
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

  /** Fills a private catalog in one transaction, which spares writing the same pages again for every batch. */
  async fill<T>(work: () => Promise<T>): Promise<T> {
    const { database } = this;
    // Only pages that were there before go into this journal, and a new catalog has next to none.
    database.pragma('journal_mode = MEMORY');
    database.exec('BEGIN');
    const result = await work();
    database.exec('COMMIT');
    database.pragma('journal_mode = WAL');
    return result;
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
    const record = this.local ? this.local.recordAt(position) : copy();
    if (record) return record;
    throw new Refusal(
      'storage',
      `The event at position ${position} is missing from the ledger. Run \`index-ledger verify\`.`,
    );
  }

  entry(position: number): Entry | undefined {
    const entry = this.records.one('WHERE position <= ? ORDER BY position DESC LIMIT 1', position);
    if (entry === undefined || position >= entry.position + entry.count) this.gap.check(position);
    return entry;
  }

  /** The last record indexed, which may be in the middle of a commit. */
  progress(): Entry | undefined {
    return this.entry(Number.MAX_SAFE_INTEGER);
  }

  entries(roles: readonly Exclude<EntryRole, 'ticks'>[], after: number, through: number): Entry[] {
    const rest = `INDEXED BY records_by_role WHERE ${NO_TICKS} AND role IN (${roles.map(codeOf).join()})
      AND position > ? AND position <= ? ORDER BY position`;
    return this.records.all(rest, after, through);
  }

  /** A limit is part of the query's text, since SQLite would plan it anew each time that one was bound. */
  entriesBetween(after: number, through: number, limit = -1): Entry[] {
    this.gap.check(after + 1);
    return this.records.all(`WHERE position > ? AND position <= ? ORDER BY position LIMIT ${limit}`, after, through);
  }

  /** Of any type but those of ticks. */
  entriesOfType(type: string, through: number, after = 0): Entry[] {
    return this.records.all(OF_TYPE, type, after, through);
  }

  firstOfType(type: string, after: number, through: number): Entry | undefined {
    return this.records.one(OF_TYPE, type, after, through);
  }

  /** How many events there are of some types, which are not those of ticks. */
  countOf(types: readonly string[], through: number): number {
    const sql = `SELECT sum(count) FROM records INDEXED BY records_by_type
      WHERE ${NO_TICKS} AND type IN (${types.map(() => ID_OF_NAME).join()}) AND position <= ?`;
    return this.connection.value(sql, ...types, through) ?? 0;
  }

  commitsBetween(after: number, through: number): number {
    const sql = 'SELECT count(recordedAt) FROM records WHERE position > ? AND position <= ?';
    return this.connection.value(sql, after, through) ?? 0;
  }

  hasAtLeast(count: number, role: EntryRole): boolean {
    const sql = `SELECT 1 FROM records INDEXED BY records_by_day WHERE role = ? LIMIT 1 OFFSET ${count - 1}`;
    return this.connection.value(sql, codeOf(role)) !== undefined;
  }

  *entriesLatestDayFirst(role: EntryRole, through: number): Generator<Entry> {
    const rest =
      'INDEXED BY records_by_day WHERE role = ? AND lastDay < ? AND position <= ? ORDER BY lastDay DESC LIMIT 1';
    const others = 'INDEXED BY records_by_day WHERE role = ? AND lastDay = ? AND position <= ? AND position <> ?';
    for (let day = Infinity, first: Entry | undefined; (first = this.records.one(rest, codeOf(role), day, through));) {
      // One entry of a day is nearly always enough for whoever asks.
      yield first;
      yield* this.records.all(others, codeOf(role), (day = numberOfDay(first.lastDay)), through, first.position);
    }
  }

  /** An index's determinations other than levels, in order of day. */
  decisionsOf(index: string, through: number): Entry[] {
    const from = `mentions CROSS JOIN records USING (position)
      WHERE stream = ? AND position <= ? AND role = ${codeOf('decided')} ORDER BY lastDay, position`;
    return this.records.joined(from, `index-${index}`, through);
  }

  liveMarkAt(day: Day, stamp: Stamp, through: number): Entry | undefined {
    this.gap.checkDay(day);
    const rest = 'INDEXED BY records_by_day WHERE role = ? AND lastDay = ? AND lastStamp = ? AND position <= ?';
    return this.records.one(rest, codeOf('mark'), numberOfDay(day), stamp, through);
  }

  /** Each index that a day's marks between two positions gave as pre-opening, with the last such mark. */
  preOpenings(day: Day, after: number, through: number): (readonly [index: string, Stamp])[] {
    this.gap.checkDay(day);
    const sql =
      'SELECT name, max(stamp) FROM pre_openings WHERE day = ? AND position > ? AND position <= ? GROUP BY name';
    return this.connection.rows<[string, Stamp]>(sql).all(numberOfDay(day), after, through);
  }

  /** The last tick stored between two positions for a day between two days, none of the bounds but `through` included. */
  lastTickPosition(afterDay: Day, beforeDay: Day, after: number, through: number): number | undefined {
    this.gap.check(after + 1);
    // Whichever has less to go through.
    const access = afterDay === '' ? 'NOT INDEXED' : 'INDEXED BY records_by_day';
    const sql = `SELECT max(position + count - 1) FROM records ${access}
      WHERE role = ${codeOf('ticks')} AND lastDay > ? AND lastDay < ? AND position > ? AND position <= ?`;
    return this.connection.value(sql, numberOfDay(afterDay), numberOfDay(beforeDay), after, through);
  }

  /** Whether the records between two positions are all marks, receipts and the like, or ticks from a day on. */
  holdsOnlyFeed(day: Day, after: number, through: number): boolean {
    this.gap.check(after + 1);
    const sql = `SELECT 1 FROM records NOT INDEXED WHERE position > ? AND position <= ?
      AND role NOT IN (${codeOf('mark')}, ${codeOf('other')}) AND (${NO_TICKS} OR lastDay < ?) LIMIT 1`;
    return this.connection.value(sql, after, through, numberOfDay(day)) === undefined;
  }

  /** A day's tick packs or live marks that end at or after a stamp. */
  entriesOfDay(role: 'ticks' | 'mark', day: Day, through: number, from: Stamp = 0): Entry[] {
    this.gap.checkDay(day);
    const rest = `INDEXED BY records_by_day WHERE role = ? AND lastDay = ? AND lastStamp >= ? AND position <= ?
      ORDER BY lastStamp`;
    return this.records.all(rest, codeOf(role), numberOfDay(day), from, through);
  }

  lastEntry(role: EntryRole, through: number): Entry | undefined {
    // Ticks are sought by going back record by record, which is quick unless there are none.
    if (role === 'ticks' && !this.hasAtLeast(1, role)) return undefined;
    const among = role === 'ticks' ? 'NOT INDEXED WHERE' : `INDEXED BY records_by_role WHERE ${NO_TICKS} AND`;
    const rest = `${among} role = ? AND position <= ? ORDER BY position DESC LIMIT 1`;
    return this.records.one(rest, codeOf(role), through);
  }

  /** The last commit that ends at or before a position. */
  headAt(position: number): Head {
    this.gap.check(position + 1);
    return this.records.headAt(position);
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
    if (position >= this.lastCommit.from && position <= this.lastCommit.end) return this.lastCommit.end;
    const sql = `SELECT position + count - 1 AS last FROM records WHERE recordedAt NOT NULL AND last >= ?
      AND position >= coalesce((SELECT max(position) FROM records WHERE position <= ?), 0) ORDER BY position LIMIT 1`;
    const end = this.connection.value<number>(sql, position, position);
    if (end !== undefined) this.lastCommit = { from: position, end };
    return end ?? position;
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
