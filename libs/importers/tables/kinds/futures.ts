import { type Month, monthOf, quoted } from '#events';
import { readContractMonth } from '../cells/contract-months';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import type { Column } from '../layout/column';
import { productNaming } from '../subjects/indices';
import { RowFault, textIn, titleOf } from '../table';
import { positive, TRADES, zeroIsNone } from './figures';
import { type Figure, SeriesTable } from './series';

/** Any day will do to see whether a text is a contract's symbol. */
const isSymbol = (text: string): boolean =>
  /^[a-z]{2,4}[a-z]\d/i.test(text) && readContractMonth(text, '2000-01-03') !== undefined;

export const readFutures: KindReader = async (table, job) => {
  const { month: given } = job.settings;
  // A symbol such as FCEM24 names the month as well as the product, so it stays free for that too.
  const [symbols] = table.headed(
    ['ticker', 'instrument', 'name'],
    ({ sample }) => sample.length > 0 && sample.every((text) => readContractMonth(text, '2000-01-03')),
  );
  const months = table.column('month', ['contract']) ?? symbols;
  const symbolOver = ({ labels }: Column): string | undefined => [...labels, ...table.titles.labels].find(isSymbol);
  if (months === undefined && given === undefined && !table.layout.columns.some(symbolOver))
    throw table.lacks('month', ', or give --month');
  const expiries = months?.content === 'dates' ? months : undefined;
  const form = {
    figure: 'price',
    meanings: TRADES,
    naming: productNaming(job),
    survey: { dates: [expiries] },
    headsContracts: !months,
  };
  const series = await SeriesTable.of(table, job, form);
  const others = table.free.filter(({ heading }) => /contract$/i.test(heading)).map(titleOf);
  if (others.length > 0)
    job.tally.assume(`${others.join(' and ')} are not wanted (else give --columns price=NAME,month=NAME).`);
  const monthIn = (row: Row, { column, when }: Figure): Month => {
    const text = months ? textIn(row, months) : symbolOver(column);
    const expiry = series.values.when(row, expiries);
    const month = expiry ? monthOf(expiry.day) : text === undefined ? given : readContractMonth(text, when.day);
    if (month === undefined)
      throw new RowFault(months, `${quoted(text ?? '')} is not a contract month.`, 'Write it as 2024-06.');
    const symbol = symbols === months ? undefined : textIn(row, symbols);
    if (symbol === undefined || readContractMonth(symbol, when.day) === month) return month;
    throw new RowFault(
      months,
      `The month is ${month}, but ${quoted(symbol)} is another contract.`,
      'Correct one of them.',
    );
  };
  const take = (row: Row, figure: Figure): void => {
    const [month, at] = [monthIn(row, figure), series.values.instant(figure.when, figure.dates)];
    if (given !== undefined && month !== given) return job.tally.skip('another contract month', row.line);
    job.tally.take(row.line, { type: 'FutureTraded', product: figure.subject, month, at, price: positive(figure) }, at);
  };
  return { values: series.values, read: (row) => series.read(row, take, zeroIsNone) };
};
