import type { Catalog } from './catalog';
import { DERIVED_TABLES } from './schema';

/** The first row at which two catalogs differ. A missing row is empty. */
export interface TableDifference {
  readonly table: string;
  readonly position: number;
  readonly expected: string;
  readonly found: string;
}

interface Column {
  readonly name: string;
  readonly type: string;
}

const ROWS_COMPARED_AT_ONCE = 500;

function differenceOf(table: string, positionPlace: number, pages: readonly string[]): TableDifference {
  const [expected = [], found = []] = pages.map((page) => page.split('\n'));
  let place = 0;
  while (expected[place] === found[place]) place += 1;
  const rows = [expected[place] ?? '', found[place] ?? ''] as const;
  const positions = rows.map((row) => (row ? Number((JSON.parse(row) as unknown[])[positionPlace]) : Infinity));
  return { table, position: Math.min(...positions), expected: rows[0], found: rows[1] };
}

function compareTable(
  catalogs: readonly Catalog[],
  table: string,
  key: string,
  through: number,
): TableDifference | undefined {
  const described = catalogs[0]?.connection.all<Column>('SELECT name, type FROM pragma_table_info(?)', table) ?? [];
  const columns = described.map(({ name }) => name);
  const cells = described.map(({ name, type }) => (type === 'BLOB' ? `hex(${name})` : name));
  // Copies of records are large, and the other rows small.
  const limit = table === 'copies' ? 20 : ROWS_COMPARED_AT_ONCE;
  const keyPlaces = key.split(', ').map((name) => columns.indexOf(name));
  for (let after: unknown[] | undefined; ;) {
    const rows = `SELECT * FROM ${table} WHERE position <= ? ${after ? `AND (${key}) > (${after.map(() => '?').join()})` : ''} ORDER BY ${key} LIMIT ${limit}`;
    const sql = `SELECT group_concat(json_array(${cells.join()}), char(10)) FROM (${rows})`;
    const pages = catalogs.map(({ connection }) => connection.value<string>(sql, through, ...(after ?? [])) ?? '');
    const [expected = '', found] = pages;
    if (expected !== found) return differenceOf(table, columns.indexOf('position'), pages);
    if (expected === '') return undefined;
    const last = JSON.parse(expected.slice(expected.lastIndexOf('\n') + 1)) as unknown[];
    after = keyPlaces.map((place) => last[place]);
  }
}

/** Compares, row by row, the tables that follow from the records up to a position. */
export function compareCatalogs(trusted: Catalog, cache: Catalog, through: number): TableDifference | undefined {
  for (const [table, key] of Object.entries(DERIVED_TABLES)) {
    const difference = compareTable([trusted, cache], table, key, through);
    if (difference) return difference;
  }
  return undefined;
}
