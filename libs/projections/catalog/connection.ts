import type { Database, Statement } from 'better-sqlite3';

/** How a statement gives each row: as an object, as a list, or as its one column. */
type Form = 'object' | 'list' | 'value';

/** The catalog's SQLite connection, with each statement prepared once. Only the files of this folder use it. */
export class Connection {
  private readonly statements: Record<Form, Map<string, Statement>> = {
    object: new Map(),
    list: new Map(),
    value: new Map(),
  };

  constructor(readonly database: Database) {}

  statement<Row = unknown>(sql: string): Statement<unknown[], Row> {
    return this.prepared('object', sql);
  }

  /** A list is quicker to make than an object. */
  rows<Row extends readonly unknown[]>(sql: string): Statement<unknown[], Row> {
    return this.prepared('list', sql);
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.statement<Row>(sql).get(...parameters);
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.statement<Row>(sql).all(...parameters);
  }

  /** The one column of the first row. */
  value<Value>(sql: string, ...parameters: unknown[]): Value | undefined {
    return this.prepared<Value | null>('value', sql).get(...parameters) ?? undefined;
  }

  /** The one column of every row. */
  values<Value>(sql: string, ...parameters: unknown[]): Value[] {
    return this.prepared<Value>('value', sql).all(...parameters);
  }

  private prepared<Row>(form: Form, sql: string): Statement<unknown[], Row> {
    let statement = this.statements[form].get(sql);
    if (statement === undefined) {
      this.statements[form].set(sql, (statement = this.database.prepare(sql)));
      if (form !== 'object') statement[form === 'list' ? 'raw' : 'pluck']();
    }
    return statement as Statement<unknown[], Row>;
  }
}
