export type Cell = string | number | boolean | null | undefined;

/** A table's columns by name, in order. */
export type Columns<Row> = Readonly<Record<string, (row: Row) => Cell>>;

/** A spreadsheet would run text that starts like a formula, so it gets a leading apostrophe. Numbers stay numbers. */
function fieldOf(cell: Cell): string {
  const text = String(cell ?? '');
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
  // Semicolons and tabs are quoted too, since some locales split on them.
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** RFC 4180 lines, with the position that the answer used as the last column. */
export function* csvLines<Row>(columns: Columns<Row>, rows: Iterable<Row>, position: number): Generator<string> {
  const positionColumn = 'position' in columns ? 'knownAt' : 'position';
  yield `${[...Object.keys(columns), positionColumn].join(',')}\n`;
  const cells = Object.values(columns);
  for (const row of rows) yield `${cells.map((cell) => fieldOf(cell(row))).join(',')},${position}\n`;
}
