import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import {
  type Day,
  type Draft,
  draftOfPack,
  type Observation,
  type ObservationType,
  type Pack,
  readPack,
  type Stamp,
  stampAt,
  type StoredPack,
} from '#events';
import type { Place } from '../intake/sources';

/** A pack in the spool, and what is worth knowing of it without reading it back. */
export interface SpooledPack {
  readonly key: number;
  readonly draft: Omit<Draft, 'data'> & { readonly type: ObservationType };
  readonly names: readonly string[];
  readonly hasIds: boolean;
  readonly first: Stamp;
  readonly last: Stamp;
  /** Roughly each name's lowest and highest tick, only to sift out the packs that hold nothing to warn of. */
  readonly lows: Float32Array;
  readonly highs: Float32Array;
}

export interface PlacedObservation extends Place {
  readonly observation: Observation;
}

type DailyRow = [
  file: string,
  line: number,
  type: ObservationType,
  name: string,
  day: Day,
  value: string,
  id: string | null,
  note: string | null,
];

const SCHEMA = `
  PRAGMA page_size = 32768;
  PRAGMA journal_mode = OFF;
  CREATE TABLE packs (key INTEGER PRIMARY KEY, data TEXT);
  CREATE TABLE daily (file TEXT, line INTEGER, type TEXT, name TEXT, day TEXT, value TEXT, id TEXT, note TEXT, PRIMARY KEY (type, name, day)) WITHOUT ROWID;
  CREATE TABLE ids (id TEXT PRIMARY KEY, file TEXT, line INTEGER, content TEXT) WITHOUT ROWID;
  BEGIN;
`;

function placedOf([file, line, type, name, day, value, id, note]: DailyRow): PlacedObservation {
  return {
    file,
    line,
    observation: { type, name, day, stamp: undefined, value, id: id ?? undefined, note: note ?? undefined },
  };
}

function extremesOf({ names, of, values, day }: Pack): Pick<SpooledPack, 'lows' | 'highs'> {
  const [lows, highs] = [new Float32Array(names.length).fill(Infinity), new Float32Array(names.length)];
  for (let row = 0; day !== undefined && row < of.length; row++) {
    const [place, size] = [of[row] as number, Number(values[row])];
    if (size < (lows[place] as number)) lows[place] = size;
    if (size > (highs[place] as number)) highs[place] = size;
  }
  return { lows, highs };
}

/** A feed's batch is far smaller than this, and making a database for it would be much of its cost. */
const CHARACTERS_IN_MEMORY = 500_000;

/** Holds an import's prices on disk until all of it is known to be good, so that its size does not matter. */
export class Spool {
  hasIds = false;
  private hasDaily = false;
  private packs = 0;
  private characters = 0;
  private readonly firstPacks: string[] = [];
  private database: Database | undefined;
  private readonly statements = new Map<string, Statement>();

  addPack(type: ObservationType, pack: Pack, source: string): SpooledPack {
    const { data, ...draft } = draftOfPack(type, pack, source);
    const key = ++this.packs;
    if ((this.characters += data.length) <= CHARACTERS_IN_MEMORY) this.firstPacks.push(data);
    else this.statement('INSERT INTO packs VALUES (?, ?)').run(key, data);
    const [first, last] = pack.day === undefined ? [0, 0] : [stampAt(pack, 0), stampAt(pack, pack.of.length - 1)];
    // Parsed afresh, since a name cut from a line of the input would keep that whole chunk of it in memory.
    const names = JSON.parse(JSON.stringify(pack.names)) as string[];
    return { key, draft: { ...draft, type }, names, hasIds: pack.ids !== undefined, first, last, ...extremesOf(pack) };
  }

  draft({ key, draft }: SpooledPack): Draft {
    return {
      ...draft,
      data:
        this.firstPacks[key - 1] ?? (this.statement('SELECT data FROM packs WHERE key = ?').pluck().get(key) as string),
    };
  }

  pack(spooled: SpooledPack): StoredPack {
    return readPack(this.draft(spooled).data);
  }

  /** Gives back the row that is there already, if there is one. */
  addDaily({
    file,
    line,
    observation: { type, name, day, value, id, note },
  }: PlacedObservation): PlacedObservation | undefined {
    this.hasDaily = true;
    if (
      this.statement('INSERT OR IGNORE INTO daily VALUES (?, ?, ?, ?, ?, ?, ?, ?)').run(
        file,
        line,
        type,
        name,
        day,
        value,
        id,
        note,
      ).changes > 0
    )
      return undefined;
    return this.dailyOn(type, name, day);
  }

  private dailyOn(type: ObservationType, name: string, day: Day): PlacedObservation | undefined {
    const row = this.statement('SELECT * FROM daily WHERE type = ? AND name = ? AND day = ?')
      .raw()
      .get(type, name, day);
    return row === undefined ? undefined : placedOf(row as DailyRow);
  }

  *daily(): Generator<PlacedObservation> {
    if (!this.hasDaily) return;
    for (const row of this.statement('SELECT * FROM daily ORDER BY file, type, day, name').raw().iterate())
      yield placedOf(row as DailyRow);
  }

  dailyBefore(type: ObservationType, name: string, day: Day): Pick<Observation, 'day' | 'value'> | undefined {
    if (!this.hasDaily) return undefined;
    const sql = 'SELECT day, value FROM daily WHERE type = ? AND name = ? AND day < ? ORDER BY day DESC LIMIT 1';
    return this.statement(sql).get(type, name, day) as Pick<Observation, 'day' | 'value'> | undefined;
  }

  /** One series, in order of day. */
  dailyOf(type: ObservationType, name: string): PlacedObservation[] {
    const rows = this.statement('SELECT * FROM daily WHERE type = ? AND name = ? ORDER BY day').raw().all(type, name);
    return (rows as DailyRow[]).map(placedOf);
  }

  /** Gives back the earlier use of the id, if there is one. */
  claimId(id: string, { file, line }: Place, content: string): (Place & { readonly content: string }) | undefined {
    this.hasIds = true;
    if (this.statement('INSERT OR IGNORE INTO ids VALUES (?, ?, ?, ?)').run(id, file, line, content).changes > 0)
      return undefined;
    return this.statement('SELECT file, line, content FROM ids WHERE id = ?').get(id) as Place & { content: string };
  }

  hasId(id: string): boolean {
    return this.statement('SELECT 1 FROM ids WHERE id = ?').get(id) !== undefined;
  }

  close(): void {
    this.database?.close();
  }

  private statement(sql: string): Statement {
    // Unsafe mode allows packs to be written while daily rows are being read, and those are different tables.
    this.database ??= new Sqlite('').unsafeMode().exec(SCHEMA);
    let statement = this.statements.get(sql);
    if (statement === undefined) this.statements.set(sql, (statement = this.database.prepare(sql)));
    return statement;
  }
}
