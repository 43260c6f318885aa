import type { Day } from '#events';
import type { Row } from '../grids/grid';
import type { Job, KindReader } from '../job';
import { type Column, holdsDates, holdsNumbers } from '../layout/column';
import { namingColumns, subjectOf } from '../subjects/finding';
import { indexNaming } from '../subjects/indices';
import { RowFault, type Table } from '../table';
import { Values } from '../values';
import { CLOSES, dayOf, positive } from './figures';
import { ListRows } from './list-rows';
import { type Figure, SeriesTable } from './series';

/** A sum of points, such as funding at negative rates, may be zero or below it, which no imported level can. */
const readPoints: KindReader = async (table, job) => {
  const form = { figure: 'level', meanings: ['close', 'level', ...CLOSES, 'index'], naming: indexNaming(job) } as const;
  const series = await SeriesTable.of(table, job, form);
  const isIntraday = await series.isIntraday(table);
  const take = (row: Row, figure: Figure): void => {
    const { subject: index, amount, when, column } = figure;
    const level = amount.percent ? positive(figure) : amount.value;
    if (isIntraday && when.clock) {
      const at = series.values.instant(when, figure.dates);
      return job.tally.take(row.line, { index, at, level }, at);
    }
    const date = dayOf(figure, series, job);
    job.daily.take(row.line, column, index, date, level, { index, date, level });
  };
  return { values: series.values, read: (row) => series.read(row, take) };
};

/** The date of all the rows, where no column gives each its own: `--date`, else a title. */
function dateOfTable(table: Table, { settings }: Job): Day {
  const titled = table.titles.date(['asOf', 'afterCloseOf', 'effective'], settings.order, settings.date);
  const day = settings.date ?? titled?.day;
  if (day === undefined) throw table.lacks('date', ', or give --date');
  return day;
}

const readWeights: KindReader = async (table, job) => {
  const { tally, settings } = job;
  const isOfDates = ({ content, heading }: Column): boolean => content === 'dates' && heading === '';
  const dates =
    table.column('date', ['date', 'afterCloseOf', 'effective'], holdsDates) ??
    table.use('date', table.free.find(isOfDates));
  if (dates && settings.date !== undefined) throw table.refusal('It has dates of its own.', 'Leave --date out.');
  const indices = table.column('index', ['index'], ({ content }) => content === 'text');
  const names = namingColumns(table, job.instruments);
  if (names.length === 0) throw table.lacks('instrument');
  const unheaded = table.free.filter((column) => column.heading === '' && column.content === 'numbers');
  const weights = table.use(
    'weight',
    table.column('value', ['weight'], holdsNumbers) ?? (unheaded.length === 1 ? unheaded[0] : undefined),
  );
  if (weights === undefined) throw table.lacks('weight');
  const dateOfAll = dates ? undefined : dateOfTable(table, job);
  const indexOf = await subjectOf(table, job, indexNaming(job), indices ? [indices] : []);
  const list = new ListRows(table, job, names);
  const instrumentOf = await subjectOf(table, job, job.instruments, names);
  const values = await Values.of(table, job, { dates: [dates], numbers: [weights], isSmall: true });

  const read = (row: Row): void => {
    if (!list.admits(row) || indexOf(row) === undefined) return;
    const amount = values.amount(row, weights);
    if (amount === undefined) return tally.skip('no weight', row.line, 'If it is a constituent, write its weight.');
    const date = dateOfAll ?? values.when(row, dates)?.day;
    if (date === undefined) throw new RowFault(dates, 'The date is missing.', 'Write it on every row.');
    job.instruments.turnTo(date);
    const instrument = instrumentOf(row);
    if (instrument !== undefined)
      tally.take(row.line, { date, instrument, weight: amount.value, isPercent: Boolean(amount.percent) }, date);
  };
  return { values, read };
};

/** Tables that are only ever compared with the ledger. What they give are not facts. */
export const COMPARISON_READERS = { points: readPoints, weights: readWeights };
