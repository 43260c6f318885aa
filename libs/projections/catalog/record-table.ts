import { BEGINNING, type Day, dayNumber, dayOfNumber, END, present, type Stamp } from '#events';
import { EMPTY_HEAD, type Head } from '#ledger';
import type { Connection } from './connection';
import { type Entry, ROLES } from './entry';
import { codeOf } from './schema';

type Row = readonly [
  position: number,
  count: number,
  type: number,
  role: number,
  actor: number,
  lastDay: number,
  days: number,
  lastStamp: Stamp | null,
  duration: Stamp,
  inCommit: number,
  hash: string,
];

const ENTRY = 'position, count, type, role, actor, lastDay, days, lastStamp, duration, inCommit, lower(hex(hash))';

/** The number of a day, or of a bound that lies beyond every day. */
export function numberOfDay(day: Day): number {
  return day < BEGINNING ? -Infinity : day > END ? Infinity : dayNumber(day);
}

/**
 * A row for each record. A live day has 15,000, so they are small: a type or an actor is its id in `names`, a day is
 * its number, and the first day, stamp and position of a commit are given by their distance from the row's own. Only a
 * commit's last row has the time of recording. `isLive` marks a mark, or a pack too small for a row for each series.
 */
export class RecordTable {
  private readonly names = new Map<number, string>();

  constructor(private readonly connection: Connection) {}

  /** `rest` is what follows the table's name in a query. */
  one(rest: string, ...parameters: unknown[]): Entry | undefined {
    const row = this.connection.rows<Row>(`SELECT ${ENTRY} FROM records ${rest}`).get(...parameters);
    return row && this.entryOf(row);
  }

  all(rest: string, ...parameters: unknown[]): Entry[] {
    return this.joined(`records ${rest}`, ...parameters);
  }

  /** `from` is what follows FROM in a query. */
  joined(from: string, ...parameters: unknown[]): Entry[] {
    const rows = this.connection.rows<Row>(`SELECT ${ENTRY} FROM ${from}`).all(...parameters);
    return rows.map((row) => this.entryOf(row));
  }

  /** The last commit that ends at or before a position. */
  headAt(position: number): Head {
    const sql = `SELECT position + count - 1, position - inCommit, recordedAt, lower(hex(hash)) FROM records
      WHERE position <= ? ORDER BY position DESC LIMIT 1`;
    const row = this.connection.rows<[number, number, number | null, string]>(sql).get(position);
    if (row === undefined) return EMPTY_HEAD;
    const [end, start, recordedAt, hash] = row;
    if (recordedAt === null || end > position) return this.headAt(Math.min(start, position) - 1);
    return { position: end, hash, recordedAt: new Date(recordedAt).toISOString() };
  }

  nameOf(id: number): string {
    let name = this.names.get(id);
    if (name === undefined)
      this.names.set(id, (name = this.connection.value<string>('SELECT name FROM names WHERE id = ?', id) ?? ''));
    return name;
  }

  private entryOf(row: Row): Entry {
    const [position, count, type, role, actor, lastDay, days, lastStamp, duration, inCommit, hash] = row;
    return {
      position,
      count,
      type: this.nameOf(type),
      role: present(ROLES[role]),
      actor: this.nameOf(actor),
      firstDay: dayOfNumber(lastDay - days),
      lastDay: dayOfNumber(lastDay),
      firstStamp: lastStamp === null ? null : lastStamp - duration,
      lastStamp,
      commitStart: position - inCommit,
      hash,
    };
  }
}

/** For a query: the id of the type or actor that is its next parameter. */
export const ID_OF_NAME = '(SELECT id FROM names WHERE name = ?)';

function storedDay(day: Day): number {
  const number = dayNumber(day);
  if (dayOfNumber(number) !== day) throw new Error(`${day} is not a day.`);
  return number;
}

/** Adds rows within one transaction, since the ids that it remembers would not outlast a rollback. */
export class RecordRows {
  private readonly ids = new Map<string, number>();

  constructor(private readonly connection: Connection) {}

  /** `recordedAt` is given for the last record of a commit. */
  add(entry: Entry, isLive: boolean, recordedAt: string | undefined): void {
    const { position, firstStamp, lastStamp } = entry;
    const [lastDay, time] = [storedDay(entry.lastDay), recordedAt === undefined ? null : Date.parse(recordedAt)];
    if (Number.isNaN(time)) throw new Error(`${recordedAt} is not a time.`);
    this.connection
      .statement('INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, unhex(?))')
      .run(
        position,
        entry.count,
        this.idOf(entry.type, position),
        codeOf(entry.role),
        this.idOf(entry.actor, position),
        lastDay,
        lastDay - storedDay(entry.firstDay),
        lastStamp,
        (lastStamp ?? 0) - (firstStamp ?? 0),
        position - entry.commitStart,
        Number(isLive),
        time,
        entry.hash,
      );
  }

  private idOf(name: string, position: number): number {
    const { connection, ids } = this;
    let id = ids.get(name) ?? connection.value<number>('SELECT id FROM names WHERE name = ?', name);
    id ??= Number(connection.statement('INSERT INTO names VALUES (NULL, ?, ?)').run(name, position).lastInsertRowid);
    ids.set(name, id);
    return id;
  }
}
