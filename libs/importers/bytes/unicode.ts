import { isUtf8 } from 'node:buffer';
import { type Chunks, startsWith } from './chunks';

export type Unicode = 'UTF-8' | 'UTF-16LE' | 'UTF-16BE';

/** Thrown once all the sound lines have been given out, so that the reader knows the line. */
export class InvalidText extends Error {}

/** By the byte-order mark, or else by the zero bytes that UTF-16 puts beside Latin letters and digits. */
export function unicodeOf(head: Buffer): Unicode {
  if (startsWith(head, 'fffe')) return 'UTF-16LE';
  if (startsWith(head, 'feff')) return 'UTF-16BE';
  const sample = head.subarray(0, 256);
  const zeros = (side: number): number => sample.filter((byte, place) => byte === 0 && place % 2 === side).length;
  if (zeros(1) > sample.length / 4) return 'UTF-16LE';
  return zeros(0) > sample.length / 4 ? 'UTF-16BE' : 'UTF-8';
}

/** Where the last character starts, if it may go on in the next chunk. */
function wholeCharactersEnd(bytes: Buffer): number {
  for (let place = bytes.length - 1; place >= Math.max(0, bytes.length - 4); place--) {
    const byte = bytes.readUInt8(place);
    if (byte < 0x80) break;
    if (byte >= 0xc0) return place;
  }
  return bytes.length;
}

function* checkedUtf8(bytes: Buffer): Generator<string> {
  if (isUtf8(bytes)) return yield bytes.toString();
  const lines = bytes.toString('latin1').split(/(?<=[\r\n])/);
  const bad = lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
  yield Buffer.from(lines.slice(0, bad).join(''), 'latin1').toString();
  throw new InvalidText();
}

async function* utf8Text(chunks: Chunks): AsyncGenerator<string> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = wholeCharactersEnd(bytes);
    yield* checkedUtf8(bytes.subarray(0, end));
    rest = bytes.subarray(end);
  }
  yield* checkedUtf8(rest);
}

async function* utf16Text(chunks: Chunks, encoding: Unicode): AsyncGenerator<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (chunk?: Buffer): string => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw new InvalidText();
    }
  };
  for await (const chunk of chunks) yield decode(chunk);
  yield decode();
}

export function unicodeText(chunks: Chunks, encoding: Unicode): AsyncIterable<string> {
  return encoding === 'UTF-8' ? utf8Text(chunks) : utf16Text(chunks, encoding);
}

/** Makes every line end a line feed, and drops the byte-order marks that start a file or a file joined to it. */
export async function* plainLines(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let last = '\n';
  for await (const given of texts) {
    if (given === '') continue;
    let text = last === '\r' && given[0] === '\n' ? given.slice(1) : given;
    if (text.includes('\r')) text = text.replace(/\r\n?/g, '\n');
    if (text.includes('\uFEFF')) text = text.replace(last === '\n' ? /(?<=^|\n)\uFEFF+/g : /(?<=\n)\uFEFF+/g, '');
    last = given.slice(-1);
    yield text;
  }
}
