import { Refusal } from '#events';

/** How a cell is shown. A `time` is a date or an instant, and an `event` is a position in the ledger. */
export type ReportCellKind = 'text' | 'prose' | 'figure' | 'time' | 'event';

export interface ReportColumn {
  /** Its key in a row, and its title in CSV. */
  readonly name: string;
  /** Null for a column that only the CSV holds. */
  readonly heading: string | null;
  readonly kind: ReportCellKind;
}

export type ReportRow = Readonly<Record<string, string | null>>;

/** Cells hold exact values as plain text. The page, the CSV and the console each show them in their own way. */
export interface ReportTable {
  readonly name: string;
  readonly title: string;
  /** What the table holds, and what to say if it holds nothing. */
  readonly about: string;
  readonly empty: string;
  readonly columns: readonly ReportColumn[];
  readonly rows: readonly ReportRow[];
}

type Column<Row> = readonly [
  heading: string | null,
  kind: ReportCellKind,
  cell: (row: Row) => string | number | null | undefined,
];

export const MOST_REPORT_ROWS = 250_000;

export function tableOf<Row>(
  terms: Omit<ReportTable, 'columns' | 'rows'>,
  rows: Iterable<Row>,
  columns: Readonly<Record<string, Column<Row>>>,
): ReportTable {
  const named = Object.entries(columns);
  const cells: ReportRow[] = [];
  for (const row of rows) {
    if (cells.length === MOST_REPORT_ROWS) {
      throw new Refusal(
        'too-large',
        `The report's table of ${terms.title.toLowerCase()} would have more than ${MOST_REPORT_ROWS} rows. Ask for a shorter period.`,
      );
    }
    cells.push(Object.fromEntries(named.map(([name, [, , cell]]) => [name, String(cell(row) ?? '') || null])));
  }
  return { ...terms, columns: named.map(([name, [heading, kind]]) => ({ name, heading, kind })), rows: cells };
}
