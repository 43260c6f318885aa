import { describeReport, type TableReport } from '#operations';
import { counted } from './views/table';

/** A report of more lines than this ends in its totals. */
const LONG = 12;
const HOW_IT_WAS_READ = /^ {2}(Read as|Columns|Ignored columns|Assumed):/;

function totalsOf(reports: readonly TableReport[], otherWarnings: number): string {
  const sum = (count: (report: TableReport) => number): number => reports.reduce((all, each) => all + count(each), 0);
  const [facts, read, taken] = [
    sum(({ facts }) => facts),
    sum(({ rowsRead }) => rowsRead),
    sum(({ rowsTaken }) => rowsTaken),
  ];
  const warnings = otherWarnings + sum((report) => report.warnings.length);
  const totals = [
    `${counted(facts, 'fact')} from ${counted(taken, 'row')} of ${counted(reports.length, 'file')}`,
    ...(read > taken ? [`${counted(read - taken, 'row')} skipped`] : []),
    ...(warnings > 0 ? [counted(warnings, 'warning')] : []),
  ];
  return `In all: ${totals.join('; ')}.`;
}

/**
 * The reports of one import or correction, and then the ledger's `warnings` about its facts. Unless the reports are
 * wanted `inFull`, each leaves out how it was read as the one before was.
 */
export function describeReports(
  reports: readonly TableReport[],
  inFull = false,
  warnings: readonly string[] = [],
): string[] {
  const described = reports.map((report) => describeReport({ ...report, inFull }));
  const lines = described.flatMap((own, place) =>
    own.filter((line) => inFull || !HOW_IT_WAS_READ.test(line) || !described[place - 1]?.includes(line)),
  );
  const totals = lines.length > LONG || reports.length > 1 ? [totalsOf(reports, warnings.length)] : [];
  return [...lines, ...warnings.map((warning) => `Warning: ${warning}`), ...totals];
}
