import { quoted, Refusal } from '#events';
import { compareAnnouncements } from '#methodology';
import type { Knowledge } from '#projections';

interface Form {
  readonly words: readonly string[];
  fact(values: readonly string[], knowledge: Knowledge): object;
}

const timed = (when: string | undefined): object => (when && !when.includes('T') ? { date: when } : { at: when });

function withAmount([key, amount]: readonly string[], { facts }: Knowledge): object {
  const announcements = facts.every('dividend').filter(({ fact }) => fact.dividend === key);
  const standing = announcements.sort((a, b) => compareAnnouncements(a.fact, b.fact)).at(-1);
  if (standing === undefined)
    throw new Refusal(
      'not-found',
      `No dividend has the key ${quoted(key)}. \`events --type DividendAnnounced\` lists them.`,
    );
  if (standing.fact.euroAmount !== undefined)
    throw new Refusal('invalid-input', `The dividend ${key} has a euroAmount too. Correct both, with a file.`);
  return { ...standing.fact, amount };
}

/** The common corrections, which need no file: a word, then its values. */
export const SHORTHANDS: Readonly<Record<string, Form>> = {
  price: {
    words: ['INSTRUMENT', 'DATE|INSTANT', 'PRICE'],
    fact: ([instrument, when, price]) => ({
      type: 'date' in timed(when) ? 'PriceClosed' : 'PriceTraded',
      instrument,
      ...timed(when),
      price,
    }),
  },
  level: {
    words: ['INDEX', 'DATE|INSTANT', 'LEVEL'],
    fact: ([index, when, level]) => ({ type: 'IndexLevelObserved', index, ...timed(when), level }),
  },
  rate: {
    words: ['RATE', 'DATE', 'PERCENT'],
    fact: ([rate, date, percent]) => ({ type: 'RateFixed', rate, date, percent }),
  },
  fx: {
    words: ['CURRENCY', 'SOURCE', 'DATE|INSTANT', 'PER-EURO'],
    fact: ([currency, source, when, perEuro]) => ({
      type: 'FxRateObserved',
      currency,
      source,
      ...timed(when),
      perEuro,
    }),
  },
  dividend: { words: ['KEY', 'AMOUNT'], fact: withAmount },
  cancel: { words: ['ID'], fact: ([corrects]) => ({ type: 'FactCancelled', corrects }) },
};

export function expandShorthand([word = '', ...values]: readonly string[], knowledge: Knowledge): object {
  const form = Object.hasOwn(SHORTHANDS, word) ? SHORTHANDS[word] : undefined;
  if (form?.words.length === values.length) return form.fact(values, knowledge);
  throw new Refusal(
    'usage',
    form
      ? `Write: correct ${word} ${form.words.join(' ')}`
      : `Start with one of ${Object.keys(SHORTHANDS).join(', ')}.`,
  );
}
