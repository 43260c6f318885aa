import { type Day, plural } from '#events';
import type { TableKind } from './options';

export interface ColumnUsed {
  readonly role: string;
  /** Counted from 1. */
  readonly number: number;
  readonly heading: string;
}

/** How one table was read. A zip or a workbook may hold several. */
export interface TableUnderstood {
  /** The sheet, or the file inside a zip. */
  readonly part?: string;
  readonly encoding?: string;
  readonly separator?: string;
  readonly columns: readonly ColumnUsed[];
  readonly dateFormat?: string;
  readonly decimalMark?: string;
  readonly timeZone?: string;
}

export interface Skipped {
  readonly reason: string;
  readonly count: number;
  readonly firstLines: readonly number[];
}

export interface TableReport {
  readonly file: string;
  readonly kind: TableKind;
  readonly tables: readonly TableUnderstood[];
  readonly firstDate?: Day;
  readonly lastDate?: Day;
  readonly rowsTaken: number;
  readonly facts: number;
  readonly skipped: readonly Skipped[];
  /** Defaults that stood in for what the file does not say. */
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
}

const COLUMNS_SHOWN = 8;
const TABLES_SHOWN = 5;

function describeTable(table: TableUnderstood): string[] {
  const columns = table.columns
    .slice(0, COLUMNS_SHOWN)
    .map(({ role, number, heading }) => `${role} = ${heading ? `"${heading}"` : `column ${number}`}`);
  if (table.columns.length > COLUMNS_SHOWN) columns.push(`and ${table.columns.length - COLUMNS_SHOWN} more`);
  const form = [
    table.part,
    table.encoding,
    table.separator && `separated by ${table.separator}`,
    table.dateFormat && `dates ${table.dateFormat}`,
    table.decimalMark && `decimal ${table.decimalMark}`,
    table.timeZone && `times ${table.timeZone}`,
  ];
  return [`Read as: ${form.filter(Boolean).join(', ')}`, `Columns: ${columns.join(', ')}`];
}

/** Lines for a terminal. Control characters in a file's own words are blanked, so that they cannot steer it. */
export function describeReport(report: TableReport): string[] {
  const range = report.firstDate ? `, ${report.firstDate} to ${report.lastDate}` : '';
  const hidden = report.tables.length - TABLES_SHOWN;
  const details = [
    ...report.tables.slice(0, TABLES_SHOWN).flatMap(describeTable),
    ...(hidden > 0 ? [`And ${plural(hidden, 'more table')}.`] : []),
    ...report.skipped.map(({ reason, count, firstLines }) => {
      const lines = `line${firstLines.length > 1 ? 's' : ''} ${firstLines.join(', ')}`;
      return `Skipped ${count}: ${reason} (${lines}${count > firstLines.length ? ', …' : ''})`;
    }),
    ...report.assumptions.map((assumption) => `Assumed: ${assumption}`),
    ...report.warnings.map((warning) => `Warning: ${warning}`),
  ];
  const taken = `${plural(report.facts, 'fact')} from ${plural(report.rowsTaken, 'row')}`;
  return [`${report.file} as ${report.kind}: ${taken}${range}`, ...details.map((line) => `  ${line}`)].map((line) =>
    line.replace(/\p{Cc}/gu, ' '),
  );
}
