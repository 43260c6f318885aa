import { quoted } from '#events';
import { isCurrencyCode } from '../cells/numbers';
import { dictionary, remembering } from '../cells/text';
import type { Job } from '../job';
import { RowFault } from '../table';
import type { Naming } from './naming';

const currencyCalled = dictionary({
  USD: 'usdollar usdollareuro dollarus dollaramericain amerikaansedollar dexuseu',
  GBP: 'poundsterling ukpoundsterling livresterling britspond',
  CHF: 'swissfranc francsuisse zwitsersefrank',
  JPY: 'japaneseyen yen yenjaponais japanseyen',
});

/** The currency that a label quotes against the euro. A pair with the euro last, or without it, is kept as a pair. */
const recognise = remembering((label): string | undefined => {
  const key = /\b[DM]\.([A-Z]{3})\.EUR\b/.exec(label)?.[1];
  if (key !== undefined) return key;
  const text = (/^[a-z/_-]{3,9}$/.test(label.toLowerCase()) ? label.toUpperCase() : label).replace(
    /([A-Z]{3}) (per|pour|par) (1 )?(EUR|euro)/,
    'EUR $1',
  );
  const words = (text.match(/(?<![A-Za-z])([A-Z]{3}){1,2}(?![A-Za-z])/g) ?? []).flatMap((word) => {
    const codes = word.match(/.../g) ?? [];
    return codes.every(isCurrencyCode) ? codes : [];
  });
  const [first, second, third] = new Set(words);
  if (third !== undefined) return undefined;
  if (second !== undefined) return first === 'EUR' ? second : `${first}/${second}`;
  return first === undefined || first === 'EUR' ? currencyCalled(label) : first;
});

export function currencyNaming({ settings, tally }: Job): Naming {
  const given = settings.currency;
  return {
    noun: 'currency',
    flag: '--currency',
    given,
    role: 'currency',
    meanings: ['pair', 'currency', 'ticker', 'series', 'name'],
    isOpenEnded: false,
    // USD/EUR is dollars a euro to a central bank, and the reverse to a dealer. The flag says that it is the first.
    recognise: (label) => (recognise(label) === `${given}/EUR` ? given : recognise(label)),
    admit(name, line) {
      const currency = name === given ? given : recognise(name);
      if (currency?.endsWith('/EUR')) {
        const code = currency.slice(0, 3);
        const remedy = `If the figures are ${code} for one euro, give --currency ${code}. If not, download EUR/${code}.`;
        throw new RowFault(undefined, `${quoted(name)} may be quoted either way round.`, remedy);
      }
      return currency?.length === 3 ? currency : tally.skip(`${quoted(name)} is not a currency against the euro`, line);
    },
  };
}
