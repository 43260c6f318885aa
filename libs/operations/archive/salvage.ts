import { existsSync } from 'node:fs';
import { quoted, Refusal } from '#events';
import { explainSqliteError, type Finding, headOf, type Remains, remainsOf } from '#ledger';
import { CacheFiles, copiesIn, inspectCache } from '#projections';
import { cacheFileOf } from '../cache-file';
import type { WithProgress } from '../progress';
import { headerLine, recordLine } from './export-format';
import { Heap, type Piece, type Stretch } from './heap';

export interface SalvageOptions extends WithProgress {
  /** As for `openLedger`. */
  readonly cacheFolder?: string;
  /** The hash of one of `otherHistories`, to have that one and not the longest. */
  readonly head?: string;
}

export interface SalvagedStretch extends Stretch {
  /** The store, or a cache's file. */
  readonly source: string;
}

/** A ledger that was put back to an older copy and then written to has two histories. */
export interface OtherHistory extends SalvagedStretch {
  readonly hash: string;
}

export interface Salvaged {
  readonly position: number;
  readonly hash: string;
  /** Where each position of the export came from. */
  readonly taken: readonly SalvagedStretch[];
  /** What was found and not used, in sentences. */
  readonly passedOver: readonly string[];
  /** Positions that the ledger is known to have had, and that were found nowhere intact. */
  readonly missing: readonly Stretch[];
  /** Each is given from the first position at which it differs. */
  readonly otherHistories: readonly OtherHistory[];
}

const MOST_NOTES = 50;

/** How far a source says that the ledger got, and which ledger it means, if that is not plain. */
type Claim = Extract<Finding, { kind: 'head' }> & { readonly firstHash?: string };

function* findingsInCache(file: string): Generator<Finding | Claim> {
  const extent = inspectCache(file)?.extent;
  if (extent) yield { kind: 'head', ...extent };
  try {
    for (const record of copiesIn(file)) yield { kind: 'record', record };
  } catch (error) {
    yield { kind: 'passed-over', what: `${file} cannot be read to its end (${(error as Error).message}).` };
  }
}

/** The cache in use, then those that were set aside because the store no longer had what they hold. */
function cachesOf(file: string): Remains[] {
  return [file, ...new CacheFiles(file).kept()]
    .filter((each) => existsSync(each))
    .map((description) => ({ description, findings: findingsInCache(description) }));
}

function joined<T extends SalvagedStretch>(stretches: T[], next: T, isAlike: (last: T) => boolean = () => true): void {
  const last = stretches.at(-1);
  if (last?.to === next.from - 1 && last.source === next.source && isAlike(last))
    stretches[stretches.length - 1] = { ...last, to: next.to };
  else stretches.push(next);
}

const positions = ({ from, to }: Stretch): string => (from === to ? `Position ${from}` : `Positions ${from} to ${to}`);

class Search {
  private readonly notes: string[] = [];
  private readonly claims = new Map<string, Claim>();

  constructor(private readonly heap: Heap) {}

  async gather({ description, findings }: Remains, { onProgress }: WithProgress): Promise<void> {
    let done = 0;
    for await (const finding of findings) {
      if (finding.kind === 'passed-over') this.notes.push(finding.what);
      else if (finding.kind === 'head') this.claims.set(description, finding);
      else {
        this.heap.add(finding.record, description);
        onProgress?.({ stage: `Reading ${description}`, done: (done += finding.record.count) });
      }
    }
  }

  get passedOver(): string[] {
    const more = this.notes.length - MOST_NOTES;
    return [...this.notes.slice(0, MOST_NOTES), ...(more > 0 ? [`There are ${more} more of these.`] : [])];
  }

