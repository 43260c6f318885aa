import { FILE_LIMITS } from '../../limits';
import { readCountedTime } from '../cells/dates';
import { currencyOf } from '../cells/numbers';
import { isMissing } from '../cells/text';
import type { Row } from '../grids/grid';
import { type Column, type Content, contentOf, contentOfCell } from './column';
import { fieldAndSubject, type Meaning, meaningsOf } from './vocabulary';

export interface Layout {
  readonly columns: readonly Column[];
  readonly header: Row | undefined;
  /** The rows above the data, the header among them. */
  readonly above: readonly Row[];
  readonly sample: readonly Row[];
}

interface Seen {
  readonly row: Row;
  readonly contents: readonly Content[];
  /** How many of its cells are known headings. */
  readonly headings: number;
}

type Test = (seen: Seen) => boolean;

const has = ({ contents }: Seen, content: Content): boolean => contents.includes(content);

/** From the surest sign of a row of figures to the weakest. The first that any row shows is the one used. */
const SIGNS_OF_DATA: readonly Test[] = [
  (seen) => has(seen, 'dates') && has(seen, 'numbers') && seen.headings < 3,
  ({ row, contents }) =>
    contents.filter((each) => each === 'numbers').length > 1 && row.cells.some((cell) => readCountedTime(cell)),
  (seen) => has(seen, 'dates') && seen.headings === 0,
  (seen) => has(seen, 'numbers'),
];

const UNIT = /^(|\(.*\)|\[.*\]|%|[-:= ]+)$/;

/** The row with the most known headings. Of equals, the last before the data. */
function headerPlace(rows: readonly Seen[], isData: Test): number {
  let best = -1;
  let dataSince = false;
  const lastData = rows.findLastIndex(isData);
  for (const [place, seen] of rows.slice(0, Math.min(Math.max(lastData, 0), FILE_LIMITS.rowsAboveData)).entries()) {
    const leading = rows[best]?.headings ?? 0;
    if (isData(seen)) {
      // Two rows of data in a row are the table itself, not details of the export.
      if (dataSince) break;
      dataSince = true;
    } else if (seen.headings > leading || (seen.headings === leading && leading > 0 && !dataSince)) {
      [best, dataSince] = [place, false];
    }
  }
  return best;
}

function datedStart(rows: readonly Seen[]): [header: number, data: number] | undefined {
  // A sign that shows only above the headings is that of the export's details.
  const surest = rows.findIndex((seen) => seen.headings > 1 && !has(seen, 'dates') && !has(seen, 'numbers'));
  const below = rows.slice(surest + 1, surest + 1 + FILE_LIMITS.rowsAboveData * 2);
  const isData = SIGNS_OF_DATA.find((sign) => below.some(sign)) ?? SIGNS_OF_DATA.find((sign) => rows.some(sign));
  if (isData === undefined) return undefined;
  const header = headerPlace(rows, isData);
  let data = rows.findIndex((seen, place) => place > header && isData(seen));
  const dated = rows[data]?.contents.indexOf('dates') ?? -1;
  // The first rows may lack their figure, or have a date that is mistyped.
  const isDataToo = (seen: Seen | undefined): boolean =>
    seen !== undefined &&
    (seen.contents[dated] === 'dates' || (has(seen, 'numbers') && /^\d/.test(seen.row.cells[dated] ?? '')));
  const firstLikeData = rows.findIndex((seen, place) => place > header && isDataToo(seen));
  if (firstLikeData >= 0 && header >= 0) data = Math.min(data, firstLikeData);
  while (data - 1 > header && isDataToo(rows[data - 1])) data--;
  return [header, data];
}

