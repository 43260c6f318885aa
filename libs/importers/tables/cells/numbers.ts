import { CURRENCY_PATTERN as UNIT, currencyOf } from './currencies';

export type DecimalMark = 'point' | 'comma';

export interface Amount {
  /** A plain decimal with the digits that were written. */
  readonly value: string;
  readonly currency?: string;
  readonly percent?: boolean;
}

const LONGEST = 80;
const PLAIN = /^-?\d+(\.\d+)?$/;
const WRITTEN = new RegExp(
  `^(?<open>\\()?(?<sign>[-+])? ?(?<before>${UNIT})? ?(?<innerSign>[-+])?(?<digits>[\\d.,](?:[\\d.,' ]*[\\d.,])?)` +
    `(?:[eE](?<exponent>[-+]?0?\\d{1,2}))?(?<lateSign>-)? ?(?<after>%|${UNIT})?(?<close>\\))?$`,
);
const DIGITS: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^(\d*|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?:[ ']\d{3})+)(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:\.\d{3})+|[1-9]\d{0,2}(?:[ ']\d{3})+)(?:,(\d*))?$/,
};

/** Multiplies a plain decimal by a power of ten, by moving its point. */
export function shifted(decimal: string, places: number): string {
  const [whole = '', fraction = ''] = decimal.replace('-', '').split('.');
  const point = whole.length + places;
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, '0');
  const cut = Math.max(point, 1);
  const text = `${digits.slice(0, cut).replace(/^0+(?=\d)/, '')}.${digits.slice(cut)}`.replace(/\.$/, '');
  return decimal.startsWith('-') ? `-${text}` : text;
}

export function readAmount(text: string, mark: DecimalMark): Amount | undefined {
  if (text.length > LONGEST) return undefined;
  if (mark === 'point' && PLAIN.test(text)) return { value: text };
  // Compatibility forms would turn a footnote's raised digit into one more decimal.
  const typed = text
    .replace(/[\uFF01-\uFF5E]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s+/g, ' ')
    .replace(/[−–]/g, '-')
    .replaceAll('’', "'");
  const parts = WRITTEN.exec(typed)?.groups;
  const digits = parts && DIGITS[mark].exec(parts['digits'] ?? '');
  if (!parts || !digits || !/\d/.test(digits[0]) || !parts['open'] !== !parts['close']) return undefined;
  const signs = [parts['open'], parts['sign'], parts['innerSign'], parts['lateSign']].filter(Boolean);
  const [unit, secondUnit] = [parts['before'], parts['after']].filter(Boolean);
  const currency = unit === undefined || unit === '%' ? undefined : currencyOf(unit);
  if (signs.length > 1 || secondUnit || (unit && unit !== '%' && !currency)) return undefined;
  const whole = digits[1]?.replace(/\D/g, '') || '0';
  const plain = `${signs.length > 0 && signs[0] !== '+' ? '-' : ''}${whole}${digits[2] ? `.${digits[2]}` : ''}`;
  const value = parts['exponent'] ? shifted(plain, Number(parts['exponent'])) : plain;
  return { value, ...(currency && { currency }), ...(unit === '%' && { percent: true }) };
}

export function isNumber(text: string): boolean {
  return readAmount(text, 'point') !== undefined || readAmount(text, 'comma') !== undefined;
}

/** The mark that a number proves, or `either` if it reads differently under each, as 1.234 does. */
export function markShownBy(text: string): DecimalMark | 'either' | undefined {
  if (!/[.,．，]/.test(text)) return undefined;
  const [point, comma] = [readAmount(text, 'point'), readAmount(text, 'comma')];
  return point && comma ? 'either' : point ? 'point' : comma && 'comma';
}

/** Roughly how large a written number is. It serves to compare cells, and no fact comes of it. */
export function sizeOf(text: string, mark: DecimalMark = 'point'): number {
  return Number((readAmount(text, mark) ?? readAmount(text, mark === 'point' ? 'comma' : 'point'))?.value);
}

export function isZero(decimal: string): boolean {
  return !/[1-9]/.test(decimal);
}
