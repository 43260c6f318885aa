import { FILE_LIMITS } from '../../limits';
import { currencyOf } from '../cells/currencies';
import { readCountedTime } from '../cells/dates';
import { isMissing, isSpreadsheetError } from '../cells/text';
import { isVendorTicker } from '../cells/tickers';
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
  const figures = rows[data]?.contents.flatMap((content, place) => (content === 'numbers' ? place : [])) ?? [];
  // The first rows may lack their figure, or have a date that is mistyped, blank or a spreadsheet's error.
  const isDataToo = (seen: Seen | undefined): boolean => {
    if (seen === undefined) return false;
    const date = seen.row.cells[dated] ?? '';
    if (seen.contents[dated] === 'dates' || (has(seen, 'numbers') && /^\d/.test(date))) return true;
    const hasFigure = figures.some((place) => seen.contents[place] === 'numbers');
    return hasFigure && (header >= 0 ? meaningsOf(date).length === 0 : isSpreadsheetError(date));
  };
  const firstLikeData = rows.findIndex((seen, place) => place > header && isDataToo(seen));
  if (firstLikeData >= 0 && header >= 0) data = Math.min(data, firstLikeData);
  while (data - 1 > header && isDataToo(rows[data - 1])) data--;
  return [header, data];
}

const NAMING: readonly Meaning[] = ['instrument', 'isin', 'ticker', 'name', 'id', 'country'];
/** A lone heading lower down than this is more likely a share of that name. */
const ROWS_ABOVE_A_LONE_HEADING = 4;

function listStart(rows: readonly Seen[], needs: Needs): [header: number, data: number] | undefined {
  const top = rows.slice(0, FILE_LIMITS.rowsAboveData);
  const most = Math.max(0, ...top.map(({ headings }) => headings));
  const widthOf = ({ row }: Seen): number => row.cells.filter(Boolean).length;
  const widest = Math.max(...top.map(widthOf));
  const isHeader = (seen: Seen, place: number): boolean =>
    seen.headings === most &&
    (most > 1 ||
      (most === 1 &&
        !needs.byPlace &&
        (widest > 1 || place < ROWS_ABOVE_A_LONE_HEADING) &&
        seen.row.cells.some((cell) => needs.isNamed(cell) || meaningsOf(cell).some((each) => NAMING.includes(each)))));
  // A title such as `Name, Some Fund` has a known word too, but is narrower than the list.
  const [best] = top.filter(isHeader).sort((a, b) => widthOf(b) - widthOf(a));
  const header = best === undefined ? -1 : top.indexOf(best);
  if (header < 0 && !needs.byPlace && !needs.mayBeBare) return undefined;
  const isUnits = ({ cells }: Row): boolean =>
    cells.every((cell, place) => UNIT.test(cell) || (place > 0 && currencyOf(cell) !== undefined));
  const data = rows.findIndex(({ row }, place) => place > header && !isUnits(row));
  return data < 0 ? undefined : [header, data];
}

/** A merged cell is stored in its first column only. The very first is the row's own label, unless it starts a block. */
function spread({ cells }: Row, below: readonly Row[], width: number): string[] {
  const [first = '', second = ''] = cells;
  const startsAgain = (row: Row): boolean =>
    cells.some((cell, place) => place > 1 && cell !== '' && row.cells[0] !== '' && row.cells[place] === row.cells[0]);
  let last = second === '' && (isVendorTicker(first) || below.some(startsAgain)) ? first : '';
  return Array.from({ length: width }, (_, place) => {
    const cell = cells[place] ?? '';
    if (cell !== '' && place > 0) last = cell;
    return cell || (below.some((row) => row.cells[place]) ? last : '');
  });
}

