import { COUNTRY, quoted } from '#events';
import { currencyOf } from '../cells/numbers';
import { dictionary } from '../cells/text';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import { RowFault, textIn } from '../table';
import { Values } from '../values';

const countryNamed = dictionary({
  FR: 'france frankrijk fra',
  NL: 'netherlands thenetherlands paysbas nederland nld',
  BE: 'belgium belgique belgie bel',
  LU: 'luxembourg luxemburg lux',
  DE: 'germany allemagne duitsland deu',
  CH: 'switzerland suisse zwitserland che',
  GB: 'unitedkingdom royaumeuni verenigdkoninkrijk uk gbr',
  US: 'unitedstates etatsunis verenigdestaten usa',
});

export const readInstruments: KindReader = async (table, job) => {
  const ids = table.column('instrument', ['instrument', 'id']);
  const isins = table.column('isin', ['isin']);
  const tickers = table.column('ticker', ['ticker']);
  const names = table.column('name', ['name']);
  const currencies = table.column('currency', ['currency']);
  const countries = table.column('taxCountry', ['country']);
  const others = table.column('aliases', ['aliases']);
  if (!(ids ?? isins ?? tickers)) throw table.lacks('instrument');
  const values = await Values.of(table, job, { dates: [], numbers: [] });

  const read = (row: Row): void => {
    const [isin, ticker, currency, country] = [isins, tickers, currencies, countries].map((column) =>
      textIn(row, column),
    );
    const instrument = textIn(row, ids) ?? isin?.toUpperCase() ?? ticker;
    const isRemark =
      table.layout.columns.length > 2 &&
      row.cells.filter(Boolean).length === 1 &&
      !/^[A-Z\d.-]+$/.test(instrument ?? '');
    if (isRemark) return job.tally.skip('a remark', row.line);
    if (instrument === undefined)
      throw new RowFault(ids ?? isins ?? tickers, 'The instrument is missing.', 'Fill it in.');
    const code = currency && currencyOf(currency);
    if (currency && !code)
      throw new RowFault(currencies, `${quoted(currency)} is not a currency.`, 'Write a code such as EUR.');
    const taxCountry = country && (countryNamed(country) ?? country.toUpperCase());
    if (taxCountry && !COUNTRY.accepts(taxCountry))
      throw new RowFault(countries, `${quoted(country)} is not a country code.`, 'Write two letters, such as FR.');
    const codes = [ticker ?? '', ...(textIn(row, others)?.split(/[|;,]/) ?? [])].map((alias) => alias.trim());
    const listing = job.instruments.newListing({
      instrument,
      name: textIn(row, names),
      currency: code,
      taxCountry,
      isin: isin?.toUpperCase() === instrument ? undefined : isin?.toUpperCase(),
      aliases: [...new Set(codes)].filter((alias) => alias !== '' && alias !== instrument),
    });
    job.tally.take(row.line, listing);
  };
  return { values, read };
};
