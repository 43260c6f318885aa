import type { Row } from './grids/grid';
import { contentOfCell } from './layout/column';
import { meaningsOf } from './layout/vocabulary';
import { RowFault, type Table } from './table';
import type { Tally } from './tally';

function areAlike(row: Row, other: Row): boolean {
  const longer = row.cells.length > other.cells.length ? row : other;
  return longer.cells.every((_, place) => (row.cells[place] ?? '') === (other.cells[place] ?? ''));
}

/** Sees to it that the rows given to a reader are those of the table whose headings it knows. */
export class RowGuard {
  /** Where other headings or titles were met. Below them, no row can be read by the first ones. */
  private secondTable: number | undefined;
  private readonly width: number;
  private readonly firstCells: ReadonlySet<string | undefined>;

  constructor(
    private readonly table: Table,
    private readonly tally: Tally,
  ) {
    const { above } = table.layout;
    this.width = Math.max(...above.map(({ cells }) => cells.length));
    this.firstCells = new Set(above.map(({ cells }) => cells[0]));
  }

  /** False for a row that was skipped here. Refuses a row that commas have cut in too many. */
  admits(row: Row): boolean {
    const { layout, grid, titles } = this.table;
    const { cells, line } = row;
    if (this.firstCells.has(cells[0]) && layout.above.some((other) => areAlike(row, other)))
      return this.tally.skip('the headings again', line) ?? false;
    // Nearly every row of data has a cell that starts with a digit, which spares it the slower tests.
    const hasFigures = cells.some((cell) => cell >= '0' && cell < ':');
    if (
      (!hasFigures && this.isHeadings(row)) ||
      (titles.rows.length > 0 && this.mayBeTitle(row) && titles.areContradictedBy(row))
    ) {
      this.secondTable ??= line;
      return this.tally.skip('the title or headings of another table', line) ?? false;
    }
    if (layout.header === undefined || grid.separator !== 'commas' || cells.length <= layout.header.cells.length)
      return true;
    const isSentence = cells.every((cell) => /^(text|nothing)$/.test(contentOfCell(cell)));
    if (
      !cells.slice(this.width).some(Boolean) ||
      !/\d/.test(cells.join('')) ||
      (isSentence && cells.some((cell) => cell.length > 40))
    )
      return true;
    const remedy = 'Put quotes around each value that holds a comma, or give every column a heading.';
    throw new RowFault(undefined, `The row has ${cells.length} fields under ${this.width} headings.`, remedy);
  }

  /** Called for each row that gave a fact. */
  taken(): void {
    if (this.secondTable === undefined) return;
    const message = 'Another table starts here, under a different title or different headings.';
    throw this.table.refusal(message, 'Save each table as a file or a sheet of its own.', this.secondTable);
  }

  private isHeadings({ cells }: Row): boolean {
    const filled = cells.filter(Boolean);
    const known = filled.filter((cell) => meaningsOf(cell).length > 0).length;
    const isDated = filled.some((cell) => meaningsOf(cell).includes('date'));
    // `Date` over a row of new tickers is a wide table's headings.
    return (
      filled.length > 1 &&
      (known > filled.length / 2 || isDated) &&
      filled.every((cell) => contentOfCell(cell) === 'text')
    );
  }

  /** A title is short, or starts as one of the table's own titles did. */
  private mayBeTitle({ cells }: Row): boolean {
    return (cells[0] !== '' && this.firstCells.has(cells[0])) || cells.filter(Boolean).length === 1;
  }
}
