import { type Day, type Problems, quoted, type Refusal } from '#events';
import type { InputFile } from '../bytes/input-file';
import { FILE_LIMITS } from '../limits';
import type { ReadLine } from '../reading';
import { unreadable } from '../unreadable';
import { squeezed } from './cells/text';
import { firstRows, type Grid, placeOf } from './grids/grid';
import { gridsOf } from './grids/parts';
import type { Job, KindReader } from './job';
import { readActions } from './kinds/actions';
import { COMPARISON_READERS } from './kinds/comparisons';
import { readCompositions } from './kinds/compositions';
import { DailyFacts } from './kinds/daily-facts';
import { readDividends } from './kinds/dividends';
import { readExchangeRates } from './kinds/exchange-rates';
import { readFutures } from './kinds/futures';
import { readInstruments } from './kinds/instrument-list';
import { readCloses, readLevels, readRates, readTrades } from './kinds/observations';
import { readTaxes } from './kinds/taxes';
import { withDatesDown } from './layout/dates-across';
import { layoutOf } from './layout/layout';
import { type KnownNames, LIST_KINDS, type TableKind, type TableOptions } from './options';
import type { TableReport } from './report';
import { RowGuard } from './row-guard';
import { type Settings, settingsOf } from './settings';
import { Instruments } from './subjects/instruments';
import { RowFault, Table } from './table';
import { Tally } from './tally';
import { warnOfTellingColumns } from './telling-columns';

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
  taxes: readTaxes,
};
/** The kinds in which the sheets of different subjects, read as one, would show no conflict. */
const UNCHECKED: readonly TableKind[] = ['dividends', 'trades', 'futures', 'actions'];
const BARE_LISTS: readonly TableKind[] = ['instruments', 'compositions'];
const SAMPLE_ROWS = 2 * FILE_LIMITS.rowsAboveData;

async function tableIn(file: string, given: Grid, settings: Settings): Promise<Table | undefined> {
  const first = await firstRows(given, SAMPLE_ROWS);
  const isList = LIST_KINDS.includes(settings.as);
  const wide = first.find(({ cells }) => cells.length > FILE_LIMITS.columns);
  if (wide) {
    const message = `It has more than ${FILE_LIMITS.columns} columns.`;
    throw unreadable(placeOf(file, given.part), message, 'Split the table.', { line: wide.line });
  }
  const grid = isList ? given : withDatesDown(given, first);
  const named = [...settings.assigned.values()].filter((name) => !/^\d+$/.test(name)).map(squeezed);
  const isNamed = (cell: string): boolean => named.length > 0 && named.includes(squeezed(cell));
  const rows = grid === given ? first : await firstRows(grid, SAMPLE_ROWS);
  // Beside other sheets, text without headings is more likely a disclaimer than a list of shares.
  const mayBeBare = BARE_LISTS.includes(settings.as) && (!grid.hasSiblings || settings.sheet !== undefined);
  const byPlace = settings.assigned.size > 0 && named.length === 0;
  const layout = layoutOf(rows, { isList, isNamed, byPlace, mayBeBare });
  return layout && new Table(file, grid, layout, settings);
}

async function* factsOfTable(table: Table, job: Job, problems: Problems): AsyncGenerator<ReadLine[]> {
  const { tally } = job;
  tally.enter(table.grid.part);
  job.instruments.turnTo(undefined);
  const { as, comparison } = job.settings;
  const reader = await (comparison ? COMPARISON_READERS[comparison] : READERS[as])(table, job);
  table.checkAssigned();
  warnOfTellingColumns(table, job);
  const guard = new RowGuard(table, tally);
  const report = (error: unknown, line: number | undefined): void => {
    if (!(error instanceof RowFault)) throw error;
    problems.add({ file: table.place, line, ...error.problem });
  };
  for await (const batch of table.rows()) {
    for (const row of batch) {
      try {
        tally.startRow(row.line);
        if (guard.admits(row)) reader.read(row);
        if (tally.endRow()) guard.taken();
      } catch (error) {
        report(error, row.line);
        if (problems.full) return;
      }
    }
    yield tally.drain();
  }
  try {
    reader.end?.();
  } catch (error) {
    report(error, table.layout.header?.line);
  }
  yield tally.drain();
  const { part, encoding, separator } = table.grid;
  tally.tables.push({ part, encoding, separator, ...table.account(), ...reader.values.understood });
}

function nothingTaken({ file, kind, tables, skipped }: TableReport): Refusal {
  if (tables.length === 0)
    return unreadable(
      file,
      `It holds no table of ${kind} with rows of data.`,
      'Compare it with the templates in examples/tables.',
    );
  const reasons = skipped
    .slice(0, 8)
    .map(({ reason, count }) => `${reason} (${count})`)
    .join('; ');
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
): AsyncGenerator<ReadLine[], TableReport> {
  const settings = settingsOf(options);
  const tally = new Tally(file.name);
  const instruments = new Instruments(settings, known, tally);
  const job = { settings, known, tally, instruments, daily: new DailyFacts(tally, settings.repeated) };
  const namedByFile: { part: string | undefined; first: Day; last: Day }[] = [];
  const problemsBefore = problems.found.length;
  for await (const grid of gridsOf(file, settings, (text) => tally.warn(text))) {
    const table = await tableIn(file.name, grid, settings);
    if (table === undefined) {
      if (grid.part !== undefined && (await firstRows(grid, 1)).length > 0)
        tally.warn(`${quoted(grid.part)} is left out: it holds no table of ${settings.as}.`);
      continue;
    }
    if (tally.tables.length > 0 && (settings.instrument ?? settings.product) && UNCHECKED.includes(settings.as)) {
      const message = `It holds more than one table: ${quoted(tally.tables[0]?.part)} and ${quoted(grid.part)}.`;
      throw unreadable(file.name, message, 'Choose one with --sheet.');
    }
    yield* factsOfTable(table, job, problems);
    if (problems.full) break;
    const { range } = tally;
    if (table.subjectByFileName === undefined || range === undefined || !UNCHECKED.includes(settings.as)) continue;
    const twin = namedByFile.find(({ first, last }) => first < range[1] && last > range[0]);
    if (twin) {
      const message = `${quoted(twin.part)} and ${quoted(grid.part)} cover the same period, so they cannot both be of ${table.subjectByFileName}.`;
      throw unreadable(file.name, message, 'Choose one with --sheet, or name each sheet after its share.');
    }
    namedByFile.push({ part: grid.part, first: range[0], last: range[1] });
  }
  job.daily.end();
  instruments.warnOfUnlisted();
  yield tally.drain();
  const report = tally.report(settings.as);
  if (report.facts === 0 && problems.found.length === problemsBefore && !problems.full) throw nothingTaken(report);
  return report;
}
