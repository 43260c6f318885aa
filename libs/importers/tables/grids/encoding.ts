import iconv from 'iconv-lite';
import { type Chunks, peek } from '../../bytes/chunks';
import { InvalidText, plainLines, unicodeOf, unicodeText } from '../../bytes/unicode';
import { unreadable } from '../../unreadable';

export interface Text {
  readonly encoding: string;
  read(): AsyncIterable<string>;
}

const DEFAULT_CODE_PAGE = 'windows-1252';
const REMEDY = 'Save it as UTF-8, or name its code page with --encoding.';
const UTF8_LETTER = /[\xc3\xc5][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]|^\xef\xbb\xbf/;
/** Western words never have this many accented letters in a row, and five bytes have no letter in Windows-1252. */
const OTHER_SCRIPT = /[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;

async function* codePageText(chunks: Chunks, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  for await (const chunk of chunks) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

function lineFeedsIn(text: string): number {
  let count = 0;
  for (let place = text.indexOf('\n'); place >= 0; place = text.indexOf('\n', place + 1)) count++;
  return count;
}

/** The first line that cannot be decoded, or that matches `fault`. */
async function faultyLine(texts: AsyncIterable<string>, fault?: RegExp): Promise<number | undefined> {
  let line = 1;
  try {
    for await (const text of texts) {
      const place = fault ? text.search(fault) : -1;
      if (place >= 0) return line + lineFeedsIn(text.slice(0, place));
      line += lineFeedsIn(text);
    }
    return undefined;
  } catch (error) {
    if (error instanceof InvalidText) return line;
    throw error;
  }
}

/** Unicode if the whole file is, else the code page that was named, else Windows-1252 if it looks like it. */
export async function textOf(file: string, open: () => Chunks, named: string | undefined): Promise<Text> {
  if (named !== undefined && !iconv.encodingExists(named))
    throw unreadable(file, `--encoding ${named} is not known.`, 'Write a name such as windows-1252 or macintosh.');
  const { head, all } = await peek(open(), 256);
  const unicode = unicodeOf(head);
  const line = await faultyLine(plainLines(unicodeText(all, unicode)));
  if (line === undefined) return { encoding: unicode, read: () => plainLines(unicodeText(open(), unicode)) };
  if (unicode !== 'UTF-8') throw unreadable(file, `It is not valid ${unicode}.`, 'Save it again.', { line });
  const inCodePage = (encoding: string): AsyncIterable<string> => plainLines(codePageText(open(), encoding));
  if (named !== undefined) {
    const wrong = await faultyLine(inCodePage(named), /\uFFFD/);
    if (wrong !== undefined) throw unreadable(file, `It is not valid ${named}.`, REMEDY, { line: wrong });
  } else if (await faultyLine(inCodePage('latin1'), OTHER_SCRIPT)) {
    throw unreadable(file, 'Its encoding is neither UTF-8 nor Windows-1252.', REMEDY, { line });
  } else if (await faultyLine(inCodePage('latin1'), UTF8_LETTER)) {
    throw unreadable(file, 'It mixes UTF-8 with another encoding.', 'Type the accented letters there again.', { line });
  }
  const encoding = named ?? DEFAULT_CODE_PAGE;
  return { encoding, read: () => inCodePage(encoding) };
}
