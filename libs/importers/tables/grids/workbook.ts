import readWorkbook from 'read-excel-file/node';
import { FILE_LIMITS } from '../../limits';
import { unreadable } from '../../unreadable';
import type { Grid } from './grid';
import { isoText, sheetGrids, type StoredCell } from './stored-cells';
import { storedZip, unpacked, type ZipEntry } from './zip';

/** The formats that Excel knows by number alone, as far as they say what a number is (ECMA-376 part 1, §18.8.30). */
function builtInFormat(id: number): string {
  if (id === 9 || id === 10) return '0%';
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 58 && id !== 48 && id !== 49)
    ? 'd'
    : '';
}

function attribute(tag: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s?=\\s?(["'])(.*?)\\1`).exec(tag)?.[2];
}

/** The number format of each cell style. */
function formatsOf(styles: string): string[] {
  const custom = new Map(
    (styles.match(/<(\w+:)?numFmt\s[^<>]*>/g) ?? []).map((tag) => [
      attribute(tag, 'numFmtId'),
      attribute(tag, 'formatCode')
        ?.replaceAll('&quot;', '"')
        .replace(/&#(\d{1,5});/g, (_, code: string) => String.fromCodePoint(Number(code)))
        .replace(/&\w+;/g, ''),
    ]),
  );
  const tags = styles.split(/<\/?(?:\w+:)?cellXfs\b/)[1]?.match(/<(\w+:)?xf\b[^<>]*>/g) ?? [];
  return tags.map((tag) => attribute(tag, 'numFmtId')).map((id) => custom.get(id) ?? builtInFormat(Number(id)));
}

const CELL =
  /(<(?:\w+:)?c\s[^<>]*(?<!\/)>)(\s*(?:<(?:\w+:)?f\b[^<>]*>(?:[^<>]*<\/(?:\w+:)?f>)?\s*)?<(?:\w+:)?v\b[^<>]*(?<!\/)>)([^<>]+)/g;
const STYLE = /\ss\s?=\s?["'](\d+)["']/;
const TYPE = /\st\s?=\s?["'](\w+)["']/;

/**
 * The reader passes on no formats, drops error cells, and reads dates in the host's zone or a millisecond short.
 * So it is shown dates and errors as text, and each number without its style, which follows the digits instead.
 */
function withPlainCells(sheet: string): string {
  return sheet.replace(CELL, (cell, tag: string, between: string, value: string) => {
    const [type = 'n', style] = [TYPE.exec(tag)?.[1], STYLE.exec(tag)?.[1]];
    if (type === 'd' || type === 'e') return `${tag.replace(TYPE, ' t="str"')}${between}${isoText(value.trim())}`;
    return type === 'n' && style ? `${tag.replace(STYLE, '')}${between}${value.trim()}@${style}` : cell;
  });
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

async function checkedFiles(file: string, entries: readonly ZipEntry[]): Promise<Map<string, Buffer>> {
  const wanted = entries.filter(({ name }) => /\.xml(\.rels)?$/.test(name));
  const files = await unpacked(file, wanted, FILE_LIMITS.workbookUnpackedBytes);
  let cells = 0;
  for (const [name, bytes] of files) {
    if (!bytes.includes('sheetData')) continue;
    const sheet = bytes.toString();
    if (!((cells += cellsSpanned(sheet)) <= FILE_LIMITS.workbookCells))
      throw unreadable(file, `It spans more than ${FILE_LIMITS.workbookCells} cells.`, 'Save the table as CSV.');
    files.set(name, Buffer.from(withPlainCells(sheet)));
  }
  return files;
}

export async function workbookGrids(file: string, entries: readonly ZipEntry[]): Promise<Grid[]> {
  const files = await checkedFiles(file, entries);
  const formats = formatsOf(files.get('xl/styles.xml')?.toString() ?? '');
  const is1904 = /\sdate1904\s?=\s?["'](1|true|on)["']/i.test(files.get('xl/workbook.xml')?.toString() ?? '');
  const parseNumber = (text: string): StoredCell => {
    const [digits = '', style] = text.split('@');
    return [digits, formats[Number(style)] ?? ''];
  };
  const sheets = await readWorkbook(storedZip(files), { parseNumber }).catch((error: unknown) => {
    throw unreadable(
      file,
      `The workbook is damaged (${String(error).slice(0, 120)}).`,
      'Save it again, as xlsx or CSV.',
    );
  });
  const cellOf = (value: unknown): StoredCell =>
    Array.isArray(value) ? (value as [string, string]) : value instanceof Date ? '#VALUE!' : String(value ?? '');
  return sheetGrids(
    sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(cellOf)) })),
    is1904 ? 1904 : 1900,
  );
}
