import { ISIN, quoted } from '#events';
import { countryOf } from '../cells/countries';
import { currencyOf } from '../cells/currencies';
import { type Market, marketNamed } from '../cells/tickers';
import type { Row } from '../grids/grid';
import type { Column } from '../layout/column';
import { RowFault, type Table, textIn } from '../table';

/** All that a row or a title says of which share it is about. */
export interface Description {
  /** Its ids, ISIN and tickers, the most exact first. */
  readonly codes: readonly string[];
  readonly isin?: string;
  readonly name?: string;
  readonly market?: Market;
  readonly currency?: string;
  readonly taxCountry?: string;
  /** Where the company is, which is not always where its dividends are taxed. */
  readonly location?: string;
}

export function currencyIn(row: Row, column: Column | undefined): string | undefined {
  const text = textIn(row, column);
  const currency = text && currencyOf(text);
  if (text === undefined || currency) return currency;
  throw new RowFault(column, `${quoted(text)} is not a currency.`, 'Write a code such as EUR, or GBX for pence.');
}

export function holdsCurrencies({ sample }: Column): boolean {
  return sample.some(currencyOf);
}

export interface Describer {
  readonly columns: readonly Column[];
  describe(row: Row): Description;
}

/**
 * Reads each row's description from the columns that name a share, and from those that say more about it.
 * Currency and country serve new listings only, so they are read only if `mayList`.
 */
export function describer(table: Table, names: readonly Column[], mayList: boolean): Describer {
  const isText = ({ content }: Column): boolean => content === 'text';
  const spelled = names.filter(({ meanings }) => meanings.includes('name'));
  const coded = names.filter((column) => !spelled.includes(column));
  const isMarket = (column: Column): boolean => isText(column) && column.sample.some(marketNamed);
  const markets = table.assigned('market') ?? table.use('market', table.headed(['market'], isMarket)[0]);
  const isCountry = (column: Column): boolean => column.sample.some(countryOf);
  const [countries, locations] = mayList
    ? [
        table.assigned('taxCountry') ?? table.use('taxCountry', table.headed(['country'], isCountry)[0]),
        table.use('location', table.headed(['location'], isCountry)[0]),
      ]
    : [];
  const [own] = mayList ? table.headed(['listingCurrency', 'currency'], holdsCurrencies) : [];
  const isFree = mayList && table.usedAs('currency').length === 0;
  const currencies =
    (isFree ? table.assigned('currency') : undefined) ?? table.use(isFree ? 'currency' : "listing's currency", own);
  const describe = (row: Row): Description => {
    const codes = coded.flatMap((column) => textIn(row, column) ?? []);
    return {
      codes,
      isin: codes.map((code) => code.toUpperCase()).find(ISIN.accepts),
      name: textIn(row, spelled[0]),
      market: markets && marketNamed(textIn(row, markets) ?? ''),
      currency: currencyIn(row, currencies),
      taxCountry: countries && countryOf(textIn(row, countries) ?? ''),
      location: locations && countryOf(textIn(row, locations) ?? ''),
    };
  };
  return { columns: [...names, markets, countries, locations, currencies].flatMap((column) => column ?? []), describe };
}
