import { COUNTRY, ISIN, quoted } from '#events';
import { countryOf } from '../cells/countries';
import { marketNamed } from '../cells/tickers';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import type { Column } from '../layout/column';
import { currencyIn } from '../subjects/description';
import { namingColumns } from '../subjects/finding';
import { newListing } from '../subjects/new-listings';
import { RowFault, textIn } from '../table';
import { Values } from '../values';
import { ListRows } from './list-rows';

export const readInstruments: KindReader = async (table, job) => {
  const isBare = table.layout.header === undefined && job.settings.assigned.size === 0;
  const ids = isBare ? namingColumns(table, job.instruments)[0] : table.column('instrument', ['instrument', 'id']);
  const isins = table.column('isin', ['isin']);
  const [tickers, ...moreTickers] = [table.assigned('ticker') ?? table.headed(['ticker'])]
    .flat()
    .map((column) => table.use('ticker', column));
  const names = table.column('name', ['name']);
  const currencies = table.column('currency', ['listingCurrency', 'currency']);
  const countries = table.column('taxCountry', ['country']);
  const holds = (isOne: (text: string) => unknown) => (column: Column) => column.sample.some(isOne);
  const locations = table.use('location', table.headed(['location'], holds(countryOf))[0]);
  const markets = table.assigned('market') ?? table.use('market', table.headed(['market'], holds(marketNamed))[0]);
  const others = table.column('aliases', ['aliases']);
  const naming = [ids, isins, tickers, names].flatMap((column) => column ?? []);
  if (naming.length === 0) throw table.lacks('instrument');
  const list = new ListRows(table, job, naming);
  const values = await Values.of(table, job, { dates: [], numbers: [] });

  const read = (row: Row): void => {
    if (!list.admits(row)) return;
    const [isin, ticker, name, country] = [isins, tickers, names, countries].map((column) => textIn(row, column));
    const instrument = textIn(row, ids) ?? isin?.toUpperCase() ?? ticker ?? (naming.length === 1 ? name : undefined);
    if (instrument === undefined) throw new RowFault(naming[0], 'The instrument is missing.', 'Fill it in.');
    if (isin && ISIN.accepts(instrument) && isin.toUpperCase() !== instrument)
      throw new RowFault(isins, `The row has two ISINs, ${instrument} and ${isin}.`, 'Correct one of them.');
    const taxCountry = country && (countryOf(country) ?? country.toUpperCase());
    if (taxCountry && !COUNTRY.accepts(taxCountry))
      throw new RowFault(countries, `${quoted(country)} is not a country.`, 'Write two letters, such as FR.');
    const codes = [
      ticker,
      ...moreTickers.map((column) => textIn(row, column)),
      ...(textIn(row, others)?.split(/[|;,]/) ?? []),
    ];
    const fields = {
      instrument,
      name,
      currency: currencyIn(row, currencies),
      taxCountry,
      isin: isin?.toUpperCase() === instrument ? undefined : isin?.toUpperCase(),
      aliases: [...new Set(codes.flatMap((alias) => alias?.trim() || []))].filter((alias) => alias !== instrument),
      location: locations && countryOf(textIn(row, locations) ?? ''),
      market: markets && marketNamed(textIn(row, markets) ?? ''),
    };
    job.tally.take(row.line, newListing(fields, job.settings, job.tally));
  };
  return { values, read };
};
