import { LRUCache } from 'lru-cache';
import { addDays, isDay, readPack, startOfDay, type StoredPack, stampAt } from '#events';
import type { LedgerRecord } from '#ledger';

const upTo = (digits: number): string => `(?:[1-9]\\d{0,${digits - 1}}|0)`;
const PRICE = '"(?:[1-9]\\d{0,16}(?:\\.\\d{1,17})?|0\\.(?=0*[1-9])\\d{1,17})"';
const NAME = '"[ !#-[\\]-~]+"';

/** By their number of rows. A feed's packs have a few dozen sizes between them, and a file's nearly all have one. */
const PATTERNS = new LRUCache<number, RegExp>({ max: 256, memoMethod: patternOf });

/** The canonical JSON of so many ticks, with no ids or notes, names that need no escapes, and values above zero. */
function patternOf(rows: number): RegExp {
  const column = (cell: string): string => `\\[${cell}(?:,${cell}){${rows - 1}}\\]`;
  return new RegExp(
    `^\\{"day":"[\\d-]{10}","lines":${column('[1-9]\\d{0,14}')},"milliseconds":${column(upTo(8))},` +
      `"names":\\[${NAME}(?:,${NAME})*\\],(?:"nanoseconds":${column(upTo(6))},)?"of":${column(upTo(4))},` +
      `"values":${column(PRICE)}\\}$`,
  );
}

function hasPlainRows(pack: StoredPack, dayLength: number): boolean {
  const { of, names, milliseconds = [] } = pack;
  let namesUsed = 0;
  for (let row = 0; row < of.length; row++) {
    // Names come in the order of their first rows, as an import writes them.
    const place = of[row] as number;
    if (place > namesUsed || (row > 0 && stampAt(pack, row) < stampAt(pack, row - 1))) return false;
    if (place === namesUsed) namesUsed += 1;
  }
  return namesUsed === names.length && (milliseconds.at(-1) ?? Infinity) < dayLength;
}

/**
 * Reads a pack of ordinary ticks, as nearly all are, if all but its names is plainly in order. Any other is judged
 * cell by cell, which takes several times as long. A property test holds that this passes nothing that would fail there.
 */
export function plainPack({ data, count, stream, time }: LedgerRecord): StoredPack | undefined {
  if (stream !== 'market-data' || !PATTERNS.memo(count).test(data)) return undefined;
  const pack = readPack(data);
  const { day = '' } = pack;
  return day === time && isDay(day) && hasPlainRows(pack, startOfDay(addDays(day, 1)) - startOfDay(day))
    ? pack
    : undefined;
}
