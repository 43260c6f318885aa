import { quoted, RATE, Refusal } from '#events';
import { folded, remembering } from '../cells/text';
import type { Job } from '../job';
import type { Naming } from './naming';

const TENOR =
  /(?<![\d.])(\d\d?) ?(?:(w|wk|weeks?|weken|s|semaines?|woche)|(md?|mo|mths?|months?|mois|maand(?:en)?|monate?)|y|years?|ans?|jaar)(?![a-z\d])/;
const COUNTS: Readonly<Record<string, string>> = {
  one: '1',
  un: '1',
  une: '1',
  een: '1',
  three: '3',
  trois: '3',
  drie: '3',
  six: '6',
};
/** The ECB publishes volumes, percentiles and averages under the name of the rate itself. */
const BESIDE_THE_RATE =
  /eu000a2x2a25 (?!wt)\w|eu000a2qq|compound|capitalis|percentile|number of|nombre d|total|volume(?! ?weighted)(?<!du volume)|share of|method/;

/** Bloomberg's `ESTRON` and `EUR003M`, and Reuters' `EUROSTR=` and `EURIBOR3MD=`, in words. */
function spelledOut(label: string): string {
  return label
    .replace(/\b(ESTRON|EUROSTR)\b/i, 'ESTR')
    .replace(/\bEUR0?0?(\d{1,2}[WM])\b( Index)?/i, 'Euribor $1')
    .replace(/\bEURIBORSWD\b/i, 'Euribor 1W');
}

/** The ledger's name for the rate that a label speaks of, also where the ledger has no use for that rate. */
const recognise = remembering((label): string | undefined => {
  const text = folded(spelledOut(label.slice(0, 300)))
    .replace('€', 'e')
    .replace(/[^a-z\d]+/g, ' ')
    .replace(/[a-z]+/g, (word) => (Object.hasOwn(COUNTS, word) ? `${COUNTS[word]}` : word));
  const [tenor, count, weeks, months] = TENOR.exec(text) ?? [];
  const overnight = [
    /\beonia\b/.test(text) && 'EONIA',
    /\b(ecb)?este?r(\b|vol)|euro short term rate|eu000a2x2a25/.test(text) && 'ESTR',
  ].filter(Boolean);
  if (overnight.length > 1) return undefined;
  if (overnight[0]) return tenor || BESIDE_THE_RATE.test(text) ? `a statistic of ${overnight[0]}` : overnight[0];
  const isEuribor = text.includes('euribor') || /^(eur|rate|taux|rente)?$/.test(text.replace(tenor ?? '', '').trim());
  return tenor && isEuribor ? `EURIBOR_${count}${weeks ? 'W' : months ? 'M' : 'Y'}` : undefined;
});

export function rateNaming({ settings, tally }: Job): Naming {
  const given = settings.rate === undefined ? undefined : recognise(settings.rate);
  if (settings.rate !== undefined && !RATE.accepts(given))
    throw new Refusal('usage', `--rate ${quoted(settings.rate)} is not valid. Write ${RATE.expected}.`);
  return {
    noun: 'rate',
    flag: '--rate',
    given,
    role: 'series',
    meanings: ['rate', 'series', 'ticker', 'instrument', 'index', 'name'],
    isOpenEnded: false,
    recognise,
    admit(name, line) {
      const rate = recognise(name);
      return RATE.accepts(rate) ? rate : tally.skip(`${quoted(name)} is not a rate that the indices use`, line);
    },
  };
}
