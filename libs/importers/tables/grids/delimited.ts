import { parse } from 'csv-parse/sync';
import { LIMITS, type Refusal } from '#events';
import { mebibytes } from '../../limits';
import { codeOf, unreadable } from '../../unreadable';
import { readTime } from '../cells/dates';
import { meaningsOf } from '../layout/vocabulary';
import type { Text } from './encoding';
import { cleaned, type Grid, placeOf, type Row } from './grid';

/** In order of preference: a decimal comma makes a file of semicolons look like one of commas too. */
const SEPARATORS = { '\t': 'tabs', ';': 'semicolons', '|': 'bars', ',': 'commas', ' ': 'spaces' } as const;
/** A line feed is in no line, so it stands for a table of one column. */
type Separator = keyof typeof SEPARATORS | '\n';

const SAMPLE_CHARACTERS = 65_536;
const SAMPLE_LINES = 250;
const QUOTED_OR_PLAIN_LINE = /^(?:"[^"\t;|,]*"|[^"])*$/;

/** The fields of a record, or nothing while a quoted field is still open. */
function fieldsOf(record: string, separator: Separator | '\0'): string[] | undefined {
  // In a lone column, quotes count only around the whole line. No line holds a NUL, so that never cuts one.
  if (separator === '\n') return /^\s*"/.test(record) ? fieldsOf(record, '\0') : [record];
  if (!record.includes('"')) return record.split(separator);
  if (separator !== ' ' && record.length < 1_000 && QUOTED_OR_PLAIN_LINE.test(record))
    return record
      .split(separator)
      .map((field) => field.replace(/^\s*"([^]*)"\s*$/, (_, inner: string) => inner.replaceAll('""', '"')));
  const options = { delimiter: separator, record_delimiter: '\n', relax_quotes: true, trim: separator !== ' ' };
  try {
    return parse(record, options)[0] ?? [];
  } catch (error) {
    if (codeOf(error) === 'CSV_QUOTE_NOT_CLOSED') return undefined;
    if (!codeOf(error).startsWith('CSV_')) throw error;
    // Text follows a closing quote, so the quotes are part of the text.
    return record.split(separator);
  }
}

function cellsOf(record: string, separator: Separator): string[] | undefined {
  // Some exports of commas end each line with a semicolon.
  const bare = separator === ',' && record.endsWith(';') ? record.replace(/;{1,99}$/, '') : record;
  const cells = fieldsOf(bare.includes('\0') ? bare.replaceAll('\0', '') : bare, separator)?.map(cleaned);
  return separator === ' ' ? cells?.filter(Boolean) : cells;
}

/** How much the lines look like a table when cut at this separator. */
function scoreOf(lines: readonly string[], separator: Separator): number {
  const score = lines.reduce((sum, line) => {
    const cells = cellsOf(line, separator)?.filter(Boolean).slice(0, 40) ?? [];
    if (cells.length < 2) return sum;
    return sum + (cells.some((cell) => readTime(cell) || meaningsOf(cell).length > 0) ? 4 : 1);
  }, 0);
  return separator === ' ' ? score / 3 : score;
}

/**
 * Names hold spaces and commas of their own. So a list has columns only where a row of headings shows them, or where,
 * with no heading over a single column, nearly every line is cut.
 */
function hasColumns(lines: readonly string[], separator: Separator): boolean {
  const filled = lines.filter((line) => line.trim() !== '');
  const isHeading = (text: string): boolean => meaningsOf(cleaned(text)).length > 0;
  const rows = filled.map((line) => cellsOf(line, separator) ?? []);
  const isHeadings = (cells: readonly string[], place: number): boolean => {
    const known = new Set(cells.filter(isHeading).map((cell) => meaningsOf(cell).join())).size;
    if (separator !== ' ') return known > 1;
    const below = rows.slice(place + 1, place + 11);
    const fit = below.filter(({ length }) => length === cells.length).length;
    return known > Math.max(1, cells.length / 2) && !isHeading(filled[place] ?? '') && fit > below.length / 2;
  };
  if (separator !== ',' && separator !== ' ') return true;
  if (rows.some(isHeadings)) return true;
  const isOverOneColumn = rows[0]?.length === 1 && isHeading(filled[0] ?? '');
  return separator === ',' && !isOverOneColumn && rows.filter((cells) => cells.length > 1).length > rows.length / 2;
}

