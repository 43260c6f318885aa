import { basename } from 'node:path';
import { quoted } from '#events';
import { type Chunks, gunzipped, isZip, peek, startsWith } from '../../bytes/chunks';
import type { InputFile } from '../../bytes/input-file';
import { unreadable } from '../../unreadable';
import { squeezed } from '../cells/text';
import type { TableOptions } from '../options';
import { delimitedGrid } from './delimited';
import { textOf } from './encoding';
import { type Grid, placeOf } from './grid';
import { collected, type ZipEntry, zipEntries } from './zip';

const TABLE_FILE = /\.(csv|tsv|txt|tab|dat|prn|xlsx|xlsm|xls)$/i;
const LITTER = /(^|\/)(__MACOSX\/|\.|~\$)|\/$/;

async function headOf(chunks: Chunks): Promise<Buffer> {
  for await (const chunk of (await peek(chunks, 4)).all) return chunk;
  return Buffer.alloc(0);
}

/** The one that `--sheet` names, or all. */
function chosen<T>(file: string, parts: readonly T[], nameOf: (part: T) => string, sheet?: string): readonly T[] {
  if (sheet === undefined) return parts;
  const isNamed = (name: string): boolean => [name, basename(name)].map(squeezed).includes(squeezed(sheet));
  const part = parts.find((each) => isNamed(nameOf(each))) ?? parts[Number(sheet) - 1];
  if (part !== undefined) return [part];
  const names = parts.slice(0, 20).map((each) => quoted(nameOf(each)));
  throw unreadable(file, `It has no sheet or file ${quoted(sheet)}.`, `Give --sheet one of ${names.join(', ')}.`);
}

/** Every table in a file: itself, a workbook's sheets, or the files in a zip. */
export async function* gridsOf(
  file: InputFile,
  options: TableOptions,
  warn: (text: string) => void,
): AsyncGenerator<Grid> {
  async function* gridsIn(open: () => Chunks, part?: string): AsyncGenerator<Grid> {
    const place = placeOf(file.name, part);
    const head = await headOf(open());
    if (startsWith(head, 'd0cf11e0'))
      throw unreadable(place, 'It is an old .xls workbook, or has a password.', 'Save it as plain xlsx or as CSV.');
    if (!isZip(head)) return yield delimitedGrid(file.name, part, await textOf(place, open, options.encoding));
    const entries = await zipEntries(place, await collected(place, open()));
    const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
    if (has('xl/workbook.xml')) {
      const sheets = await (await import('./workbook')).workbookGrids(place, entries);
      if (part === undefined) yield* chosen(place, sheets, (sheet) => sheet.part ?? '', options.sheet);
      else yield* sheets.map((sheet) => ({ ...sheet, part: `${part}: ${sheet.part}` }));
    } else if (has('mimetype') || has('[Content_Types].xml')) {
      throw unreadable(place, 'It is a document, but not an xlsx workbook.', 'Save it as xlsx or as CSV.');
    } else if (part !== undefined) throw unreadable(place, 'It is a zip inside a zip.', 'Unpack the outer one.');
    else yield* gridsInZip(entries.filter(({ name }) => !LITTER.test(name)));
  }

  async function* gridsInZip(entries: readonly ZipEntry[]): AsyncGenerator<Grid> {
    const wanted = chosen(file.name, entries, ({ name }) => name, options.sheet);
    for (const entry of wanted) {
      if (wanted.length === 1 || TABLE_FILE.test(entry.name)) yield* gridsIn(() => entry.open(), entry.name);
      else warn(`${quoted(entry.name)} is left out: it is not named as a table.`);
    }
  }

  yield* gridsIn(() => gunzipped(file.name, file.open()));
}
