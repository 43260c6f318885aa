import { type FactLine, type Problems, quoted, type Refusal } from '#events';
import type { InputFile } from '../bytes/input-file';
import { FILE_LIMITS } from '../limits';
import { unreadable } from '../unreadable';
import { squeezed } from './cells/text';
import { firstRows, type Grid, placeOf, type Row } from './grids/grid';
import { gridsOf } from './grids/parts';
import type { Job, KindReader } from './job';
import { readActions } from './kinds/actions';
import { readCompositions } from './kinds/compositions';
import { DailyFacts } from './kinds/daily-facts';
import { readDividends } from './kinds/dividends';
import { readInstruments } from './kinds/instrument-list';
import { readCloses, readExchangeRates, readFutures, readLevels, readRates, readTrades } from './kinds/observations';
import { withDatesDown } from './layout/dates-across';
import { layoutOf } from './layout/layout';
import type { KnownNames, TableKind, TableOptions } from './options';
import type { TableReport } from './report';
import { type Settings, settingsOf } from './settings';
import { Instruments } from './subjects/instruments';
import { RowFault, Table } from './table';
import { Tally } from './tally';

const READERS: Readonly<Record<TableKind, KindReader>> = {
  closes: readCloses,
  levels: readLevels,
  rates: readRates,
  fx: readExchangeRates,
  dividends: readDividends,
  trades: readTrades,
  futures: readFutures,
  instruments: readInstruments,
  compositions: readCompositions,
  actions: readActions,
};
const LISTS: readonly TableKind[] = ['instruments', 'compositions', 'actions'];
/** The kinds in which the sheets of different subjects, read as one, would show no conflict. */
const UNCHECKED: readonly TableKind[] = ['dividends', 'trades', 'futures', 'actions'];
const SAMPLE_ROWS = 2 * FILE_LIMITS.rowsAboveData;

async function tableIn(file: string, given: Grid, settings: Settings): Promise<Table | undefined> {
  const first = await firstRows(given, SAMPLE_ROWS);
  const isList = LISTS.includes(settings.as);
  const wide = first.find(({ cells }) => cells.length > FILE_LIMITS.columns);
  if (wide) {
    const message = `It has more than ${FILE_LIMITS.columns} columns.`;
    throw unreadable(placeOf(file, given.part), message, 'Split the table.', { line: wide.line });
  }
  const grid = isList ? given : withDatesDown(given, first);
  const named = [...settings.assigned.values()].filter((name) => !/^\d+$/.test(name)).map(squeezed);
  const isNamed = (cell: string): boolean => named.length > 0 && named.includes(squeezed(cell));
  const rows = grid === given ? first : await firstRows(grid, SAMPLE_ROWS);
  const layout = layoutOf(rows, isList ? 'list' : 'series', isNamed, settings.assigned.size === 0 || named.length > 0);
  return layout && new Table(file, grid, layout, settings);
}

/** Skips the headings where joined downloads repeat them, and refuses a row that commas have cut in too many. */
function isData(row: Row, table: Table, tally: Tally): boolean {
  const { header, above } = table.layout;
  if (header === undefined) return true;
  if (row.cells[0] === header.cells[0] && header.cells.every((cell, place) => cell === (row.cells[place] ?? ''))) {
    tally.skip('the headings again', row.line);
    return false;
  }
  if (table.grid.separator !== 'commas' || row.cells.length <= header.cells.length) return true;
  const width = Math.max(...above.map(({ cells }) => cells.length));
  if (!row.cells.slice(width).some(Boolean) || !/\d/.test(row.cells.join(''))) return true;
  const remedy = 'Put quotes around each value that holds a comma, or give every column a heading.';
  throw new RowFault(undefined, `The row has ${row.cells.length} fields under ${width} headings.`, remedy);
}

async function* factsOfTable(table: Table, job: Job, problems: Problems): AsyncGenerator<FactLine[]> {
  const { tally } = job;
  const reader = await READERS[job.settings.as](table, job);
  table.checkAssigned();
  tally.startTable();
  for await (const batch of table.rows()) {
    for (const row of batch) {
      try {
        if (isData(row, table, tally)) reader.read(row);
      } catch (error) {
        if (!(error instanceof RowFault)) throw error;
        problems.add({ file: table.place, line: row.line, ...error.problem });
        if (problems.full) return;
      }
    }
    yield tally.drain();
  }
  reader.end?.();
  const { part, encoding, separator } = table.grid;
  tally.tables.push({ part, encoding, separator, columns: table.columnsUsed(), ...reader.values.understood });
}

function nothingTaken({ file, kind, tables, skipped }: TableReport): Refusal {
  if (tables.length === 0)
    return unreadable(
      file,
      `It holds no table of ${kind} with rows of data.`,
      'Compare it with the templates in examples/tables.',
    );
  const reasons = skipped.map(({ reason, count }) => `${reason} (${count})`).join('; ');
  return unreadable(file, `Every row was skipped: ${reasons}.`, 'Check --as, or name the columns with --columns.', {
    line: skipped[0]?.firstLines[0],
  });
}

/** Yields the facts of every table in a file, and returns the account of them. */
export async function* tableFacts(
  file: InputFile,
  options: TableOptions,
  known: KnownNames,
  problems: Problems,
): AsyncGenerator<FactLine[], TableReport> {
  const settings = settingsOf(options);
  const tally = new Tally();
  const instruments = new Instruments(settings, known, tally);
  const job = { settings, known, tally, instruments, daily: new DailyFacts(tally, settings.repeated) };
  const problemsBefore = problems.found.length;
  for await (const grid of gridsOf(file, settings, (text) => tally.warn(text))) {
    const table = await tableIn(file.name, grid, settings);
    if (table === undefined) {
      if ((await firstRows(grid, 1)).length > 0)
        tally.warn(`${quoted(grid.part)} is left out: it holds no table of ${settings.as}.`);
      continue;
    }
    if (tally.tables.length > 0 && (settings.instrument ?? settings.product) && UNCHECKED.includes(settings.as)) {
      const message = `It holds more than one table: ${quoted(tally.tables[0]?.part)} and ${quoted(grid.part)}.`;
      throw unreadable(file.name, message, 'Choose one with --sheet.');
    }
    yield* factsOfTable(table, job, problems);
    if (problems.full) break;
  }
  job.daily.end();
  instruments.warnOfUnlisted();
  yield tally.drain();
  const report = tally.report(file.name, settings.as);
  if (report.facts === 0 && problems.found.length === problemsBefore && !problems.full) throw nothingTaken(report);
  return report;
}
