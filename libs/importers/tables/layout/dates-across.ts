import type { Grid, Row } from '../grids/grid';
import { contentOfCell } from './column';

function isRowOfDates({ cells }: Row): boolean {
  const contents = cells.slice(1).map(contentOfCell);
  const dates = contents.filter((content) => content === 'dates').length;
  return (
    dates >= 2 && dates >= cells.slice(1).filter(Boolean).length * 0.6 && contentOfCell(cells[0] ?? '') !== 'dates'
  );
}

/** A grid whose dates run across the top, as one row for each figure. Any other grid is returned as it is. */
export function withDatesDown(grid: Grid, first: readonly Row[]): Grid {
  const place = first.findIndex(({ cells }) => cells.some((cell) => /^(dates|numbers)$/.test(contentOfCell(cell))));
  const top = first[place];
  const datesBelow = first.slice(place + 1).some(({ cells }) => cells.some((cell) => contentOfCell(cell) === 'dates'));
  if (top === undefined || datesBelow || !isRowOfDates(top) || place === first.length - 1) return grid;
  const dated = [...top.cells.entries()].filter(([, cell]) => contentOfCell(cell) === 'dates');
  const { line: topLine } = top;
  async function* rows(): AsyncGenerator<Row[]> {
    yield [{ line: topLine, cells: ['date', 'name', 'value'] }];
    for await (const batch of grid.rows()) {
      for (const { line, cells, stored } of batch.filter((row) => row.line > topLine)) {
        yield dated.map(([column, date]) => ({
          line,
          cells: [date, cells[0] ?? '', cells[column] ?? ''],
          stored: stored?.has(column) ? new Set([2]) : undefined,
        }));
      }
    }
  }
  return { ...grid, rows };
}
