import { existsSync } from 'node:fs';
import { plural, Refusal } from '#events';
import type { LedgerRecord } from '../record';
import type { Finding } from '../remains';
import { isOpenHere } from './identity';
import { logOf } from './log-file';
import { pagesOf, RawFile } from './pages';
import { type Row, rowsOn } from './rows';
import { PAGE_SIZE } from './schema';

const HEADER = { bytes: 100, start: 'SQLite format 3\0', pageSize: 16, pages: 28 };

/** The columns are in the order of schema.ts. The first is the row's id, which SQLite does not store twice. */
function recordOf({ rowid: position, values }: Row): LedgerRecord | undefined {
  const [, count, type, stream, time, recordedAt, actor, source, endsCommit, hash, data] = values;
  const texts = { type, stream, time, recordedAt, actor, source, hash, data };
  if (typeof count !== 'number' || count < 1 || Object.values(texts).some((text) => typeof text !== 'string'))
    return undefined;
  return { position, count, endsCommit: endsCommit === 1, ...texts } as LedgerRecord;
}

/** Another tool may have changed the size, and damage may have changed what the header says of it. */
function pageSizes(header: Buffer): Set<number> {
  const stated = header.readUInt16BE(HEADER.pageSize);
  const size = stated === 1 ? 65_536 : stated;
  return new Set(size >= 512 && Number.isInteger(Math.log2(size)) ? [PAGE_SIZE, size] : [PAGE_SIZE]);
}

function troubleWith(database: RawFile, log: RawFile, header: Buffer): string | undefined {
  if (database.size === 0) return 'is missing or empty';
  if (!header.toString('latin1').startsWith(HEADER.start)) return 'does not begin as a ledger does';
  const whole = header.readUInt32BE(HEADER.pages) * header.readUInt16BE(HEADER.pageSize);
  return database.size < whole && log.size === 0 ? `has ${database.size} of its ${whole} bytes` : undefined;
}

/** Every row that can still be made out, in a ledger's file and in its `-wal`. */
export function* findingsInFile(file: string): Generator<Finding> {
  if (![file, logOf(file)].some(existsSync))
    throw new Refusal('not-found', `There is no ledger at ${file}. Name another with --ledger.`);
  // Closing a file drops all of the process's locks on it, SQLite's among them.
  if (isOpenHere(file))
    throw new Refusal('conflict', `${file} is open in this process. Dispose of that ledger before salvaging it.`);
  const database = new RawFile(file);
  let log: RawFile | undefined;
  try {
    log = new RawFile(logOf(file));
    const header = database.read(0, HEADER.bytes);
    const trouble = troubleWith(database, log, header);
    if (trouble) yield { kind: 'passed-over', what: `${file} ${trouble}.` };
    let unreadable = 0;
    for (const pageSize of pageSizes(header))
      for (const page of pagesOf(database, log, pageSize))
        for (const row of rowsOn(page)) {
          const record = row && recordOf(row);
          if (record) yield { kind: 'record', record };
          else unreadable += 1;
        }
    if (unreadable > 0) yield { kind: 'passed-over', what: `${plural(unreadable, 'row')} of ${file} cannot be read.` };
  } finally {
    database.close();
    log?.close();
  }
}
