import { quoted } from '#events';
import { isCurrencyCode } from '../cells/currencies';
import { dictionary, remembering } from '../cells/text';
import type { Job } from '../job';
import { RowFault } from '../table';
import type { Naming } from './naming';

/** What a figure is: so many of `quote` for one `base`. A side that its label does not name is absent. */
export interface Pair {
  readonly base?: string;
  readonly quote: string;
  /** USD/EUR is dollars for a euro to a central bank, and the reverse to a dealer. */
  readonly mayBeReversed?: boolean;
}

const currencyCalled = dictionary({
  USD: 'usdollar usdollareuro dollarus dollaramericain amerikaansedollar dexuseu',
  GBP: 'poundsterling ukpoundsterling livresterling britspond',
  CHF: 'swissfranc francsuisse zwitsersefrank',
  JPY: 'japaneseyen yen yenjaponais japanseyen',
});

/** Dealers give these in dollars for one unit, and all others in units for one dollar. */
const QUOTED_IN_DOLLARS = ['EUR', 'GBP', 'AUD', 'NZD'];
const isCode = (code: string): boolean => code === 'GBX' || isCurrencyCode(code);

/** `EURUSD=X`, `EUR=` and `EURGBP BGN Curncy`. Here the order is certain, and a lone code is against the dollar. */
function dealersPair(label: string): Pair | undefined {
  const [, first = '', second, end = ''] =
    /^([A-Z]{3})([A-Z]{3})?(=[A-Z]{0,2}|( \w{3,4})? CURNCY)(?![A-Z])/.exec(label.toUpperCase()) ?? [];
  if (!isCode(first) || !isCode(second ?? 'USD')) return undefined;
  if (second) return { base: first, quote: second };
  return QUOTED_IN_DOLLARS.includes(first) && end !== '=X'
    ? { base: first, quote: 'USD' }
    : { base: 'USD', quote: first };
}

export const pairCalled = remembering((written): Pair | undefined => {
  const label = written.replace(/GBp(?![a-z])/, 'GBX');
  const key = /\b[DM]\.([A-Z]{3})\.([A-Z]{3})\b/.exec(label);
  if (key?.[1] && key[2] && isCode(key[2])) return { base: key[2], quote: key[1] };
  const dealt = dealersPair(label);
  if (dealt) return dealt;
  const text = /^[a-z/_-]{3,9}$/.test(label.toLowerCase()) ? label.toUpperCase() : label;
  const [, quote = '', base = ''] =
    /([A-Z]{3})[ _](?:PER|POUR|PAR)[ _](?:1 )?([A-Z]{3})/.exec(text.toUpperCase().replace(/EUROS?/g, 'EUR')) ?? [];
  if (isCode(quote) && isCode(base)) return { base, quote };
  const words = (text.match(/(?<![A-Za-z])([A-Z]{3}){1,2}(?![A-Za-z])/g) ?? []).flatMap((word) => {
    const codes = word.match(/.../g) ?? [];
    return codes.every(isCode) ? codes : [];
  });
  const [first, second, third] = new Set(words);
  if (third !== undefined) return undefined;
  if (second !== undefined)
    return { base: first, quote: second, mayBeReversed: second === 'EUR' && !/[ _]to[ _]/i.test(text) };
  const named = first === undefined || first === 'EUR' ? currencyCalled(label) : first;
  if (named !== undefined) return { quote: named };
  return text === 'EUR' ? { quote: text } : undefined;
});

/** How exchange rates are named. The subject that `admit` gives is a pair in the dealer's order, such as `EUR/USD`. */
export interface CurrencyNaming extends Naming {
  admitPair(pair: Pair, label: string, line: number): string | undefined;
}

const inPounds = (code: string): string => (code === 'GBX' ? 'GBP' : code);

/** `against` is the currency that the table as a whole quotes against, if it says so. */
export function currencyNaming({ settings, tally }: Job, against: string | undefined): CurrencyNaming {
  const given = settings.currency && inPounds(settings.currency);
  /** The side that is not the euro, or the pair if neither is. */
  const currencyIn = ({ base = against ?? 'EUR', quote }: Pair): string | undefined =>
    base === quote
      ? undefined
      : base === 'EUR'
        ? inPounds(quote)
        : quote === 'EUR'
          ? inPounds(base)
          : `${base}/${quote}`;
  const admitPair = (pair: Pair, label: string, line: number): string | undefined => {
    const [{ base = against ?? 'EUR', quote }, currency] = [pair, currencyIn(pair)];
    if (currency?.length !== 3) return tally.skip(`${quoted(label)} is not a currency against the euro`, line);
    if (!pair.mayBeReversed || against === base) return `${base}/${quote}`;
    if (against === undefined && given !== currency) {
      const remedy = `If the figures are ${currency} for one euro, give --currency ${currency}. If not, head them "EUR per ${currency}".`;
      throw new RowFault(undefined, `${quoted(label)} may be quoted either way round.`, remedy);
    }
    tally.assume(`${quoted(label)} is ${currency} for one euro, as ${against ? 'the title' : '--currency'} says.`);
    return `EUR/${base}`;
  };
  const recognise = (label: string): string | undefined => {
    const pair = pairCalled(label);
    return pair && currencyIn(pair);
  };
  return {
    noun: 'currency',
    flag: '--currency',
    given,
    role: 'currency',
    meanings: ['pair', 'currency', 'ticker', 'instrument', 'series', 'name'],
    isOpenEnded: false,
    labelsSayMore: true,
    recognise,
    admitPair,
    admit(name, line) {
      const pair = pairCalled(name);
      return pair
        ? admitPair(pair, name, line)
        : tally.skip(`${quoted(name)} is not a currency against the euro`, line);
    },
  };
}
