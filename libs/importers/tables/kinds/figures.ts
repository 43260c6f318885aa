import { placesBetween } from '../cells/currencies';
import { type Amount, isZero, shifted } from '../cells/numbers';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { marketsOf } from '../subjects/register';
import { RowFault, type Table } from '../table';
import type { Figure, SeriesTable } from './series';

/** The headings of a daily figure and of a traded price, the most exact first. */
export const CLOSES = ['close', 'last', 'price', 'value'] as const;
export const TRADES = ['price', 'last', 'close', 'value'] as const;

export const zeroIsNone = ({ value }: Amount): string | undefined =>
  isZero(value) ? 'a zero, which stands for no figure' : undefined;

export function positive({ amount, column }: Figure): string {
  if (amount.percent)
    throw new RowFault(column, `${amount.value}% is a percentage.`, 'Name the right column with --columns.');
  if (amount.value[0] === '-')
    throw new RowFault(column, `${amount.value} is below zero.`, 'Correct it, or leave it blank.');
  return amount.value;
}

/** A price in the currency of its share's listing. Pence and pounds are converted, and any other two refused. */
export function inListedCurrency(
  job: Job,
  instrument: string,
  price: string,
  stated: string | undefined,
  column: Column | undefined,
): string {
  const listing = job.instruments.listingOf(instrument);
  if (listing === undefined || listing.currency === stated) return price;
  const { currency: flag } = job.settings;
  const currency = stated ?? (flag && placesBetween(flag, listing.currency) !== undefined ? flag : undefined);
  if (currency === undefined) {
    if (listing.currency === 'GBP' && marketsOf(listing).some((market) => market.currency === 'GBX'))
      job.tally.warn(
        `${instrument} is listed in GBP, but London quotes in pence. Say which these are: --currency GBX or GBP.`,
      );
    return price;
  }
  const places = placesBetween(currency, listing.currency);
  if (places === undefined)
    throw new RowFault(
      column,
      `The price is in ${currency}, but ${instrument} is listed in ${listing.currency}.`,
      `Import its prices in ${listing.currency}. To leave out the others, give --currency ${listing.currency}.`,
    );
  if (places !== 0)
    job.tally.assume(`prices in ${currency} are stored in ${listing.currency}, as their shares are listed.`);
  return shifted(price, places);
}

/** The price of a share, or nothing if its row is skipped as that of a line in another currency. */
export function priceOf(figure: Figure, line: number, job: Job): string | undefined {
  const { subject, currency, column } = figure;
  const wanted = job.settings.currency;
  if (
    currency &&
    wanted &&
    placesBetween(currency, wanted) === undefined &&
    job.instruments.listingOf(subject)?.currency === wanted
  )
    return job.tally.skip(`it is quoted in ${currency}, not ${wanted}`, line);
  return inListedCurrency(job, subject, positive(figure), currency, column);
}

/** The day of a figure in a table with one row a day. */
export function dayOf({ when }: Figure, series: SeriesTable, job: Job): string {
  if (when.clock && when.clock.time !== '00:00:00')
    job.tally.assume('with one row a day, each figure is that of the whole day, whatever its time.');
  return series.values.day(when);
}

export async function refuseIntraday(table: Table, series: SeriesTable, remedy: string): Promise<void> {
  if (await series.isIntraday(table)) throw table.refusal('It has times within the day, not one figure a day.', remedy);
}
