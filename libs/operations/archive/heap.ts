import Sqlite, { type Statement } from 'better-sqlite3';
import { sha256 } from '#events';
import { canonicalRecord, ChainCheck, hashOf, lastPositionOf, type LedgerRecord, VerificationFailure } from '#ledger';

/** Positions, both ends included. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** A record in the heap, without its content. */
export interface Piece extends Stretch {
  readonly id: number;
  readonly hash: string;
  /** Where it was found first. */
  readonly source: string;
}

/** A record that is in no history, and whether its neighbours show it to be what was stored. */
export interface Leftover extends Piece {
  readonly isIntact: boolean;
}

/** `parent` is set once a record is known to follow from the first position. It is 0 for a first record. */
const SCHEMA = `
  PRAGMA page_size = 32768;
  PRAGMA journal_mode = OFF;
  CREATE TABLE pieces (id INTEGER PRIMARY KEY, "from" INTEGER, "to" INTEGER, hash TEXT, source TEXT, digest TEXT UNIQUE, parent INTEGER);
  CREATE INDEX by_start ON pieces ("from");
  CREATE INDEX by_end ON pieces ("to");
  CREATE TABLE records (id INTEGER PRIMARY KEY, record TEXT);
  CREATE TABLE chosen (id INTEGER PRIMARY KEY);
  BEGIN;
`;

function extended(chain: ChainCheck, record: LedgerRecord): ChainCheck | undefined {
  const longer = chain.copy();
  try {
    longer.accept(record);
    return longer;
  } catch (error) {
    if (error instanceof VerificationFailure) return undefined;
    throw error;
  }
}

/** Records from anywhere, whole or damaged, in which histories are looked for. It is on disk, so any size will do. */
export class Heap {
  private readonly database = new Sqlite('').exec(SCHEMA);
  private readonly statements = new Map<string, Statement>();

  add(record: LedgerRecord, source: string): void {
    const digest = sha256(record.hash + canonicalRecord(record));
    const { changes, lastInsertRowid } = this.statement(
      'INSERT OR IGNORE INTO pieces VALUES (NULL, ?, ?, ?, ?, ?, NULL)',
    ).run(record.position, lastPositionOf(record), record.hash, source, digest);
    if (changes > 0) this.statement('INSERT INTO records VALUES (?, ?)').run(lastInsertRowid, JSON.stringify(record));
  }

  /**
   * Follows the chain from position 1 along every branch, and gives the last whole commit of each. The longest comes
   * first, and of two that are as long, the one that was found first.
   */
  trace(): Piece[] {
    const ends = new Map<number, Piece>();
    const open: { chain: ChainCheck; id: number; end?: Piece }[] = [{ chain: new ChainCheck(), id: 0 }];
    for (let branch = open.pop(); branch; branch = open.pop()) {
      const followers = new Set<string>();
      for (const piece of this.pieces('"from" = ? ORDER BY id', branch.chain.head.position + 1)) {
        const record = this.record(piece);
        const chain = followers.has(piece.hash) ? undefined : extended(branch.chain, record);
        if (chain === undefined) continue;
        followers.add(piece.hash);
        this.statement('UPDATE pieces SET parent = ? WHERE id = ?').run(branch.id, piece.id);
        open.push({ chain, id: piece.id, end: record.endsCommit ? piece : branch.end });
      }
      if (followers.size === 0 && branch.end) ends.set(branch.end.id, branch.end);
    }
    return [...ends.values()].sort((a, b) => b.to - a.to || a.id - b.id);
  }

  /** Chooses the history that ends with this piece. */
  choose({ id }: Piece): void {
    const sql = `WITH RECURSIVE line (id) AS (VALUES (?) UNION ALL SELECT parent FROM pieces JOIN line USING (id) WHERE parent > 0)
      INSERT INTO chosen SELECT id FROM line`;
    this.statement(sql).run(id);
  }

  /** The chosen history, in order. */
  chosen(): IterableIterator<Piece> {
    const sql = 'SELECT * FROM pieces INDEXED BY by_start WHERE id IN chosen ORDER BY "from"';
    return this.statement(sql).iterate() as IterableIterator<Piece>;
  }

  /** The first position at which the history that ends with this piece leaves the chosen one, if it does. */
  parting({ id }: Piece): number | undefined {
    const sql = `WITH RECURSIVE line (id) AS (VALUES (?) UNION ALL SELECT parent FROM pieces JOIN line USING (id) WHERE id NOT IN chosen)
      SELECT min("from") FROM pieces JOIN line USING (id) WHERE id NOT IN chosen`;
    return (this.statement(sql).pluck().get(id) as number | null) ?? undefined;
  }

  /** Whether some history has a record with this hash, ending at this position. */
  holds(position: number, hash: string): boolean {
    return this.pieces('"to" = ? AND hash = ? AND parent IS NOT NULL', position, hash).length > 0;
  }

  /** In order: the records that follow from no history, and any that go on from a position. */
  *leftovers(after: number): Generator<Leftover> {
    const sql = 'SELECT * FROM pieces INDEXED BY by_start WHERE parent IS NULL OR "from" > ? ORDER BY "from"';
    for (const piece of this.statement(sql).iterate(after) as Iterable<Piece & { parent: number | null }>)
      yield { ...piece, isIntact: piece.parent !== null || this.isVouchedFor(piece) };
  }

  record({ id }: Piece): LedgerRecord {
    const text = this.statement('SELECT record FROM records WHERE id = ?').pluck().get(id) as string;
    return JSON.parse(text) as LedgerRecord;
  }

  close(): void {
    this.database.close();
  }

  /** By the record before it. The first one after a gap has only the word of the next. */
  private isVouchedFor(piece: Piece): boolean {
    const follows = (earlier: Piece, later: Piece): boolean => hashOf(earlier.hash, this.record(later)) === later.hash;
    const before = this.pieces('"to" = ?', piece.from - 1);
    if (before.length > 0 || piece.from === 1) return before.some((each) => follows(each, piece));
    return this.pieces('"from" = ?', piece.to + 1).some((each) => follows(piece, each));
  }

  private pieces(condition: string, ...values: unknown[]): Piece[] {
    return this.statement(`SELECT * FROM pieces WHERE ${condition}`).all(...values) as Piece[];
  }

  private statement(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (statement === undefined) this.statements.set(sql, (statement = this.database.prepare(sql)));
    return statement;
  }
}
