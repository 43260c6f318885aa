import { dictionary, squeezed } from './text';

/** Three-letter codes of the markets that an index here may meet, and the names that the runtime's lists lack. */
const otherwiseCalled = dictionary({
  AT: 'aut',
  AU: 'aus',
  BE: 'bel',
  BM: 'bmu',
  CA: 'can',
  CH: 'che',
  CZ: 'cze czechrepublic',
  DE: 'deu',
  DK: 'dnk',
  ES: 'esp',
  FI: 'fin',
  FR: 'fra',
  GB: 'uk gbr greatbritain grossbritannien',
  GR: 'grc',
  HK: 'hkg hongkong',
  IE: 'irl',
  IT: 'ita',
  JE: 'jey',
  JP: 'jpn',
  KR: 'kor korea koreasouth',
  LU: 'lux',
  NL: 'nld thenetherlands holland',
  NO: 'nor',
  PL: 'pol',
  PT: 'prt',
  SE: 'swe',
  TR: 'tur turkey',
  US: 'usa unitedstatesofamerica',
});

const NOT_COUNTRIES = /^(EU|EZ|UN|QO|XA|XB|ZZ)$/;
let byName: ReadonlyMap<string, string> | undefined;

/** Every country under its code, and its name in four languages. None of these depends on the host's locale. */
function countries(): Map<string, string> {
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const codes = letters
    .flatMap((first) => letters.map((second) => first + second))
    // A withdrawn code, such as FX, goes by the name of the country that took its place.
    .filter((code) => !NOT_COUNTRIES.test(code) && new Intl.Locale(`und-${code}`).region === code);
  const names = new Map<string, string>();
  for (const language of ['de', 'nl', 'fr', 'en']) {
    const display = new Intl.DisplayNames(language, { type: 'region', fallback: 'none' });
    for (const code of codes) {
      const name = display.of(code);
      if (name !== undefined) names.set(squeezed(name), code).set(code.toLowerCase(), code);
    }
  }
  return names;
}

/** The two-letter code of a country, from its code or its name in English, French, Dutch or German. */
export function countryOf(text: string): string | undefined {
  return otherwiseCalled(text) ?? (byName ??= countries()).get(squeezed(text));
}