function listStart(rows: readonly Seen[], headed: boolean): [header: number, data: number] | undefined {
  const top = rows.slice(0, FILE_LIMITS.rowsAboveData);
  const most = Math.max(0, ...top.map(({ headings }) => headings));
  const header = most > (headed ? 0 : 1) ? top.findIndex(({ headings }) => headings === most) : -1;
  if (header < 0 && headed) return undefined;
  // Remarks and units may stand between the headings and the list.
  const isRemark = ({ cells }: Row): boolean =>
    cells.every((cell, place) => UNIT.test(cell) || (place > 0 && currencyOf(cell) !== undefined)) ||
    (most > 2 && cells.filter(Boolean).length === 1);
  const data = rows.findIndex(({ row }, place) => place > header && !isRemark(row));
  return data < 0 ? undefined : [header, data];
}

/** A merged cell is stored in its first column only. */
function spread({ cells }: Row, below: readonly Row[], width: number): string[] {
  let last = '';
  return Array.from({ length: width }, (_, place) => {
    const cell = cells[place] ?? '';
    if (cell !== '' && place > 0) last = cell;
    return cell || (below.some((row) => row.cells[place]) ? last : '');
  });
}

function columnsOf(above: readonly Row[], header: number, sample: readonly Row[]): Column[] {
  const width = Math.max(above[header]?.cells.length ?? 0, ...sample.map(({ cells }) => cells.length));
  const main = header >= 0 ? header : above.findLastIndex(({ cells }) => cells.filter(Boolean).length > 1);
  const lines = above.map((row, place) => (place >= main - 1 ? spread(row, above.slice(place + 1), width) : row.cells));
  const naming = (['isin', 'ticker'] as const)
    .map((meaning) =>
      lines.find(([first = '', second = '']) => meaningsOf(first).includes(meaning) && meaningsOf(second).length === 0),
    )
    .find((line) => line !== undefined && line !== lines[main]);
  return Array.from({ length: width }, (_, place) => {
    const [over = '', own = '', under = ''] = [main - 1, main, main + 1].map((line) => lines[line]?.[place] ?? '');
    const labels = [own, ...lines.toReversed().map((line) => line[place] ?? '')].filter(Boolean);
    const values = sample.map(({ cells }) => cells[place] ?? '').filter((cell) => !isMissing(cell));
    const joined = [over && own && `${over} ${own}`, own && under && `${own} ${under}`];
    const known = [...joined, own, under].find((text) => meaningsOf(text).length > 0);
    const affixed = known === undefined ? fieldAndSubject(own) : undefined;
    // A row of tickers may lie under the row that says Close or Adj Close.
    const group = meaningsOf(over).filter((meaning) => meaning === 'close' || meaning === 'adjusted');
    const meanings: readonly Meaning[] = known ? meaningsOf(known) : affixed ? [affixed.meaning] : group;
    const unexplained = [own, under, over].find((text) => text && !UNIT.test(text) && meaningsOf(text).length === 0);
    return {
      place,
      heading: known ?? (own || under || over),
      meanings,
      labels: [...new Set([affixed?.subject ?? '', ...labels])].filter(Boolean),
      subject: naming?.[place] || (affixed?.subject ?? unexplained),
      sample: values,
      content: contentOf(values),
    };
  });
}

/**
 * Finds the headings and the first row of data among a grid's first rows.
 * `named` are headings that the user gave; a `list` has no dates or figures to go by.
 */
export function layoutOf(
  rows: readonly Row[],
  form: 'series' | 'list',
  named: (cell: string) => boolean,
  headed: boolean,
): Layout | undefined {
  const seen = rows.map((row) => ({
    row,
    contents: row.cells.map(contentOfCell),
    headings: row.cells.filter((cell) => meaningsOf(cell).length > 0 || named(cell) || fieldAndSubject(cell)).length,
  }));
  const [header, data] = (form === 'list' ? listStart(seen, headed) : datedStart(seen)) ?? [];
  if (header === undefined || data === undefined) return undefined;
  const [above, sample] = [rows.slice(0, data), rows.slice(data)];
  return { columns: columnsOf(above, header, sample), header: rows[header], above, sample };
}
