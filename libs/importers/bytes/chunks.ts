import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { FILE_LIMITS, mebibytes } from '../limits';
import { codeOf, unreadable } from '../unreadable';

export type Chunks = AsyncIterable<Buffer>;

/** At least the first `count` bytes, if there are as many, and the whole stream still to be read. */
export async function peek(chunks: Chunks, count: number): Promise<{ head: Buffer; all: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  const taken: Buffer[] = [];
  for (let size = 0; size < count;) {
    const next = await iterator.next();
    if (next.done) break;
    taken.push(next.value);
    size += next.value.length;
  }
  const head = Buffer.concat(taken);
  async function* all(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, all: all() };
}

export async function* tapped(chunks: Chunks, see: (chunk: Buffer) => void): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    see(chunk);
    yield chunk;
  }
}

export function startsWith(head: Buffer, hex: string): boolean {
  return head.toString('hex', 0, hex.length / 2) === hex;
}

export function isZip(head: Buffer): boolean {
  return startsWith(head, '504b0304') || startsWith(head, '504b0506');
}

export function checkPackingRatio(file: string, packed: number, unpacked: number): void {
  const { unpackedFreely, packingRatio } = FILE_LIMITS;
  if (unpacked <= unpackedFreely || unpacked <= packed * packingRatio) return;
  const message = `It unpacks to more than ${mebibytes(unpackedFreely)} and more than ${packingRatio} times its size.`;
  throw unreadable(file, message, 'If it is sound, unpack it and import its contents.');
}

/** The bytes themselves, or what they unpack to if they are gzip, whatever the file is called. */
export async function* gunzipped(file: string, chunks: Chunks): AsyncGenerator<Buffer> {
  const { head, all } = await peek(chunks, 2);
  if (!startsWith(head, '1f8b')) return yield* all;
  const gunzip = createGunzip({ chunkSize: 262_144 });
  let unpacked = 0;
  try {
    // A failure of the pipeline reaches the loop, as it destroys the stream being read.
    for await (const chunk of pipeline(Readable.from(all), gunzip, () => undefined) as Chunks) {
      checkPackingRatio(file, gunzip.bytesWritten, (unpacked += chunk.length));
      yield chunk;
    }
  } catch (error) {
    if (!codeOf(error).startsWith('Z_')) throw error;
    throw unreadable(file, 'The gzip file is damaged or cut short.', 'Download or pack it again.');
  }
}
