import { folded, remembering } from './text';

/** A country's stock market, as far as a ticker or an exchange's name tells of it. */
export interface Market {
  readonly country: string;
  /** What its shares are usually quoted in. */
  readonly currency: string;
  /** What follows a share's symbol in the ticker that most downloads use. */
  readonly suffix: string;
}

/** Country, currency, the suffixes of Yahoo and Reuters, Bloomberg's exchange codes, and words in exchanges' names. */
const MARKETS = [
  ['FR', 'EUR', 'PA', 'FP', 'paris xpar epa par'],
  ['NL', 'EUR', 'AS', 'NA', 'amsterdam xams ams aex'],
  ['BE', 'EUR', 'BR', 'BB', 'brussels bruxelles brussel xbru ebr bru'],
  ['PT', 'EUR', 'LS', 'PL', 'lisbon lisbonne lisboa xlis eli'],
  ['IE', 'EUR', 'IR I', 'ID', 'dublin irish xdub xmsm'],
  ['IT', 'EUR', 'MI', 'IM', 'milan milano italiana xmil mtaa bit'],
  ['DE', 'EUR', 'DE F', 'GY GR GF', 'xetra frankfurt deutsche xetr xfra etr'],
  ['ES', 'EUR', 'MC', 'SM SQ', 'madrid xmad bme'],
  ['AT', 'EUR', 'VI', 'AV', 'vienna wiener xwbo'],
  ['FI', 'EUR', 'HE', 'FH', 'helsinki xhel'],
  ['LU', 'EUR', 'LU', 'LX', 'luxembourg xlux'],
  ['GB', 'GBX', 'L', 'LN', 'london londres xlon lse lon'],
  ['CH', 'CHF', 'SW S VX', 'SW SE VX', 'swiss zurich xswx xvtx swx'],
  ['NO', 'NOK', 'OL', 'NO', 'oslo xosl'],
  ['SE', 'SEK', 'ST', 'SS', 'stockholm xsto'],
  ['DK', 'DKK', 'CO', 'DC', 'copenhagen xcse'],
  ['PL', 'PLN', 'WA', 'PW', 'warsaw xwar'],
  ['JP', 'JPY', 'T', 'JP JT', 'tokyo xtks'],
  ['HK', 'HKD', 'HK', 'HK', 'xhkg'],
  ['CA', 'CAD', 'TO', 'CN CT', 'toronto xtse'],
  ['AU', 'AUD', 'AX', 'AU AT', 'asx xasx'],
  ['US', 'USD', 'N O OQ K US', 'US UN UW UQ UR UA', 'york xnys xnas'],
] as const;

function marketsBy(column: 2 | 3 | 4): Map<string, Market> {
  return new Map(
    MARKETS.flatMap((entry) => {
      const [country, currency, suffixes] = entry;
      const market = { country, currency, suffix: country === 'US' ? ' US' : `.${suffixes.split(' ')[0]}` };
      return entry[column].split(' ').map((word) => [word, market] as const);
    }),
  );
}

const [BY_SUFFIX, BY_BLOOMBERG, BY_WORD] = [marketsBy(2), marketsBy(3), marketsBy(4)];

/** The market of an exchange's name or code, such as `Nyse Euronext - Euronext Paris` or `XAMS`. */
export const marketNamed = remembering((name): Market | undefined => {
  const words = folded(name).split(/[^a-z]+/);
  const [market, ...others] = words.flatMap((word) => BY_WORD.get(word) ?? []);
  if (market) return others.every(({ country }) => country === market.country) ? market : undefined;
  // These two also run exchanges in Europe, whose names say so.
  return /^(nyse|nasdaq)( arca| gs| gm)?$/i.test(name) ? BY_BLOOMBERG.get('US') : BY_BLOOMBERG.get(name);
});

export interface Ticker {
  readonly symbol: string;
  readonly market: Market;
}

/** `AAA.PA`, `AAA FP Equity`, `AAA FP`, `EPA:AAA` and `AAA:PAR` are one symbol on one market. */
export const readTicker = remembering((text): Ticker | undefined => {
  const ticker = (symbol: string, market: Market | undefined): Ticker | undefined =>
    market && { symbol: symbol.toUpperCase().replace(/[^A-Z\d]/g, ''), market };
  const [, dotted, suffix = ''] = /^([\w&-]{1,12})\.{1,2}([a-z]{1,2})(\^[A-L]\d\d)?$/i.exec(text) ?? [];
  if (dotted) return ticker(dotted, BY_SUFFIX.get(suffix.toUpperCase()));
  const [, spaced, code = '', sector] = /^([\w&/*-]{1,12}) +([a-z]{2})( +equity)?$/i.exec(text) ?? [];
  // Without the word Equity, SE is more often a company's legal form than the Swiss exchange.
  if (spaced && (sector || (code !== 'SE' && spaced.length <= 6 && text === text.toUpperCase())))
    return ticker(spaced, BY_BLOOMBERG.get(code.toUpperCase()));
  const [, left = '', right = ''] = /^([A-Z\d-]{1,12}): ?([A-Z\d-]{1,12})$/.exec(text) ?? [];
  return ticker(right, BY_WORD.get(left.toLowerCase())) ?? ticker(left, BY_WORD.get(right.toLowerCase()));
});

/** Whether a text is plainly a vendor's code for a share, an index, a rate or a currency. */
export function isVendorTicker(text: string): boolean {
  return (
    /^([A-Z\d-]{1,6}\.[A-Z]{1,2}|[.^][A-Z\d]{2,8}|[A-Z\d]{3,12}=[A-Z]?)$/.test(text) ||
    /^[\w&/*-]{1,12}( \w{2,4})? (equity|index|curncy|comdty)$/i.test(text) ||
    (text === text.toUpperCase() && readTicker(text) !== undefined)
  );
}
