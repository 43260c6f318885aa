import type { Database, Statement } from 'better-sqlite3';

/** The catalog's SQLite connection, with each statement prepared once. Only the files of this folder use it. */
export class Connection {
  private readonly statements = new Map<string, Statement>();

  constructor(readonly database: Database) {}

  statement<Row = unknown>(sql: string): Statement<unknown[], Row> {
    let statement = this.statements.get(sql);
    if (statement === undefined) this.statements.set(sql, (statement = this.database.prepare(sql)));
    return statement as Statement<unknown[], Row>;
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.statement<Row>(sql).get(...parameters);
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.statement<Row>(sql).all(...parameters);
  }

  /** The one column of the first row. */
  value<Value>(sql: string, ...parameters: unknown[]): Value | undefined {
    const statement = this.statement<Value | null>(sql).pluck();
    return statement.get(...parameters) ?? undefined;
  }
}
