export interface Row {
  readonly line: number;
  /** Trimmed. */
  readonly cells: readonly string[];
  /** The cells that a workbook stores as numbers: they have a decimal point, whatever the text around them has. */
  readonly stored?: ReadonlySet<number>;
}

/** The cells of one text file or sheet, which can be read more than once. Empty rows are left out. */
export interface Grid {
  readonly part?: string;
  /** Set for a workbook's only sheet with anything on it, whose name then says less than the file's. */
  readonly isOnlySheet?: boolean;
  /** Set if the file holds other tables too, or what may be tables. */
  readonly hasSiblings?: boolean;
  readonly encoding?: string;
  readonly separator?: string;
  rows(): AsyncIterable<readonly Row[]>;
}

/** How messages and stored facts name a sheet, or a file inside a zip. */
export function placeOf(file: string, part: string | undefined): string {
  return part === undefined ? file : `${file} (${part.replace(/[\p{Cc}\p{Cs}]/gu, ' ').slice(0, 300)})`;
}

/** Drops padding, and the `'` or `="…"` with which exports keep a spreadsheet from converting a value. */
export function cleaned(cell: string): string {
  const text = cell.trim();
  if (text[0] === "'") return text.replace(/^'(?=[-+=@\d])/, '');
  if (text[0] === '=') return text.replace(/^="(.*)"$/, '$1');
  return text;
}

export async function firstRows(grid: Grid, count: number): Promise<Row[]> {
  let rows: Row[] = [];
  for await (const batch of grid.rows()) {
    rows = rows.concat(batch.slice(0, count - rows.length));
    if (rows.length === count) break;
  }
  return rows;
}
