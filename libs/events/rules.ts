import { isDay } from './days';
import { LIMITS } from './limits';
import { parseInstant } from './moments';

/** What a field may hold. The class-validator shapes and the fast path for prices share these. */
export interface Rule {
  readonly accepts: (value: unknown) => boolean;
  /** Completes "Write …". */
  readonly expected: string;
  /** For a form: what there is to choose from, and what a list holds. */
  readonly choices?: readonly string[];
  readonly item?: Rule;
}

function textRule(expected: string, accepts: (text: string) => boolean): Rule {
  return { expected, accepts: (value) => typeof value === 'string' && accepts(value) };
}

const DECIMAL = /^-?\d+(\.\d+)?$/;

export function isDecimal(text: string): boolean {
  const fits = text.length <= LIMITS.decimalDigits || text.replace(/[-.]/g, '').length <= LIMITS.decimalDigits;
  return fits && DECIMAL.test(text);
}

/** One spelling for each number: `010.50` gives `10.5`, and `-0.000` gives `0`. */
export function plainDecimal(text: string): string {
  const trimmed = (text.includes('.') ? text.replace(/\.?0*$/, '') : text).replace(/^(-?)0+(?=\d)/, '$1');
  return trimmed === '-0' ? '0' : trimmed;
}

function decimalRule(kind: string, example: string, accepts: (text: string) => boolean): Rule {
  const expected = `${kind} in quotes, such as "${example}", with at most ${LIMITS.decimalDigits} digits and no exponent`;
  return textRule(expected, (text) => isDecimal(text) && accepts(text));
}

/** Compares a non-negative decimal with whole bounds, by its digits. */
function liesBetween(text: string, lowest: number, highest: number): boolean {
  const [whole = '', fraction] = plainDecimal(text).split('.');
  if (whole.startsWith('-')) return false;
  return BigInt(whole) >= lowest && BigInt(whole) + (fraction === undefined ? 0n : 1n) <= highest;
}

const isPositive = (text: string): boolean => text[0] !== '-' && /[1-9]/.test(text);

export const DECIMAL_NUMBER = decimalRule('a decimal', '-0.45', () => true);
export const POSITIVE = decimalRule('a decimal above zero', '12.5', isPositive);
export const NOT_NEGATIVE = decimalRule('a decimal of zero or more', '12.5', (text) => text[0] !== '-');
export const FRACTION = decimalRule(
  'a decimal above 0 and at most 1',
  '0.85',
  (text) => isPositive(text) && liesBetween(text, 0, 1),
);

/** A level that is a sum of points, as it was published. */
export function publishedPoints(places: number): Rule {
  return decimalRule(
    `a decimal of up to ${places} places`,
    '-31.97',
    (text) => (plainDecimal(text).split('.')[1] ?? '').length <= places,
  );
}

export function percentage(lowest: number, highest: number): Rule {
  return decimalRule(`a percentage from ${lowest} to ${highest}`, String(Math.max(lowest, 5)), (text) =>
    liesBetween(text, lowest, highest),
  );
}

export function wholeNumber(lowest: number, highest: number): Rule {
  return {
    expected: `a whole number from ${lowest} to ${highest}`,
    accepts: (value) =>
      (typeof value === 'number' || typeof value === 'string') &&
      /^\d{1,9}$/.test(String(value)) &&
      liesBetween(String(value), lowest, highest),
  };
}

export const DATE = textRule(`a real date as "YYYY-MM-DD", from ${LIMITS.firstDay} to ${LIMITS.lastDay}`, isDay);
export const MONTH = textRule('a month as "YYYY-MM"', (text) => isDay(`${text}-01`));
export const INSTANT = textRule(
  'a real instant with an offset, such as "2024-03-22T09:00:15+01:00"',
  (text) => parseInstant(text) !== undefined,
);

const isName = (text: string): boolean =>
  text.length > 0 && text.length <= LIMITS.nameLength && text.trim() === text && !/[\p{Cc}\p{Cs}]/u.test(text);

export const NAME = textRule(
  `1 to ${LIMITS.nameLength} characters in quotes, with no control character and no space at either end`,
  isName,
);
export const TEXT = textRule(
  `1 to ${LIMITS.textLength} characters of text in quotes`,
  (text) => text.length <= LIMITS.textLength && text.trim() !== '' && !/\p{Cs}/u.test(text),
);
export const CURRENCY = textRule('a three-letter currency code, such as "EUR"', (text) => /^[A-Z]{3}$/.test(text));
export const COUNTRY = textRule('a two-letter country code, such as "FR"', (text) => /^[A-Z]{2}$/.test(text));
export const BOOLEAN: Rule = {
  expected: 'true or false, without quotes',
  accepts: (value) => typeof value === 'boolean',
};

export function looksLikeIsin(text: string): boolean {
  return /^[A-Z]{2}[A-Z0-9]{9}\d$/.test(text);
}

/** ISO 6166: the Luhn check, with letters counted from 10. */
function hasIsinCheckDigit(isin: string): boolean {
  const digits = [...isin].flatMap((character) => [...String(parseInt(character, 36))]).reverse();
  const weighted = digits.map((digit, place) => Number(digit) * (1 + (place % 2)));
  return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

export const ISIN = textRule(
  'a 12-character ISIN with the right check digit',
  (text) => looksLikeIsin(text) && hasIsinCheckDigit(text),
);
export const INSTRUMENT = textRule(
  `${NAME.expected}; if it is an ISIN, with the right check digit`,
  (text) => isName(text) && (!looksLikeIsin(text) || hasIsinCheckDigit(text)),
);

export function oneOf(...choices: readonly string[]): Rule {
  const expected = `one of ${choices.map((choice) => `"${choice}"`).join(', ')}`;
  return { ...textRule(expected, (text) => choices.includes(text)), choices };
}

export function listOf(item: Rule): Rule {
  return {
    expected: `a list of at most ${LIMITS.listLength} entries, each ${item.expected}`,
    accepts: (value) => Array.isArray(value) && value.length <= LIMITS.listLength && value.every(item.accepts),
    item,
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const CONSTITUENTS: Rule = {
  expected: `a list of 1 to ${LIMITS.constituents} objects, such as [{"instrument":"X01","shares":"1000"}]`,
  accepts: (value) =>
    Array.isArray(value) && value.length > 0 && value.length <= LIMITS.constituents && value.every(isObject),
};

export const RATE_NAMES = ['EONIA', 'ESTR', 'EURIBOR_1W', 'EURIBOR_1M', 'EURIBOR_3M'] as const;
export type RateName = (typeof RATE_NAMES)[number];
export const RATE = oneOf(...RATE_NAMES);
export const FX_SOURCE = oneOf('live', 'closing', 'ecb');

/** The fields that an index kind adds to `IndexDefined`. */
export type ParameterRules = Readonly<Record<string, { readonly rule: Rule; readonly optional?: boolean }>>;