function columnsOf(above: readonly Row[], header: number, rows: readonly Row[]): Column[] {
  const width = Math.max(above[header]?.cells.length ?? 0, ...rows.map(({ cells }) => cells.length));
  const main = header >= 0 ? header : above.findLastIndex(({ cells }) => cells.filter(Boolean).length > 1);
  // A remark in a row of its own says nothing of the column that it happens to stand in.
  const full = rows.filter(({ cells }) => cells.filter(Boolean).length > 1);
  const sample = full.length > 0 ? full : rows;
  const namesGroups = ({ cells }: Row): boolean =>
    cells.some(isVendorTicker) || cells.filter((cell, place) => place > 0 && contentOfCell(cell) === 'text').length > 1;
  const lines = above.map((row, place) =>
    place >= main - 1 || namesGroups(row) ? spread(row, above.slice(place + 1), width) : row.cells,
  );
  const naming = (['isin', 'ticker'] as const)
    .map((meaning) =>
      lines.find(([first = '', second = '']) => meaningsOf(first).includes(meaning) && meaningsOf(second).length === 0),
    )
    .find((line) => line !== undefined && line !== lines[main]);
  // `Index, CAC 40` over `Name, Shares` is a title, and does not make the heading `Index Name`.
  const [key, value, third] = above[main - 1]?.cells.filter(Boolean) ?? [];
  const isTitled = key !== undefined && value !== undefined && third === undefined && meaningsOf(value).length === 0;
  const twoAbove = above[main - 2];
  const groups = twoAbove && namesGroups(twoAbove) ? lines[main - 2] : undefined;
  return Array.from({ length: width }, (_, place) => {
    const [over = '', own = '', under = ''] = [main - 1, main, main + 1].map((line) => lines[line]?.[place] ?? '');
    const labels = [own, ...lines.toReversed().map((line) => line[place] ?? '')].filter(Boolean);
    const values = sample
      .map(({ cells }) => cells[place] ?? '')
      .filter((cell) => !isMissing(cell) && !isSpreadsheetError(cell));
    const joined = [isTitled && over === key ? '' : over && own && `${over} ${own}`, own && under && `${own} ${under}`];
    const isPhrase = (text: string): boolean => meaningsOf(text).length > 0;
    const known =
      meaningsOf(own).includes('adjusted') && !isPhrase(over) ? own : [...joined, own, under].find(isPhrase);
    const affixed =
      known === undefined || isVendorTicker(fieldAndSubject(own)?.subject ?? '') ? fieldAndSubject(own) : undefined;
    // A row of tickers may lie under the row that says Close or Adj Close.
    const group = meaningsOf(over).filter((meaning) => meaning === 'close' || meaning === 'adjusted');
    const meanings: readonly Meaning[] = known ? meaningsOf(known) : affixed ? [affixed.meaning] : group;
    const mayName = (text: string): boolean =>
      text === own ? !isSpreadsheetError(text) : contentOfCell(text) === 'text' && currencyOf(text) === undefined;
    const unexplained = [own, under, over, groups?.[place] ?? ''].find(
      (text) => text && !UNIT.test(text) && !isPhrase(text) && mayName(text),
    );
    return {
      place,
      heading: affixed ? own : (known ?? (own || under || over)),
      meanings,
      labels: [...new Set([affixed?.subject ?? '', ...labels])].filter(Boolean),
      subject: naming?.[place] || (affixed?.subject ?? labels.find(isVendorTicker) ?? unexplained),
      sample: values,
      content: contentOf(values),
    };
  });
}

/** What the reader knows of a table before it looks for the headings. */
export interface Needs {
  /** A list has no dates or figures to go by. */
  readonly isList: boolean;
  /** Tells the headings that the user gave. */
  readonly isNamed: (cell: string) => boolean;
  /** The user gave the columns by number, so there need be no headings. */
  readonly byPlace: boolean;
  /** Names alone, with no heading, are a list too. */
  readonly mayBeBare: boolean;
}

/** Finds the headings and the first row of data among a grid's first rows. */
export function layoutOf(rows: readonly Row[], needs: Needs): Layout | undefined {
  const seen = rows.map((row) => ({
    row,
    contents: row.cells.map(contentOfCell),
    headings: row.cells.filter((cell) => meaningsOf(cell).length > 0 || needs.isNamed(cell) || fieldAndSubject(cell))
      .length,
  }));
  const [header, data] = (needs.isList ? listStart(seen, needs) : datedStart(seen)) ?? [];
  if (header === undefined || data === undefined) return undefined;
  const [above, sample] = [rows.slice(0, data), rows.slice(data)];
  return { columns: columnsOf(above, header, sample), header: rows[header], above, sample };
}
