import { basename } from 'node:path';
import { quoted } from '#events';
import { type Chunks, gunzipped, isZip, peek, startsWith } from '../../bytes/chunks';
import type { InputFile } from '../../bytes/input-file';
import { FILE_LIMITS } from '../../limits';
import { unreadable } from '../../unreadable';
import { squeezed } from '../cells/text';
import { LIST_KINDS, TABLE_FILE, type TableOptions } from '../options';
import { delimitedGrid } from './delimited';
import { textOf } from './encoding';
import { type Grid, placeOf } from './grid';
import { collected, storedZip, unpacked, type ZipEntry, zipEntries } from './zip';

const ODS_FILES = ['mimetype', 'META-INF/manifest.xml', 'content.xml', 'styles.xml'];
const HEAD_BYTES = 2_048;
/** Some vendors' ".xls" downloads are Excel's XML of 2003. */
const XML_WORKBOOK = /^[^<]{0,12}<[^]*urn:schemas-microsoft-com:office:spreadsheet/;
const LITTER = /(^|\/)(__MACOSX\/|\.|~\$)|\/$/;

async function headOf(chunks: Chunks): Promise<Buffer> {
  for await (const chunk of (await peek(chunks, HEAD_BYTES)).all) return chunk;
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
    const sheetsOf = (sheets: readonly Grid[]): readonly Grid[] =>
      part === undefined
        ? chosen(place, sheets, (sheet) => sheet.part ?? '', options.sheet)
        : sheets.map((sheet) => ({ ...sheet, part: `${part}: ${sheet.part}` }));
    const otherSheets = async (bytes: Buffer): Promise<readonly Grid[]> =>
      sheetsOf(await (await import('./other-workbooks')).otherWorkbookGrids(place, bytes));
    if (startsWith(head, 'd0cf11e0') || XML_WORKBOOK.test(head.toString('latin1', 0, HEAD_BYTES)))
      return yield* await otherSheets(await collected(place, open()));
    if (!isZip(head)) {
      const text = await textOf(place, open, options.encoding);
      return yield delimitedGrid(file.name, part, text, LIST_KINDS.includes(options.as));
    }
    const entries = await zipEntries(place, await collected(place, open()));
    const entry = (wanted: string): ZipEntry | undefined => entries.find(({ name }) => name === wanted);
    if (entry('xl/workbook.xml')) yield* sheetsOf(await (await import('./workbook')).workbookGrids(place, entries));
    else if (entry('META-INF/manifest.xml') && entry('content.xml')) {
      const wanted = entries.filter(({ name }) => ODS_FILES.includes(name));
      yield* await otherSheets(storedZip(await unpacked(place, wanted, FILE_LIMITS.otherWorkbookBytes)));
    } else if (entry('mimetype') ?? entry('[Content_Types].xml')) {
      throw unreadable(place, 'It is a document, but not an xlsx or ods workbook.', 'Save it as xlsx or as CSV.');
    } else if (part !== undefined) throw unreadable(place, 'It is a zip inside a zip.', 'Unpack the outer one.');
    else yield* gridsInZip(entries.filter(({ name }) => !LITTER.test(name)));
  }

  async function* gridsInZip(entries: readonly ZipEntry[]): AsyncGenerator<Grid> {
    const wanted = chosen(file.name, entries, ({ name }) => name, options.sheet);
    for (const entry of wanted) {
      if (wanted.length > 1 && !TABLE_FILE.test(entry.name)) {
        warn(`${quoted(entry.name)} is left out: it is not named as a table.`);
        continue;
      }
      for await (const grid of gridsIn(() => gunzipped(file.name, entry.open()), entry.name)) {
        yield wanted.length > 1 ? { ...grid, hasSiblings: true } : grid;
      }
    }
  }

  yield* gridsIn(() => gunzipped(file.name, file.open()));
}
