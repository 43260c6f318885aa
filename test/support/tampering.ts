import { rmSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { EMPTY_HEAD, hashOf } from '#ledger';

/** Runs SQL on a ledger or a cache, as someone who can write the file could. */
export function runSql(file: string, sql: string) {
  new Sqlite(file).exec(`DROP TRIGGER IF EXISTS no_update; DROP TRIGGER IF EXISTS no_delete; ${sql}`).close();
}

/** Gives every record the hash that fits it, once `edit` has had its say on what is hashed. */
export function rehash(file: string, edit = (record: any) => record) {
  const database = new Sqlite(file);
  let previous = EMPTY_HEAD.hash;
  for (const row of database.prepare('SELECT * FROM records ORDER BY position').all() as any[]) {
    const record = edit({ ...row, endsCommit: row.endsCommit === 1 });
    previous = hashOf(previous, record);
    database
      .prepare('UPDATE records SET hash = ?, source = ? WHERE position = ?')
      .run(previous, record.source, row.position);
  }
  database.close();
}

/** Leaves a good chain with another meaning, and no cache that saw the old one. */
export function forge(file: string, sql: string, edit?: (record: any) => any) {
  runSql(file, sql);
  rehash(file, edit);
  rmSync(`${file}.cache`, { force: true });
}

export const replace = (from: string, to: string, where: string) =>
  `UPDATE records SET data = replace(data, '${from}', '${to}') WHERE ${where}`;
