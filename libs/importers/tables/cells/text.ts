/** Lower case, without accents. */
export function folded(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** Only the letters and digits, folded: `Ex-Date` and `EX_DATE` both give `exdate`. */
export function squeezed(text: string): string {
  return folded(text).replace(/[^\p{L}\p{N}]/gu, '');
}

/** One spelling for accents, no-break spaces and full-width letters, so that equal names are equal. */
export function plainText(text: string): string {
  return text.replace(/[\u00A0\u202F\uFF01-\uFF5E]/g, (character) => character.normalize('NFKC')).normalize();
}

const NOTHING = /^(|[-–—.?]+|null|none|nil|nan|nat|<?na>?|n\/[ad]|n\.[ad]\.?|n[cd]|n\.?v\.?t\.?|#n\/[ab].*)$/i;

/** The ways in which files say that there is no figure. */
export function isMissing(text: string): boolean {
  return NOTHING.test(text);
}

const ERROR = /^(#(?!N\/[AB])[\p{L}/\d_ ]{2,14}[!?]|#{3,}|#ERROR.*|#GETTING_DATA|Err:\d{3})$/iu;

/** What a spreadsheet shows, in any language, where a formula failed: `#NAME?`, `#REF!`, `#VALEUR!`. */
export function isSpreadsheetError(text: string): boolean {
  return ERROR.test(text);
}

/** As `isMissing`, except that two letters may be a ticker or a country. */
export function isMissingName(text: string): boolean {
  return isMissing(text) && !/^[A-Z]{2}$/.test(text);
}

/** Looks words up in lists of their spellings. */
export function dictionary<T extends string>(spellings: Readonly<Record<T, string>>): (text: string) => T | undefined {
  const entries = Object.entries(spellings) as [T, string][];
  const meanings = new Map(entries.flatMap(([meaning, words]) => words.split(/\s+/).map((word) => [word, meaning])));
  return (text) => meanings.get(squeezed(text));
}

export const answerOf = dictionary({
  yes: 'true t yes y x 1 oui o vrai ja j waar wahr',
  no: 'false f no n 0 non faux nee nein onwaar falsch',
});

/** Remembers a function's answers, but never more than a fixed number of them. */
export function remembering<T>(answer: (text: string) => T): (text: string) => T {
  const answers = new Map<string, T>();
  return (text) => {
    let known = answers.get(text);
    if (known === undefined && !answers.has(text)) {
      if (answers.size >= 50_000) answers.clear();
      // A copy, since a cell may be a view that keeps its whole chunk of the file in memory.
      const copy = ` ${text}`.slice(1);
      answers.set(copy, (known = answer(copy)));
    }
    return known as T;
  };
}
