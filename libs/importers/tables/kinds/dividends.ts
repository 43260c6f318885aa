import { quoted } from '#events';
import { isInCents } from '../cells/currencies';
import { isZero, shifted } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import { holdsNumbers } from '../layout/column';
import { RowFault } from '../table';
import { DividendKeys } from './dividend-keys';
import { DividendTerms } from './dividend-terms';
import { type Figure, SeriesTable } from './series';

export const readDividends: KindReader = async (table, job) => {
  const { tally, settings } = job;
  const announcements = table.column('announcedOn', ['announced']);
  const terms = new DividendTerms(table, tally);
  const keys = new DividendKeys(table, job);
  const euros = table.column('euroAmount', ['euroAmount'], holdsNumbers);
  const hasExDates = table.headed(['exDate']).length > 0 || settings.assigned.has('date');
  // A table of prices has no dividends under a heading such as Value.
  const hasPrices = table.headed(['close', 'last', 'price']).length > 0;
  if (hasPrices && table.headed(['gross', 'amount']).length === 0 && !settings.assigned.has('value'))
    throw table.lacks('amount');
  const series = await SeriesTable.of(table, job, {
    figure: 'amount',
    meanings: ['gross', 'amount', 'value', 'special'],
    dateMeanings: ['exDate', 'date', 'time'],
    naming: job.instruments,
    survey: { dates: [announcements], numbers: [euros], isSmall: true },
    alongside: terms.specialAmounts && [terms.specialAmounts],
  });
  if (!hasExDates) tally.assume('the dates are ex-dates.');

  const moneyOf = ({ amount, currency, column, subject }: Figure): { amount: string; currency: string } => {
    const stated = currency ?? settings.currency;
    const listed = job.instruments.listingOf(subject)?.currency;
    if (stated === undefined)
      tally.assume("an amount without a currency is in its instrument's, or else in EUR (else give --currency).");
    const money = { amount: amount.value, currency: stated ?? listed ?? 'EUR' };
    if (amount.currency || money.currency === 'GBX' || !isInCents(column.heading)) return money;
    tally.assume(`the amounts are in cents, as ${quoted(column.heading)} says, and are stored in whole units.`);
    return { ...money, amount: shifted(amount.value, -2) };
  };

  const take = (row: Row, figure: Figure): void => {
    const { amount, column } = figure;
    if (amount.percent || amount.value[0] === '-')
      throw new RowFault(
        column,
        `${quoted(row.cells[column.place])} is not an amount a share.`,
        'Correct it, or name the right column with --columns.',
      );
    const exDate = series.values.day(figure.when);
    const announced = series.values.when(row, announcements);
    if (announced === undefined) tally.assume('a dividend without an announcement date was announced on its ex-date.');
    const euroAmount = column === terms.specialAmounts ? undefined : series.values.amount(row, euros)?.value;
    keys.hold(row, terms.sortOf(row), {
      instrument: figure.subject,
      announcedOn: announced ? series.values.day(announced) : exDate,
      exDate,
      ...moneyOf(figure),
      ...(euroAmount !== undefined && { euroAmount }),
      nature: terms.natureOf(row, column),
      status: terms.statusOf(row),
    });
  };
  const read = (row: Row): void => {
    const other = terms.otherEventIn(row);
    if (other) return tally.skip(`${quoted(other)} is not a cash dividend`, row.line, 'Import it --as actions.');
    series.read(row, take, ({ value }) => (isZero(value) && !terms.hasStatus(row) ? 'no dividend' : undefined));
  };
  return { values: series.values, read, end: () => keys.takeAll() };
};
