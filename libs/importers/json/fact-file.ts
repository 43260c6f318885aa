import { createHash } from 'node:crypto';
import type { FactLine, Problems, Refusal } from '#events';
import { gunzipped, isZip, peek, startsWith, tapped } from '../bytes/chunks';
import type { InputFile } from '../bytes/input-file';
import { InvalidText, plainLines, unicodeOf, unicodeText } from '../bytes/unicode';
import type { FactReading } from '../reading';
import { TABLE_KINDS } from '../tables/options';
import { unreadable } from '../unreadable';
import { LineSplitter, ValueSplitter } from './splitters';

const HEAD_BYTES = 4_096;

function notFacts(file: string): Refusal {
  const remedy = `If it is a table (CSV, xlsx or zip), say what it holds with --as ${TABLE_KINDS.join('|')}.`;
  return unreadable(file, 'It is not JSON Lines.', remedy, { line: 1 });
}

/** JSON Lines, or one JSON array of facts, packed with gzip or not. */
export function readFactFile(file: InputFile, onProgress?: (bytes: number) => void): FactReading {
  let sha256: string | undefined;

  async function* batches(problems: Problems): AsyncGenerator<readonly FactLine[]> {
    const hash = createHash('sha256');
    let bytes = 0;
    const given = tapped(file.open(), (chunk) => {
      hash.update(chunk);
      onProgress?.((bytes += chunk.length));
    });
    const { head, all } = await peek(gunzipped(file.name, given), HEAD_BYTES);
    const encoding = unicodeOf(head);
    const opening = new TextDecoder(encoding).decode(head.subarray(0, HEAD_BYTES)).trimStart();
    const isTable = isZip(head) || startsWith(head, 'd0cf11e0') || (opening !== '' && !/^\[|^\s*\{/m.test(opening));
    const isSpread = /^(\[|\{[ \t]*[\r\n]\s*")/.test(opening);
    const splitter = new (isSpread ? ValueSplitter : LineSplitter)(file.name, problems);
    try {
      for await (const text of plainLines(unicodeText(all, encoding))) {
        if (isTable) throw notFacts(file.name);
        const facts = splitter.take(text);
        if (facts.length > 0) yield facts;
        if (problems.full) return;
      }
    } catch (error) {
      if (!(error instanceof InvalidText)) throw error;
      if (isTable) throw notFacts(file.name);
      throw unreadable(file.name, `It is not valid ${encoding}.`, 'Save the file as UTF-8.', { line: splitter.line });
    }
    const last = splitter.end();
    if (last.length > 0) yield last;
    sha256 = hash.digest('hex');
  }

  return {
    name: file.name,
    batches,
    report: undefined,
    get sha256() {
      return sha256;
    },
  };
}
