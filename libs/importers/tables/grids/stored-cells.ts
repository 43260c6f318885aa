import { Readable } from 'node:stream';
import { currencyOf } from '../cells/currencies';
import { type Epoch, SERIAL_OF_1970 } from '../cells/dates';
import { readAmount, shifted } from '../cells/numbers';
import { remembering } from '../cells/text';
import { cleaned, type Grid, type Row } from './grid';

/** A workbook's cell: text, or a number with the format that says whether it is a date, a percentage or money. */
export type StoredCell = string | readonly [digits: string, format: string];

export interface Sheet {
  readonly name: string;
  /** From line 1, with the empty rows. */
  readonly rows: readonly (readonly StoredCell[])[];
}

const DAY_MS = 86_400_000;
const LAST_SERIAL = 2_958_465;

const shapeOf = remembering((format): { isTime: boolean; isPercent: boolean; currency: string | undefined } => {
  const code = format.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, '');
  // A bare dollar is what Excel's currency button gives in America, whatever the money.
  const units = [...format.slice(0, 255).matchAll(/\[\$([^\]-]+)|"([^"$]+)"|\\?([€£])/g)];
  return {
    isTime: /[dmyhs]/i.test(code) && !/[#?]|0(?<![.,]0+)/.test(code),
    isPercent: code.includes('%'),
    currency: units.map((unit) => currencyOf(unit.slice(1).join('').trim())).find(Boolean),
  };
});

/** `2024-03-22T00:00:00` is how a bare date is stored. No zone is applied: a workbook's times are those on the wall. */
export function isoText(iso: string): string {
  return iso
    .replace(/Z$/, '')
    .replace(/\.0+$/, '')
    .replace(/T00:00(:00)?$/, '')
    .replace('T', ' ');
}

function timeText(serial: number, epoch: Epoch): string {
  if (!(serial >= 0 && serial <= LAST_SERIAL)) return '#NUM!';
  const iso = new Date(Math.round(serial * DAY_MS) - SERIAL_OF_1970[epoch] * DAY_MS).toISOString();
  return isoText(serial < 1 ? iso.slice(11) : iso);
}

function rowOf(values: readonly StoredCell[], line: number, epoch: Epoch): Row {
  const stored = new Set<number>();
  const cells = values.map((value, column) => {
    if (typeof value === 'string') return cleaned(value);
    const [digits, format] = value;
    const { isTime, isPercent, currency } = shapeOf(format);
    if (isTime) return timeText(Number(digits), epoch);
    stored.add(column);
    // A cell holds a binary number, which Excel writes with 17 digits: 10.1 becomes 10.099999999999999.
    const plain = readAmount(digits.length > 16 ? String(Number(digits)) : digits, 'point')?.value;
    if (plain === undefined) return digits;
    return isPercent ? `${shifted(plain, 2)}%` : currency ? `${plain} ${currency}` : plain;
  });
  return { line, cells, stored };
}

export function sheetGrids(sheets: readonly Sheet[], epoch: Epoch): Grid[] {
  const read = sheets.map(({ name, rows }) => ({
    name,
    rows: rows.map((row, place) => rowOf(row, place + 1, epoch)).filter(({ cells }) => cells.some(Boolean)),
  }));
  const isOnlySheet = read.filter(({ rows }) => rows.length > 0).length === 1;
  return read.map(({ name, rows }) => ({
    part: name,
    isOnlySheet,
    hasSiblings: !isOnlySheet,
    rows: () => Readable.from([rows]),
  }));
}
