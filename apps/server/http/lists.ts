import { Readable } from 'node:stream';
import { setImmediate as breathe } from 'node:timers/promises';
import { isObject } from '#events';
import { type Answer, type AsOf, type Columns, csvLines, Refusal } from '#operations';
import { HTTP_LIMITS } from '../settings';
import type { Call } from './route';

export interface Paged {
  /** Give it as `cursor`, with the same other parameters, for the next page. Null on the last. */
  readonly nextCursor: string | null;
}

/** Where a page starts: `skip` rows into the list that begins at `from`, if the list can begin anywhere. */
export interface Cursor {
  readonly knownAt: number;
  readonly skip: number;
  readonly from?: string;
}

interface Listing<Row> extends Answer {
  readonly rows: readonly Row[];
}

export interface List<Row, Whole extends Listing<Row>> {
  readonly name: string;
  readonly columns: Columns<Row>;
  /** Gives the list, or from `from` on at least `enough` rows of it. */
  fetch(asOf: AsOf, from: string | undefined, enough: number): Promise<Whole>;
  /** Where a row is, for a list that is too long to fetch from its start for each page. */
  placeOf?(row: Row): string;
}

function cursorOf(text: string | undefined): Cursor | undefined {
  if (text === undefined) return undefined;
  try {
    const cursor: unknown = JSON.parse(Buffer.from(text, 'base64url').toString());
    const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
    if (
      isObject(cursor) &&
      isCount(cursor['knownAt']) &&
      isCount(cursor['skip']) &&
      ['string', 'undefined'].includes(typeof cursor['from'])
    )
      return cursor as unknown as Cursor;
  } catch {
    // Refused below, like any other text that is no cursor.
  }
  throw new Refusal('usage', 'That is not a cursor. Give the `nextCursor` of the page before.');
}

export function wantsCsv({ request, parameters: { format } }: Call): boolean {
  if (format !== undefined && format !== 'csv' && format !== 'json')
    throw new Refusal('usage', 'The parameter format takes json or csv.');
  return format === undefined ? (request.headers.accept ?? '').startsWith('text/csv') : format === 'csv';
}

function asCsv({ reply }: Call, name: string, text: AsyncIterable<string> | Iterable<string>): Readable {
  void reply
    .type('text/csv; charset=utf-8')
    .header('content-disposition', `attachment; filename="${name.replace(/[^\w.-]/g, '_')}.csv"`);
  return Readable.from(text, { objectMode: false });
}

/** An answer that is not paged, as JSON or as the CSV of its rows. */
export function tabled<Row, Whole extends Answer>(
  call: Call,
  name: string,
  answer: Whole,
  columns: Columns<Row>,
  rows: readonly Row[],
): Whole | Readable {
  return wantsCsv(call) ? asCsv(call, name, [[...csvLines(columns, rows, answer.position)].join('')]) : answer;
}

async function page<Row, Whole extends Listing<Row>>(
  list: List<Row, Whole>,
  asOf: AsOf,
  cursor: Cursor | undefined,
  limit: number,
): Promise<[Whole, Cursor | undefined]> {
  const skip = cursor?.skip ?? 0;
  const whole = await list.fetch({ ...asOf, knownAt: cursor?.knownAt ?? asOf.knownAt }, cursor?.from, skip + limit + 1);
  const next = whole.rows[skip + limit];
  const from = next && list.placeOf?.(next);
  const start = from === undefined ? 0 : whole.rows.findIndex((row) => list.placeOf?.(row) === from);
  return [
    { ...whole, rows: whole.rows.slice(skip, skip + limit) },
    next && { knownAt: whole.position, skip: skip + limit - start, from },
  ];
}

/** One page as JSON, or the whole list as CSV, streamed page by page. */
export async function listed<Row, Whole extends Listing<Row>>(
  call: Call,
  list: List<Row, Whole>,
): Promise<(Whole & Paged) | Readable> {
  const { knownAt, published, cursor, limit = HTTP_LIMITS.defaultPage } = call.parameters;
  const asOf = { knownAt, published };
  if (limit < 1 || limit > HTTP_LIMITS.largestPage)
    throw new Refusal('usage', `The parameter limit takes 1 to ${HTTP_LIMITS.largestPage}.`);
  const isCsv = wantsCsv(call);
  const [first, next] = await page(list, asOf, cursorOf(cursor), isCsv ? HTTP_LIMITS.largestPage : limit);
  if (!isCsv) return { ...first, nextCursor: next ? Buffer.from(JSON.stringify(next)).toString('base64url') : null };
  async function* pages(): AsyncGenerator<string> {
    yield [...csvLines(list.columns, first.rows, first.position)].join('');
    for (let at = next; at;) {
      await breathe();
      const [{ rows }, after] = await page(list, asOf, at, HTTP_LIMITS.largestPage);
      yield [...csvLines(list.columns, rows, first.position)].slice(1).join('');
      at = after;
    }
  }
  return asCsv(call, list.name, pages());
}
