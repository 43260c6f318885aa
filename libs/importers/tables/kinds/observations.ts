import { type Month, monthOf, quoted, weekday } from '#events';
import { readContractMonth } from '../cells/contract-months';
import { type Amount, isZero } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { Job, KindReader } from '../job';
import { currencyNaming } from '../subjects/currencies';
import { indexNaming, productNaming } from '../subjects/indices';
import { rateNaming } from '../subjects/rates';
import { RowFault, type Table, textIn, titleOf } from '../table';
import { type Figure, SeriesTable } from './series';
import { AdjustmentWatch, splitIn } from './splits';

const CLOSES = ['close', 'last', 'price', 'value'] as const;
const TRADES = ['price', 'last', 'close', 'value'] as const;
const FIRST_ESTR = '2019-10-01';

const zeroIsNone = ({ value }: Amount): string | undefined =>
  isZero(value) ? 'a zero, which stands for no figure' : undefined;

function positive({ amount, column }: Figure): string {
  if (amount.percent)
    throw new RowFault(column, `${amount.value}% is a percentage.`, 'Name the right column with --columns.');
  if (amount.value[0] === '-')
    throw new RowFault(column, `${amount.value} is below zero.`, 'Correct it, or leave it blank.');
  return amount.value;
}

function priceOf(figure: Figure, job: Job): string {
  const { subject, currency, column } = figure;
  const listedIn = currency && job.instruments.currencyOf(subject);
  if (!listedIn || listedIn === currency) return positive(figure);
  throw new RowFault(
    column,
    `The price is in ${currency}, but ${subject} is listed in ${listedIn}.`,
    `Import its prices in ${listedIn}.`,
  );
}

/** The day of a figure in a table with one row a day. */
function dayOf({ when }: Figure, series: SeriesTable, job: Job): string {
  if (when.clock && when.clock.time !== '00:00:00')
    job.tally.assume('with one row a day, each figure is that of the whole day, whatever its time.');
  return series.values.day(when);
}

async function refuseIntraday(table: Table, series: SeriesTable, remedy: string): Promise<void> {
  if (await series.isIntraday(table)) throw table.refusal('It has times within the day, not one figure a day.', remedy);
}

export const readCloses: KindReader = async (table, job) => {
  const series = await SeriesTable.of(table, job, { figure: 'close', meanings: CLOSES, naming: job.instruments });
  await refuseIntraday(table, series, 'Import it --as trades.');
  const [splits, ...moreSplits] = table.headed(['split']);
  for (const [column, kind] of [
    [table.headed(['amount'])[0], 'dividends'],
    [splits, 'actions'],
  ] as const) {
    if (column)
      job.tally.assume(`${quoted(titleOf(column))} is not wanted (else import the file again, --as ${kind}).`);
  }
  const watch = new AdjustmentWatch();
  const take = (row: Row, figure: Figure): void => {
    const [instrument, date, price] = [figure.subject, dayOf(figure, series, job), priceOf(figure, job)];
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
    job.tally.take(row.line, { type: 'PriceTraded', instrument: figure.subject, at, price: priceOf(figure, job) }, at);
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
    const [rate, date, percent] = [figure.subject, dayOf(figure, series, job), figure.amount.value];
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

export const readExchangeRates: KindReader = async (table, job) => {
  const form = { figure: 'perEuro', meanings: ['perEuro', 'rate', ...CLOSES], naming: currencyNaming(job) } as const;
  const series = await SeriesTable.of(table, job, form);
  const { fxSource } = job.settings;
  if (fxSource !== undefined && fxSource !== 'live') await refuseIntraday(table, series, 'Give --fx-source live.');
  const source = fxSource ?? ((await series.isIntraday(table)) ? 'live' : 'ecb');
  if (fxSource === undefined)
    job.tally.assume(`the figures are units for one euro, from the source "${source}" (else give --fx-source).`);
  const take = (row: Row, figure: Figure): void => {
    const [type, currency, perEuro] = ['FxRateObserved', figure.subject, positive(figure)];
    if (source === 'live') {
      const at = series.values.instant(figure.when, figure.dates);
      return job.tally.take(row.line, { type, currency, source, at, perEuro }, at);
    }
    const date = dayOf(figure, series, job);
    job.daily.take(row.line, figure.column, currency, date, perEuro, { type, currency, source, date, perEuro });
  };
  return { values: series.values, read: (row) => series.read(row, take, zeroIsNone) };
};

export const readFutures: KindReader = async (table, job) => {
  const { month: given } = job.settings;
  // A symbol such as FCEM24 names the month as well as the product, so it stays free for that too.
  const [symbols] = table.headed(
    ['ticker', 'instrument', 'name'],
    ({ sample }) => sample.length > 0 && sample.every(readContractMonth),
  );
  const months = table.column('month', ['contract']) ?? symbols;
  if (months === undefined && given === undefined) throw table.lacks('month', ', or give --month');
  const expiries = months?.content === 'dates' ? months : undefined;
  const form = { figure: 'price', meanings: TRADES, naming: productNaming(job), survey: { dates: [expiries] } };
  const series = await SeriesTable.of(table, job, form);
  const others = table.free.filter(({ heading }) => /contract$/i.test(heading)).map(titleOf);
  if (others.length > 0)
    job.tally.assume(`${others.join(' and ')} are not wanted (else give --columns price=NAME,month=NAME).`);
  const monthIn = (row: Row): Month => {
    const text = textIn(row, months);
    const expiry = series.values.when(row, expiries);
    const month = expiry ? monthOf(expiry.day) : text === undefined ? given : readContractMonth(text);
    if (month !== undefined) return month;
    throw new RowFault(months, `${quoted(text ?? '')} is not a contract month.`, 'Write it as 2024-06.');
  };
  const take = (row: Row, figure: Figure): void => {
    const [month, at] = [monthIn(row), series.values.instant(figure.when, figure.dates)];
    if (given !== undefined && month !== given) return job.tally.skip('another contract month', row.line);
    job.tally.take(row.line, { type: 'FutureTraded', product: figure.subject, month, at, price: positive(figure) }, at);
  };
  return { values: series.values, read: (row) => series.read(row, take, zeroIsNone) };
};
