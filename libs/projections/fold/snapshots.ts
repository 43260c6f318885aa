import { LRUCache } from 'lru-cache';
import { compareText, type Day, dayNumber, isObject } from '#events';
import { sqliteCode } from '#ledger';
import { Decimal, type IndexState, Incalculable, type States } from '#methodology';
import type { SnapshotKey } from '../catalog/snapshot-table';
import { addTo } from '../search';
import type { Fold } from './fold';

const DAYS_BETWEEN_SNAPSHOTS = 14;
/** Covers the 272 closes that VAR looks back on. */
export const STATES_KEPT = 400;

const LAST_DAYS_STORED = 3;

const periodOf = (day: Day): number => Math.floor(dayNumber(day) / DAYS_BETWEEN_SNAPSHOTS);

/** Whether the states after `day` are worth storing, given the trading day that follows it. */
export function isSnapshotDay(day: Day, next: Day): boolean {
  return periodOf(day) !== periodOf(next);
}

/** Of each fortnight's last day the oldest and the newest version are kept, and of the last few days the newest. */
function needless(keys: readonly SnapshotKey[]): SnapshotKey[] {
  const byDay = new Map<Day, SnapshotKey[]>();
  for (const key of keys) addTo(byDay, key.day, key);
  const days = [...byDay.keys()].sort();
  return days.flatMap((day, place) => {
    const [versions = [], next] = [byDay.get(day), days[place + 1]];
    if (next === undefined || isSnapshotDay(day, next)) return versions.slice(1, -1);
    return place < days.length - LAST_DAYS_STORED ? versions : versions.slice(0, -1);
  });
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
  return JSON.stringify(encode([...states].sort(([a], [b]) => compareText(a, b))));
}

export type { SnapshotKey };

/** The states after closed days: recent ones in memory, and one a fortnight in the catalog. */
export class Snapshots {
  private readonly recent = new LRUCache<string, States>({ max: STATES_KEPT });

  constructor(private readonly fold: Pick<Fold, 'catalog' | 'chronicle' | 'position'>) {}

  remembered(key: SnapshotKey): States | undefined {
    return this.recent.get(this.textOf(key));
  }

  remember(key: SnapshotKey, states: States): void {
    this.recent.set(this.textOf(key), states);
  }

  /** The latest stored snapshot, up to `day`, that no revision between its own and the wanted one has overtaken. */
  nearest(day: Day, wantedOn: (day: Day) => SnapshotKey): SnapshotKey | undefined {
    const { catalog, chronicle, position: head } = this.fold;
    return catalog.snapshots.findLatest(day, head, (key) => {
      const { revision, rules } = wantedOn(key.day);
      const [low, high] = [Math.min(key.revision, revision), Math.max(key.revision, revision)];
      return (
        key.rules === rules &&
        !chronicle.revisions.some(
          ({ position, statesFrom }) => position > low && position <= high && statesFrom <= key.day,
        )
      );
    });
  }

  load(key: SnapshotKey): States {
    const states = this.fold.catalog.snapshots.states(key);
    try {
      return new Map(decode(JSON.parse(states ?? '')) as [string, IndexState][]);
    } catch {
      throw Object.assign(new Error(`The snapshot of ${key.day} is damaged.`), { code: 'SQLITE_CORRUPT' });
    }
  }

  /** Snapshots only save time, so a busy or full cache goes without them. */
  store(snapshots: readonly (readonly [SnapshotKey, States])[]): void {
    const { catalog } = this.fold;
    const whole = snapshots.filter(
      ([, states]) => ![...states.values()].some((state) => state instanceof Incalculable),
    );
    if (whole.length === 0) return;
    try {
      catalog.write(() => {
        // Before adding, so that whoever has just needed these finds them again.
        needless(catalog.snapshots.keys(Infinity)).forEach((key) => catalog.snapshots.remove(key));
        whole.forEach(([key, states]) => catalog.snapshots.add(key, encodeStates(states)));
      });
    } catch (error) {
      if (sqliteCode(error) === undefined) throw error;
    }
  }

  /** A day goes by the last revision that reached it, so that one of later days does not have it folded again. */
  private textOf({ day, revision, rules }: SnapshotKey): string {
    const last = this.fold.chronicle.revisions.findLast(
      ({ position, statesFrom }) => position <= revision && statesFrom <= day,
    );
    return `${day} ${last?.position ?? 0} ${rules}`;
  }
}
