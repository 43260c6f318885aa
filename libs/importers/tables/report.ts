import { type Day, plural } from '#events';
import type { TableKind } from './options';

export interface ColumnUsed {
  readonly role: string;
  /** Counted from 1. */
  readonly number: number;
  readonly heading: string;
}

export interface ColumnIgnored {
  /** Counted from 1. */
  readonly number: number;
  readonly heading: string;
  /** Given where the column might have been expected to count. */
  readonly reason?: string;
}

/** A row above the table's first row of data. */
export interface TitleRow {
  readonly line: number;
  readonly text: string;
  /** What was taken from it, such as `headings` or `date`. Absent if it was ignored. */
  readonly use?: string;
}

/** How one table was read. A zip or a workbook may hold several. */
export interface TableUnderstood {
  /** The sheet, or the file inside a zip. */
  readonly part?: string;
  readonly encoding?: string;
  readonly separator?: string;
  readonly columns: readonly ColumnUsed[];
  readonly ignored: readonly ColumnIgnored[];
  readonly titles: readonly TitleRow[];
  readonly dateFormat?: string;
  readonly decimalMark?: string;
  readonly timeZone?: string;
}

export interface Skipped {
  readonly reason: string;
  /** Of rows, or in a table with several figures a row, of figures. */
  readonly count: number;
  readonly firstLines: readonly number[];
  /** Every line, as runs: the first and the last line of each. */
  readonly lines: readonly (readonly number[])[];
  /** The sheet, or the file inside a zip. */
  readonly part?: string;
}

export interface TableReport {
  readonly file: string;
  readonly kind: TableKind;
  readonly tables: readonly TableUnderstood[];
  readonly firstDate?: Day;
  readonly lastDate?: Day;
  /** The rows below the headings. Each is among those taken, or its line is under `skipped`. */
  readonly rowsRead: number;
  readonly rowsTaken: number;
  readonly facts: number;
  readonly skipped: readonly Skipped[];
  /** Defaults that stood in for what the file does not say. */
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
}

const SHOWN = { columns: 8, tables: 5, titles: 6, runs: 8, reasons: 12 };
const ALL = { columns: Infinity, tables: Infinity, titles: Infinity, runs: Infinity, reasons: Infinity };

function first(texts: readonly string[], shown: number): string {
  return texts.slice(0, shown).join(', ') + (texts.length > shown ? `, and ${texts.length - shown} more` : '');
}

/** `lines 3-5, 9 of Sheet1`. */
export function describeLines({ lines, part }: Skipped, shown = SHOWN.runs): string {
  const runs = lines.map(([from, to]) => (from === to ? `${from}` : `${from}-${to}`));
  const noun = runs.length > 1 || runs[0]?.includes('-') ? 'lines' : 'line';
  return `${noun} ${first(runs, shown)}${part === undefined ? '' : ` of ${part}`}`;
}

function describeTable(table: TableUnderstood, shown: typeof SHOWN): string[] {
  const named = ({ number, heading }: ColumnIgnored): string => (heading ? `"${heading}"` : `column ${number}`);
  const form = [
    table.part,
    table.encoding,
    table.separator && `separated by ${table.separator}`,
    table.dateFormat && `dates ${table.dateFormat}`,
    table.decimalMark && `decimal ${table.decimalMark}`,
    table.timeZone && `times ${table.timeZone}`,
  ];
  const columns = table.columns.map((column) => `${column.role} = ${named(column)}`);
  // Those with a reason are the ones that could have mattered, so they are never cut off by the others.
  const ignored = table.ignored
    .toSorted((a, b) => Number(!a.reason) - Number(!b.reason))
    .map((column) => named(column) + (column.reason ? ` (${column.reason})` : ''));
  const titles = table.titles.filter(({ use }) => use !== 'headings');
  const used = titles.filter(({ use }) => use).map(({ line, text, use }) => `${use} = line ${line} "${text}"`);
  const unused = titles.filter(({ use }) => !use).map(({ line, text }) => `line ${line} "${text}"`);
  return [
    `Read as: ${form.filter(Boolean).join(', ')}`,
    `Columns: ${first(columns, shown.columns)}`,
    ...(ignored.length > 0 ? [`Ignored columns: ${first(ignored, 2 * shown.columns)}`] : []),
    ...(used.length > 0 ? [`Titles: ${first(used, shown.titles)}`] : []),
    ...(unused.length > 0 ? [`Ignored titles: ${first(unused, shown.titles)}`] : []),
  ];
}

function headlineOf({ file, kind, facts, rowsRead, rowsTaken, firstDate, lastDate }: TableReport): string {
  const rows = rowsTaken === rowsRead ? plural(rowsRead, 'row') : `${rowsTaken} of ${plural(rowsRead, 'row')}`;
  return `${file} as ${kind}: ${plural(facts, 'fact')} from ${rows}${firstDate ? `, ${firstDate} to ${lastDate}` : ''}`;
}

function detailsOf({ tables, skipped, assumptions, warnings }: TableReport, shown: typeof SHOWN): string[] {
  const more = (count: number, noun: string): string[] => (count > 0 ? [`And ${plural(count, `more ${noun}`)}.`] : []);
  return [
    ...tables.slice(0, shown.tables).flatMap((table) => describeTable(table, shown)),
    ...more(tables.length - shown.tables, 'table'),
    ...skipped
      .slice(0, shown.reasons)
      .map((each) => `Skipped ${each.count}: ${each.reason} (${describeLines(each, shown.runs)})`),
    ...more(skipped.length - shown.reasons, 'reason'),
    ...assumptions.map((assumption) => `Assumed: ${assumption}`),
    ...warnings.map((warning) => `Warning: ${warning}`),
  ];
}

/**
 * Lines for a terminal: a headline, then the details, indented. Long lists are cut short unless `inFull` is set.
 * Control characters in a file's own words are blanked, so that they cannot steer the terminal.
 */
export function describeReport(report: TableReport & { readonly inFull?: boolean }): string[] {
  const details = detailsOf(report, report.inFull ? ALL : SHOWN).map((line) => `  ${line}`);
  return [headlineOf(report), ...details].map((line) => line.replace(/\p{Cc}/gu, ' '));
}
