import { createHash } from 'node:crypto';
import { canonicalRecord, hashOf, type LedgerRecord } from './record';

/** Records whose source is not stored as it was hashed. */
export interface CutSource {
  readonly hashed: string;
  readonly first: number;
  last: number;
  records: number;
}

/** How SQLite gives back the three bytes that half a character was stored as. */
const LOST = '\ufffd'.repeat(3);

function* halves(from: number, to: number): Generator<string> {
  for (let unit = from; unit <= to; unit++) yield String.fromCharCode(unit);
}

/** One half anywhere, or one at each end of a piece cut from a longer text. */
function* sourcesBehind(stored: string): Generator<string> {
  const [start, middle, end, ...more] = stored.split(LOST);
  if (middle === undefined || more.length > 0) return;
  if (end === undefined) for (const half of halves(0xd800, 0xdfff)) yield start + half + middle;
  else
    for (const low of halves(0xdc00, 0xdfff))
      for (const high of halves(0xd800, 0xdbff)) yield start + low + middle + high + end;
}

function findSource(previousHash: string, record: LedgerRecord): string | undefined {
  const text = previousHash + canonicalRecord({ ...record, source: '' });
  const cut = text.lastIndexOf(',"source":""') + ',"source":'.length;
  const [start, rest] = [createHash('sha256').update(text.slice(0, cut)), text.slice(cut + '""'.length)];
  for (const source of sourcesBehind(record.source))
    if (
      start
        .copy()
        .update(JSON.stringify(source) + rest)
        .digest('hex') === record.hash
    )
      return source;
  return undefined;
}

/**
 * The first release hashed a source that held half a character, which SQLite then could not give back. The half is
 * found again by trying each, so the hash still proves every other byte of the record.
 */
export class CutSources {
  readonly found: CutSource[] = [];

  explain(previousHash: string, record: LedgerRecord): boolean {
    const { position, source, hash } = record;
    const known = this.found.find(
      ({ hashed }) =>
        hashed.replace(/\p{Cs}/gu, LOST) === source && hashOf(previousHash, { ...record, source: hashed }) === hash,
    );
    if (known) {
      known.last = position;
      known.records += 1;
      return true;
    }
    const hashed = findSource(previousHash, record);
    if (hashed !== undefined) this.found.push({ hashed, first: position, last: position, records: 1 });
    return hashed !== undefined;
  }
}
