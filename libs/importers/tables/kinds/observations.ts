import { weekday } from '#events';
import { shifted } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import { indexNaming } from '../subjects/indices';
import { rateNaming } from '../subjects/rates';
import { CLOSES, dayOf, positive, priceOf, refuseIntraday, TRADES, zeroIsNone } from './figures';
import { type Figure, SeriesTable } from './series';
import { AdjustmentWatch, splitIn } from './splits';

const BASIS_POINTS = /\b(bps?|basis points|points de base)\b/i;
const FIRST_ESTR = '2019-10-01';

export const readCloses: KindReader = async (table, job) => {
  const series = await SeriesTable.of(table, job, { figure: 'close', meanings: CLOSES, naming: job.instruments });
  await refuseIntraday(table, series, 'Import it --as trades.');
  const [splits, ...moreSplits] = table.headed(['split']);
  for (const [column, kind] of [
    [table.headed(['amount'])[0], 'dividends'],
    [splits, 'actions'],
  ] as const) {
    if (column) table.ignore(column, `import the file again --as ${kind} for these`);
  }
  const watch = new AdjustmentWatch();
  const take = (row: Row, figure: Figure): void => {
    const [instrument, date, price] = [figure.subject, dayOf(figure, series, job), priceOf(figure, row.line, job)];
    if (price === undefined) return;
    job.daily.take(row.line, figure.column, instrument, date, price, { type: 'PriceClosed', instrument, date, price });
    if (splits && moreSplits.length === 0 && splits.content === 'numbers')
      watch.see(instrument, { day: date, price, split: splitIn(row, splits, series.values) });
  };
  return { values: series.values, read: (row) => series.read(row, take, zeroIsNone), end: () => watch.warn(job.tally) };
};

export const readTrades: KindReader = async (table, job) => {
  const series = await SeriesTable.of(table, job, { figure: 'price', meanings: TRADES, naming: job.instruments });
  const take = (row: Row, figure: Figure): void => {
    const at = series.values.instant(figure.when, figure.dates);
    const price = priceOf(figure, row.line, job);
    if (price !== undefined)
      job.tally.take(row.line, { type: 'PriceTraded', instrument: figure.subject, at, price }, at);
  };
  return { values: series.values, read: (row) => series.read(row, take, zeroIsNone) };
};

export const readLevels: KindReader = async (table, job) => {
  const form = { figure: 'level', meanings: ['close', 'level', ...CLOSES, 'index'], naming: indexNaming(job) } as const;
  const series = await SeriesTable.of(table, job, form);
  const isIntraday = await series.isIntraday(table);
  const take = (row: Row, figure: Figure): void => {
    const [type, index, level] = ['IndexLevelObserved', figure.subject, positive(figure)];
    if (isIntraday && figure.when.clock) {
      const at = series.values.instant(figure.when, figure.dates);
      return job.tally.take(row.line, { type, index, at, level }, at);
    }
    const date = dayOf(figure, series, job);
    job.daily.take(row.line, figure.column, index, date, level, { type, index, date, level });
  };
  return { values: series.values, read: (row) => series.read(row, take, zeroIsNone) };
};

export const readRates: KindReader = async (table, job) => {
  const form = {
    figure: 'percent',
    meanings: ['rate', ...CLOSES],
    naming: rateNaming(job),
    survey: { isSmall: true },
  } as const;
  const series = await SeriesTable.of(table, job, form);
  const weekends = new Set<string>();
  let [areTiny, areFine] = [true, false];
  const take = (row: Row, figure: Figure): void => {
    const { subject: rate, amount, column } = figure;
    const isInPoints = !amount.percent && BASIS_POINTS.test(column.heading);
    if (isInPoints) job.tally.assume('figures headed as basis points are hundredths of a percent.');
    const [date, percent] = [dayOf(figure, series, job), isInPoints ? shifted(amount.value, -2) : amount.value];
    job.daily.take(row.line, figure.column, rate, date, percent, { type: 'RateFixed', rate, date, percent });
    if (weekday(date) > 5) weekends.add(`${date} on line ${row.line}`);
    if (rate === 'ESTR' && date < FIRST_ESTR)
      job.tally.warn(`ESTR starts on ${FIRST_ESTR}: the file's earlier values are not fixings.`);
    areTiny &&= !figure.amount.percent && /^-?0(\.0|$)/.test(percent);
    areFine ||= /\.\d{3,}[1-9]/.test(percent);
  };
  const end = (): void => {
    if (weekends.size > 0)
      job.tally.warn(
        `Rows dated on a weekend, when no rate is fixed: ${weekends.size}, the first ${[...weekends][0]}.`,
      );
    if (areTiny && areFine) job.tally.warn('The rates look like fractions, but are taken as percentages: 1.9 is 1.9%.');
  };
  return { values: series.values, read: (row) => series.read(row, take), end };
};
