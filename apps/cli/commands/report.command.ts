import { closeSync, existsSync, openSync, readSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { Command } from 'nest-commander';
import { fields, type PeriodReport, Refusal, reportCsv, reportHtml } from '#operations';
import { type Flag, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { warn, writeOut } from '../terminal';
import { counted, table } from '../views/table';

type Flags = ReadingFlags & { readonly from: string; readonly to: string; readonly csv?: boolean };

interface Output {
  readonly path: string;
  readonly text: string;
  /** How a file that an earlier report wrote there begins. */
  readonly start: string;
}

/** Without it, Excel reads a file in the computer's own code page. */
const BYTE_ORDER_MARK = '\uFEFF';

function checkReplaceable({ path, start }: Output): void {
  if (!existsSync(path)) return;
  const [descriptor, found] = [openSync(path, 'r'), Buffer.alloc(Buffer.byteLength(start))];
  try {
    if (readSync(descriptor, found) === 0 || found.toString() === start) return;
  } finally {
    closeSync(descriptor);
  }
  throw new Refusal('conflict', `${path} exists and is not part of a report, so it is left alone. Name another file.`);
}

/** No file is replaced until all have been written. */
function writeAll(outputs: readonly Output[]): void {
  outputs.forEach(checkReplaceable);
  const partial = ({ path }: Output): string => `${path}.${process.pid}.partial`;
  try {
    for (const output of outputs) writeFileSync(partial(output), output.text, { flush: true });
    for (const output of outputs) renameSync(partial(output), output.path);
  } finally {
    for (const output of outputs) rmSync(partial(output), { force: true });
  }
}

function csvBeside(path: string, report: PeriodReport, name: string): Output {
  const text = BYTE_ORDER_MARK + reportCsv(report, name);
  return { path: `${path.replace(/\.html?$/i, '')}-${name}.csv`, text, start: text.slice(0, text.indexOf(',') + 1) };
}

@Command({
  name: 'report',
  arguments: '<file>',
  description: "write a period's record as one printable HTML file (- for standard output)",
})
export class ReportCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--from <date>', 'the first date', 'required'],
    ['--to <date>', 'the last date', 'required'],
    ['--csv', 'also write each table as a CSV file beside it'],
    ...READING,
  ];
  protected readonly examples = ['report june.html --from 2024-06-01 --to 2024-06-30 --csv'];

  protected async execute([path = '']: string[], flags: Flags): Promise<void> {
    if (path === '-' && flags.csv) throw new Refusal('usage', '--csv writes files beside the report, so name a file.');
    const report = await reading(flags, (ledger) => ledger.report(flags));
    const { from, to, position, hash, cautions, tables } = report;
    warn([...cautions, ...(report.verification ? [] : ['`verify --record` puts a verification on record.'])]);
    const page = reportHtml(report);
    if (path === '-') return writeOut([page]);
    const csvs = flags.csv ? tables.map(({ name }) => csvBeside(path, report, name)) : [];
    writeAll([{ path, text: page, start: page.slice(0, page.indexOf('<html')) }, ...csvs]);
    const contents = tables.map(({ name, title, rows }, place) => ({
      name,
      title,
      rows: rows.length,
      csv: csvs[place]?.path ?? null,
    }));
    const columns = fields<(typeof contents)[number]>('name', 'title', 'rows', 'csv');
    const written = { file: path, from, to, position, hash, cautions, tables: contents };
    await show(flags, written, {
      columns,
      rows: contents,
      text: () => [
        ...table({ table: (row) => row.title, rows: (row) => row.rows, csv: (row) => row.csv }, contents),
        `Wrote ${path}${flags.csv ? ` and ${counted(csvs.length, 'CSV file')}` : ''}, for ${from} to ${to} as known at position ${position}.`,
      ],
    });
  }
}