  account(end: Piece, ends: readonly Piece[]): Salvaged {
    const { heap } = this;
    const taken: SalvagedStretch[] = [];
    let firstHash: string | undefined;
    for (const { from, to, source, hash } of heap.chosen()) {
      firstHash ??= hash;
      joined(taken, { from, to, source });
    }
    const otherHistories = ends.flatMap((other) => {
      const from = heap.parting(other);
      return from === undefined ? [] : { from, to: other.to, source: other.source, hash: other.hash };
    });
    const claimed = [...this.claims.values()]
      .filter((claim) => (claim.firstHash ?? firstHash) === firstHash && !heap.holds(claim.position, claim.hash))
      .map(({ position }) => position);
    const missing = this.noteLeftovers(end.to, Math.max(0, ...claimed), otherHistories);
    return { position: end.to, hash: end.hash, taken, passedOver: this.passedOver, missing, otherHistories };
  }

  /** It gives the gaps between them, up to the last position that the ledger is known to have had. */
  private noteLeftovers(end: number, claimed: number, others: readonly OtherHistory[]): Stretch[] {
    const stretches: (SalvagedStretch & { isIntact: boolean })[] = [];
    const missing: Stretch[] = [];
    let covered = end;
    for (const { from, to, source, hash, isIntact } of this.heap.leftovers(end)) {
      if (this.heap.holds(to, hash) && isIntact && others.some((other) => to <= other.to)) continue;
      joined(stretches, { from, to, source, isIntact }, (last) => last.isIntact === isIntact);
      if (!isIntact) continue;
      if (from > covered + 1) missing.push({ from: covered + 1, to: from - 1 });
      covered = Math.max(covered, to);
    }
    for (const stretch of stretches) {
      const why = stretch.isIntact
        ? 'cut off by what is missing, from the history or from the end of a commit'
        : 'damaged, or not part of this chain';
      this.notes.push(`${positions(stretch)} in ${stretch.source}: ${why}.`);
    }
    return claimed > covered ? [...missing, { from: covered + 1, to: claimed }] : missing;
  }
}

function* linesOf(heap: Heap, end: Piece, { onProgress }: WithProgress): Generator<string> {
  yield headerLine(headOf(heap.record(end)));
  for (const piece of heap.chosen()) {
    yield recordLine(heap.record(piece));
    onProgress?.({ stage: 'Exporting', done: piece.to, total: end.to });
  }
}

/**
 * Finds the longest history whose chain holds, in a store that need not open and in this machine's caches of it, and
 * gives `write` the lines of an ordinary export. It changes neither.
 */
export async function salvage(
  address: string,
  write: (lines: Iterable<string>) => Promise<void>,
  options: SalvageOptions = {},
): Promise<Salvaged> {
  const store = await remainsOf(address);
  const cacheFile = cacheFileOf(address, store.description, options.cacheFolder);
  const heap = new Heap();
  let lines: Generator<string> | undefined;
  try {
    const search = new Search(heap);
    for (const remains of [store, ...cachesOf(cacheFile)]) await search.gather(remains, options);
    const ends = heap.trace();
    if (ends.length === 0) {
      const nothing = `Not even the first commit is whole in ${store.description} or in the cache ${cacheFile}, so nothing was written.`;
      const advice = "Try a backup, or another machine's cache of a ledger on EventStoreDB.";
      throw new Refusal('not-found', [`${nothing} ${advice}`, ...search.passedOver].join('\n  '));
    }
    const end = ends.find(({ hash }) => hash === (options.head ?? hash));
    if (end === undefined) {
      const found = ends.map(({ hash, to }) => `${hash}, at position ${to}`);
      throw new Refusal(
        'not-found',
        [`No history ends in ${quoted(options.head)}. These were found:`, ...found].join('\n  '),
      );
    }
    heap.choose(end);
    const salvaged = search.account(end, ends);
    await write((lines = linesOf(heap, end, options)));
    return salvaged;
  } catch (error) {
    throw explainSqliteError(error, 'The temporary file of the salvage');
  } finally {
    lines?.return(undefined);
    heap.close();
  }
}