async function sampleOf(text: Text): Promise<string> {
  let sample = '';
  for await (const piece of text.read()) {
    sample += piece;
    if (sample.length >= SAMPLE_CHARACTERS) break;
  }
  return sample.slice(0, SAMPLE_CHARACTERS);
}

function refuseOtherFormats(file: string, sample: string): void {
  if (/^\s*(\{\s*"|\[\s*\{)/.test(sample))
    throw unreadable(file, 'It is JSON, not a table.', 'Import facts without --as.');
  if (/^\s*<(!doctype|html|\?xml|table)/i.test(sample))
    throw unreadable(file, 'It is a web page or XML, not a table.', 'Download it again, as CSV or xlsx.');
  const controls = sample.match(/[^\P{Cc}\t\n\0]/gu)?.length ?? 0;
  if (sample.startsWith('%PDF') || controls > 4 + sample.length / 50)
    throw unreadable(file, 'It is not text.', 'Give a CSV or TSV file, a workbook, or a zip or gz of them.');
}

/** A quoted field may go on over this many lines. Past them, its closing quote is taken to be missing. */
const LINES_A_RECORD = 100;

async function* rowsOf(file: string, text: Text, separator: Separator): AsyncGenerator<Row[]> {
  let [rest, open] = ['', ''];
  let [line, firstLine] = [0, 1];
  const unclosed = (): Refusal =>
    unreadable(file, 'A quote opens and is never closed.', 'Close or remove it.', { line: firstLine });
  const checkLength = (record: string): void => {
    if (record.length <= LIMITS.lineBytes) return;
    const message = `The row is longer than ${mebibytes(LIMITS.lineBytes)}.`;
    throw unreadable(file, message, 'Check that this is a table.', { line: line + 1 });
  };
  const rowsIn = (lines: readonly string[]): Row[] => {
    const rows: Row[] = [];
    for (const next of lines) {
      checkLength(open + next);
      line++;
      if (open === '') firstLine = line;
      if (next === '' && open === '') continue;
      const cells = cellsOf(open + next, separator);
      open = cells ? '' : `${open}${next}\n`;
      if (line - firstLine > LINES_A_RECORD) throw unclosed();
      if (cells?.some(Boolean) && !/^(```|\cZ|"?sep=."?$)/i.test(next)) rows.push({ line: firstLine, cells });
    }
    return rows;
  };
  for await (const piece of text.read()) {
    const lines = (rest + piece).split('\n');
    rest = lines.pop() ?? '';
    yield rowsIn(lines);
    checkLength(rest);
  }
  yield rowsIn([rest]);
  if (open !== '') throw unclosed();
}

export async function delimitedGrid(
  name: string,
  part: string | undefined,
  text: Text,
  isList: boolean,
): Promise<Grid> {
  const file = placeOf(name, part);
  const sample = await sampleOf(text);
  refuseOtherFormats(file, sample);
  const lines = sample.split('\n', SAMPLE_LINES);
  const candidates = (Object.keys(SEPARATORS) as Separator[]).filter((each) => !isList || hasColumns(lines, each));
  // A spreadsheet ends each line of a lone column with a separator, if any cell beside it was ever touched.
  const padding = (Object.keys(SEPARATORS) as Separator[]).find(
    (each) => each !== ' ' && lines.every((line) => line === '' || line.endsWith(each) || line.startsWith(each)),
  );
  const best = candidates
    .map((each) => ({ each, score: scoreOf(lines, each) }))
    .reduce((leader, next) => (next.score > leader.score ? next : leader), { each: padding ?? '\n', score: 0 });
  const separator = (/^"?sep=([\t;|,])/i.exec(sample)?.[1] as Separator | undefined) ?? best.each;
  const called = separator === '\n' ? undefined : SEPARATORS[separator];
  return { part, encoding: text.encoding, separator: called, rows: () => rowsOf(file, text, separator) };
}
