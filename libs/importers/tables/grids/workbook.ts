import { Readable } from 'node:stream';
import readWorkbook from 'read-excel-file/node';
import { FILE_LIMITS } from '../../limits';
import { unreadable } from '../../unreadable';
import { readAmount, shifted } from '../cells/numbers';
import { cleaned, type Grid, type Row } from './grid';
import { checkUnpackedSize, collected, storedZip, type ZipEntry } from './zip';

class StoredNumber {
  constructor(readonly text: string) {}

  /** A cell holds a binary number, which Excel writes with 17 digits: 10.1 becomes 10.099999999999999. */
  static of(stored: string): StoredNumber {
    const isPercent = stored.endsWith('%');
    const digits = isPercent ? stored.slice(0, -1) : stored;
    const typed = digits.length > 16 ? String(Number(digits)) : digits;
    const value = readAmount(typed, 'point')?.value;
    return new StoredNumber(value === undefined ? stored : isPercent ? `${shifted(value, 2)}%` : value);
  }
}

function dateText(date: Date): string {
  if (Number.isNaN(date.getTime())) return '#DATE!';
  // The reader rounds down, so a whole second may arrive a millisecond short.
  const iso = new Date(date.getTime() + (date.getUTCMilliseconds() === 999 ? 1 : 0)).toISOString();
  const time = iso.slice(11, 23).replace('.000', '');
  return iso < '1905' ? time : `${iso.slice(0, 10)}${time === '00:00:00' ? '' : ` ${time}`}`;
}

function rowOf(values: readonly unknown[], line: number): Row {
  const stored = new Set<number>();
  const cells = values.map((value, column) => {
    if (!(value instanceof StoredNumber)) return value instanceof Date ? dateText(value) : cleaned(String(value ?? ''));
    stored.add(column);
    return value.text;
  });
  return { line, cells, stored };
}

/** The numbers of the cell styles that show 0.019 as 1.9%. */
function percentStyles(styles: string): Set<string> {
  const attribute = (tag: string, name: string): string => new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? '';
  const custom = (styles.match(/<(\w+:)?numFmt [^<>]*>/g) ?? [])
    .filter((tag) =>
      attribute(tag, 'formatCode')
        .replace(/&quot;.*?&quot;|\\./g, '')
        .includes('%'),
    )
    .map((tag) => attribute(tag, 'numFmtId'));
  const formats = new Set(['9', '10', ...custom]);
  const tags = styles.split(/<\/?(?:\w+:)?cellXfs\b/)[1]?.match(/<(\w+:)?xf\b[^<>]*>/g) ?? [];
  return new Set(tags.flatMap((tag, style) => (formats.has(attribute(tag, 'numFmtId')) ? [String(style)] : [])));
}

const NUMBER_CELL = /(<(?:\w+:)?c [^<>]*(?<!\/)>)(?:<(?:\w+:)?f\b[^<>]*>(?:[^<>]*<\/(?:\w+:)?f>)?)?<(?:\w+:)?v>[^<>]+/g;

/** The reader passes on no formats, so a percentage gets its sign in the stored text. */
function withPercentSigns(sheet: string, styles: ReadonlySet<string>): string {
  if (styles.size === 0) return sheet;
  return sheet.replace(NUMBER_CELL, (cell, tag: string) =>
    styles.has(/ s="(\d+)"/.exec(tag)?.[1] ?? '') && !/ t="(?!n")/.test(tag) ? `${cell}%` : cell,
  );
}

/** The reader fills the whole rectangle that the cells span, however few of them there are. */
function cellsSpanned(sheet: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters = '', number] of sheet.matchAll(/\sr\s?=\s?["']([A-Z]*)(\d+)["'][^<>]{0,200}(?<!\/)>/g)) {
    rows = Math.max(rows, Number(number));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  for (const [, number] of sheet.matchAll(/row\s[^<>]{0,200}?\br\s?=\s?["']([^"']+)/g))
    rows = Math.max(rows, Number(number));
  return rows * columns;
}

/** The reader unpacks without a limit, so it is given only what was unpacked and measured here. */
async function checkedCopy(file: string, entries: readonly ZipEntry[]): Promise<Buffer> {
  const wanted = entries.filter(({ name }) => /\.xml(\.rels)?$/.test(name));
  checkUnpackedSize(file, wanted, FILE_LIMITS.workbookUnpackedBytes);
  const files = new Map<string, Buffer>();
  for (const entry of wanted) files.set(entry.name, await collected(file, entry.open()));
  const styles = percentStyles(files.get('xl/styles.xml')?.toString() ?? '');
  let cells = 0;
  for (const [name, bytes] of files) {
    if (!bytes.includes('sheetData')) continue;
    const sheet = bytes.toString();
    if (!((cells += cellsSpanned(sheet)) <= FILE_LIMITS.workbookCells))
      throw unreadable(file, `It spans more than ${FILE_LIMITS.workbookCells} cells.`, 'Save the table as CSV.');
    files.set(name, Buffer.from(withPercentSigns(sheet, styles)));
  }
  return storedZip(files);
}

export async function workbookGrids(file: string, entries: readonly ZipEntry[]): Promise<Grid[]> {
  const copy = await checkedCopy(file, entries);
  const sheets = await readWorkbook(copy, { parseNumber: StoredNumber.of }).catch((error: unknown) => {
    throw unreadable(
      file,
      `The workbook is damaged (${String(error).slice(0, 120)}).`,
      'Save it again, as xlsx or CSV.',
    );
  });
  return sheets.map(({ sheet, data }) => {
    const rows = data.map((values, place) => rowOf(values, place + 1)).filter(({ cells }) => cells.some(Boolean));
    return { part: sheet, rows: () => Readable.from([rows]) };
  });
}
