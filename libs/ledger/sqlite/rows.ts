import type { Page } from './pages';

// The rows on a page of a table, by SQLite's documented file format. Any byte may be wrong.

const TABLE_LEAF = 0x0d;
const LEAF_HEADER_BYTES = 8;
const POINTER_BYTES = 4;
/** By serial type. Types from 13 on, if odd, are text. */
const INTEGER_BYTES: Readonly<Record<number, number>> = { 1: 1, 2: 2, 3: 3, 4: 4, 5: 6 };
const CONSTANTS: Readonly<Record<number, number | null>> = { 0: null, 8: 0, 9: 1 };

export type Value = string | number | null;

export interface Row {
  readonly rowid: number;
  readonly values: readonly Value[];
}

/** It throws a `RangeError` at whatever cannot be right. */
class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public offset = 0,
  ) {}

  varint(): number {
    for (let value = 0; value <= Number.MAX_SAFE_INTEGER / 128;) {
      const byte = this.bytes.readUInt8(this.offset++);
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw new RangeError('The number is too large.');
  }

  take(length: number): Buffer {
    if (this.offset + length > this.bytes.length) throw new RangeError('It runs past the end.');
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  value(type: number): Value {
    const [constant, size] = [CONSTANTS[type], INTEGER_BYTES[type]];
    if (constant !== undefined) return constant;
    if (size !== undefined) return this.take(size).readIntBE(0, size);
    if (type >= 13 && type % 2 === 1) return this.take((type - 13) / 2).toString();
    throw new RangeError('A ledger has no such value.');
  }
}

/** How much of a row is on its own page. The rest is on a chain of overflow pages. */
function bytesOnLeaf(size: number, pageSize: number): number {
  const [least, most] = [Math.floor(((pageSize - 12) * 32) / 255) - 23, pageSize - 35];
  if (size <= most) return size;
  const filling = least + ((size - least) % (pageSize - POINTER_BYTES));
  return filling <= most ? filling : least;
}

function payloadOf(cell: Cursor, size: number, { bytes, pageAt }: Page): Buffer {
  const first = cell.take(bytesOnLeaf(size, bytes.length));
  if (first.length === size) return first;
  const pieces = [first];
  const visited = new Set([0]);
  let next = cell.take(POINTER_BYTES).readUInt32BE();
  for (let left = size - first.length; left > 0; left -= bytes.length - POINTER_BYTES) {
    if (visited.has(next)) throw new RangeError('The chain of pages ends early, or goes round.');
    visited.add(next);
    const page = pageAt(next);
    pieces.push(page.subarray(POINTER_BYTES, POINTER_BYTES + left));
    next = page.readUInt32BE();
  }
  return Buffer.concat(pieces);
}

function rowAt(page: Page, offset: number): Row {
  const cell = new Cursor(page.bytes, offset);
  const [size, rowid] = [cell.varint(), cell.varint()];
  const payload = new Cursor(payloadOf(cell, size, page));
  const types: number[] = [];
  for (const headerEnd = payload.varint(); payload.offset < headerEnd;) types.push(payload.varint());
  return { rowid, values: types.map((type) => payload.value(type)) };
}

/** Undefined stands for a row that cannot be read. Other kinds of page have no rows. */
export function* rowsOn(page: Page): Generator<Row | undefined> {
  const { bytes } = page;
  if (bytes[0] !== TABLE_LEAF) return;
  const count = Math.min(bytes.readUInt16BE(3), (bytes.length - LEAF_HEADER_BYTES) / 2);
  for (let cell = 0; cell < count; cell += 1) {
    let row: Row | undefined;
    try {
      row = rowAt(page, bytes.readUInt16BE(LEAF_HEADER_BYTES + 2 * cell));
    } catch (error) {
      // Node's own errors are told by name, since they may come from another realm.
      if ((error as Error).name !== 'RangeError') throw error;
    }
    yield row;
  }
}
