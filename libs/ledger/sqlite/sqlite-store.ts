import { existsSync, mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import { Refusal } from '#events';
import { EMPTY_HEAD, type Head, headOf, lastPositionOf, type LedgerRecord } from '../record';
import { SALVAGE_ADVICE } from '../remains';
import { type Access, type LedgerStore, type LocalRecords, PositionConflict } from '../store';
import { explainSqliteError } from './errors';
import { identityOf, openFiles } from './identity';
import { whenUnlocked, writeNow } from './locks';
import { hasOrphanedLog, keepCopyOfLog, logOf } from './log-file';
import { copyIfReadOnly, type PrivateCopy } from './private-copy';
import { checkFormat, createSchema, isBlank, PAGE_CACHE } from './schema';

/** The columns of the table, in order. */
type Row = readonly [number, number, string, string, string, string, string, string, number, string, string];

const WATCH_INTERVAL_MS = 100;
const CHARACTERS_PER_READ = 500_000;

function recordOf(row: Row): LedgerRecord {
  const [position, count, type, stream, time, recordedAt, actor, source, endsCommit, hash, data] = row;
  return { position, count, type, stream, time, recordedAt, actor, source, endsCommit: endsCommit === 1, hash, data };
}

export class SqliteStore implements LedgerStore, LocalRecords {
  readonly local: LocalRecords = this;
  private readonly last: Statement<[], Omit<LedgerRecord, 'data'>>;
  private readonly holding: Statement<[number], Row>;
  private readonly from: Statement<[number], Row>;
  private readonly insert: Statement<[object]>;
  private readonly opened: { readonly path: string; readonly identity: string | undefined } | undefined;

  private constructor(
    private readonly database: Database,
    readonly description: string,
    private readonly copy: PrivateCopy | undefined,
  ) {
    const path = resolve(database.name);
    this.opened = database.memory ? undefined : { path, identity: identityOf(path) };
    this.last = database.prepare(
      'SELECT position, count, recordedAt, hash FROM records ORDER BY position DESC LIMIT 1',
    );
    this.holding = database
      .prepare<[number], Row>('SELECT * FROM records WHERE position <= ? ORDER BY position DESC LIMIT 1')
      .raw();
    this.from = database.prepare<[number], Row>('SELECT * FROM records WHERE position >= ? ORDER BY position').raw();
    this.insert = database.prepare(
      'INSERT INTO records VALUES (:position, :count, :type, :stream, :time, :recordedAt, :actor, :source, :endsCommit, :hash, :data)',
    );
    openFiles.set(this, this.opened?.identity);
  }

  static async open(file: string, access: Access): Promise<SqliteStore> {
    const missing = new Refusal(
      'not-found',
      `There is no ledger at ${file}. Import facts to start one, or name another with --ledger.`,
    );
    if (hasOrphanedLog(file)) {
      if (access !== 'create') {
        const left = `${logOf(file)} is left of one, and may hold commits that no backup has`;
        const remedy = `Copy the last backup to ${file}, and run \`index-ledger export FILE --salvage\` before any other command.`;
        throw new Refusal('not-found', `There is no ledger at ${file}, but ${left}. ${remedy}`);
      }
      keepCopyOfLog(file);
    }
    if (access !== 'create' && !existsSync(file)) throw missing;
    mkdirSync(dirname(file), { recursive: true });
    const copy = access === 'read' ? copyIfReadOnly(file) : undefined;
    let opened: Database | undefined;
    try {
      const database = (opened = new Sqlite(copy?.file ?? file));
      // On macOS a plain sync leaves the data in the drive's own cache. Other systems ignore this.
      database.pragma('fullfsync = ON');
      if (await whenUnlocked(() => isBlank(database))) {
        if (access !== 'create') throw missing;
        await whenUnlocked(() => createSchema(database));
      }
      checkFormat(database, file);
      database.pragma('synchronous = FULL');
      database.pragma(PAGE_CACHE);
      database.pragma(`query_only = ${access === 'read'}`);
      return new SqliteStore(database, file, copy);
    } catch (error) {
      opened?.close();
      copy?.remove();
      throw explainSqliteError(error, file);
    }
  }

  async head(): Promise<Head> {
    return this.explained(() => this.headNow());
  }

  async append(expected: number, records: Iterable<LedgerRecord>): Promise<void> {
    const write = (): void => {
      if (this.headNow().position !== expected) throw new PositionConflict(expected);
      for (const record of records) this.insert.run({ ...record, endsCommit: Number(record.endsCommit) });
    };
    try {
      await whenUnlocked(() => writeNow(this.database, write));
    } catch (error) {
      throw explainSqliteError(error, this.description);
    }
  }

  async *readAfter(position: number): AsyncGenerator<LedgerRecord> {
    const end = (await this.head()).position;
    if (position >= end) return;
    let next = position === 0 ? Number.MIN_SAFE_INTEGER : (this.recordAt(position + 1)?.position ?? position + 1);
    while (next <= end) {
      for (const record of this.explained(() => this.batch(next, end))) {
        yield record;
        next = record.position + 1;
        if (lastPositionOf(record) >= end) return;
      }
    }
  }

  recordAt(position: number): LedgerRecord | undefined {
    const row = this.explained(() => this.holding.get(position));
    const record = row && recordOf(row);
    return record && position <= lastPositionOf(record) ? record : undefined;
  }

  reading<T>(query: () => T): T {
    const { database } = this;
    if (database.inTransaction || !database.open) return query();
    database.exec('BEGIN');
    try {
      return query();
    } finally {
      if (database.inTransaction) database.exec('ROLLBACK');
    }
  }

  watch(onAppend: () => void): () => void {
    const look = (): string | undefined => {
      try {
        return this.headNow().hash;
      } catch {
        // Thrown from a timer, it would end the process. The watcher is called instead, and its own read says what is wrong.
        return undefined;
      }
    };
    let seen = look();
    const timer = setInterval(() => {
      const before = seen;
      if ((seen = look()) !== before) onAppend();
    }, WATCH_INTERVAL_MS);
    return () => clearInterval(timer);
  }

  async close(): Promise<void> {
    this.database.close();
    openFiles.delete(this);
    this.copy?.remove();
  }

  private headNow(): Head {
    // SQLite would go on with the file that it opened, and acknowledge writes that nobody can find again.
    if (this.opened && identityOf(this.opened.path) !== this.opened.identity) {
      throw new Refusal(
        'storage',
        `${this.description} was moved, deleted or replaced while it was open. Nothing was stored. Start index-ledger again.`,
      );
    }
    const row = this.last.get();
    return row ? headOf(row) : EMPTY_HEAD;
  }

  /** No statement stays open between batches, so the reader may append or take its time. */
  private batch(from: number, end: number): LedgerRecord[] {
    const records: LedgerRecord[] = [];
    let characters = 0;
    for (const row of this.from.iterate(from)) {
      const record = recordOf(row);
      records.push(record);
      characters += record.data.length + 200;
      if (characters > CHARACTERS_PER_READ || lastPositionOf(record) >= end) break;
    }
    if (records.length === 0)
      throw new Refusal(
        'storage',
        `${this.description} lost its last records while it was being read. ${SALVAGE_ADVICE}`,
      );
    return records;
  }

  private explained<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw explainSqliteError(error, this.description);
    }
  }
}
