import { LRUCache } from 'lru-cache';
import { type Day, dayNumber, isObject } from '#events';
import { sqliteCode } from '#ledger';
import { Decimal, type IndexState, Incalculable, type States } from '#methodology';
import type { Sources } from './fact-view';

const DAYS_BETWEEN_SNAPSHOTS = 14;
/** Covers the 272 closes that VAR looks back on. */
export const STATES_KEPT = 400;

/** Whether the states after `day` are worth storing, given the trading day that follows it. */
export function isSnapshotDay(day: Day, next: Day): boolean {
  return Math.floor(dayNumber(day) / DAYS_BETWEEN_SNAPSHOTS) !== Math.floor(dayNumber(next) / DAYS_BETWEEN_SNAPSHOTS);
}

/** Decimals are written `#1.5` and text `'X07`, so that neither can pass for the other. */
function encode(value: unknown): unknown {
  if (typeof value === 'string') return `'${value}`;
  if (Decimal.isDecimal(value)) return `#${value.toString()}`;
  if (Array.isArray(value)) return value.map(encode);
  if (!isObject(value)) return value;
  const encoded: Record<string, unknown> = {};
  for (const key of Object.keys(value).sort()) encoded[key] = encode(value[key]);
  return encoded;
}

function decode(value: unknown): unknown {
  if (typeof value === 'string') return value[0] === '#' ? new Decimal(value.slice(1)) : value.slice(1);
  if (typeof value !== 'object' || value === null) return value;
  const fields = value as Record<string, unknown>;
  for (const key of Object.keys(fields)) fields[key] = decode(fields[key]);
  return fields;
}

export function encodeStates(states: States): string {
  return JSON.stringify(encode([...states]));
}

export interface SnapshotKey {
  readonly day: Day;
  /** The position of the last revision that it takes in, or 0. */
  readonly revision: number;
}

/** The states after closed days: recent ones in memory, and one a fortnight in the catalog. */
export class Snapshots {
  private readonly recent = new LRUCache<string, States>({ max: STATES_KEPT });

  constructor(private readonly sources: Sources) {}

  remembered({ day, revision }: SnapshotKey): States | undefined {
    return this.recent.get(day + revision);
  }

  remember({ day, revision }: SnapshotKey, states: States): void {
    this.recent.set(day + revision, states);
  }

  /** The latest stored snapshot, up to `day`, that no revision between its own and the wanted one has overtaken. */
  nearest({ day, revision }: SnapshotKey): SnapshotKey | undefined {
    const { catalog, book } = this.sources;
    const sql = 'SELECT day, revision FROM snapshots WHERE day <= ? AND revision <= ? ORDER BY day DESC';
    for (const key of catalog.statement<SnapshotKey>(sql).iterate(day, book.position)) {
      const [low, high] = [Math.min(key.revision, revision), Math.max(key.revision, revision)];
      if (!book.revisions.some(({ position, from }) => position > low && position <= high && from <= key.day))
        return key;
    }
    return undefined;
  }

  load({ day, revision }: SnapshotKey): States {
    const row = this.sources.catalog.get<{ states: string }>(
      'SELECT states FROM snapshots WHERE day = ? AND revision = ?',
      day,
      revision,
    );
    try {
      return new Map(decode(JSON.parse(row?.states ?? '')) as [string, IndexState][]);
    } catch {
      throw Object.assign(new Error(`The snapshot of ${day} is damaged.`), { code: 'SQLITE_CORRUPT' });
    }
  }

  /** Snapshots only save time, so a busy or full cache goes without them. */
  store(revision: number, days: ReadonlyMap<Day, States>): void {
    const { catalog } = this.sources;
    const whole = [...days].filter(
      ([, states]) => ![...states.values()].some((state) => state instanceof Incalculable),
    );
    if (whole.length === 0) return;
    try {
      const insert = catalog.statement('INSERT OR IGNORE INTO snapshots VALUES (?, ?, ?)');
      catalog.write(() => whole.forEach(([day, states]) => insert.run(day, revision, encodeStates(states))));
    } catch (error) {
      if (sqliteCode(error) === undefined) throw error;
    }
  }
}
