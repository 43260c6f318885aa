import type { Day, RulesVersion } from '#events';
import type { RevisionId } from '../known/chronicle';
import type { Connection } from './connection';

export interface SnapshotKey {
  readonly day: Day;
  readonly revision: RevisionId;
  /** The rules that the day was calculated under. */
  readonly rules: RulesVersion;
}

/** The stored states after closed days, as text. */
export class SnapshotTable {
  constructor(private readonly connection: Connection) {}

  get count(): number {
    return this.connection.value('SELECT count(*) FROM snapshots') ?? 0;
  }

  /** In order of revision. */
  keys(through: number): SnapshotKey[] {
    const sql = 'SELECT day, revision, rules FROM snapshots WHERE revision <= ? ORDER BY revision, day';
    return this.connection.all(sql, through);
  }

  /** `isUsable` must not query the catalog. */
  findLatest(day: Day, through: number, isUsable: (key: SnapshotKey) => boolean): SnapshotKey | undefined {
    const sql = 'SELECT day, revision, rules FROM snapshots WHERE day <= ? AND revision <= ? ORDER BY day DESC';
    for (const key of this.connection.statement<SnapshotKey>(sql).iterate(day, through)) if (isUsable(key)) return key;
    return undefined;
  }

  states({ day, revision, rules }: SnapshotKey): string | undefined {
    const sql = 'SELECT states FROM snapshots WHERE day = ? AND revision = ? AND rules = ?';
    return this.connection.value(sql, day, revision, rules);
  }

  remove({ day, revision, rules }: SnapshotKey): void {
    this.connection
      .statement('DELETE FROM snapshots WHERE day = ? AND revision = ? AND rules = ?')
      .run(day, revision, rules);
  }

  add({ day, revision, rules }: SnapshotKey, states: string): void {
    this.connection.statement('INSERT OR IGNORE INTO snapshots VALUES (?, ?, ?, ?)').run(day, revision, rules, states);
  }
}
