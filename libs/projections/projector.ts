import { Inject, Injectable } from '@nestjs/common';
import { auditTime, ignoreElements, map, merge, Observable, share, Subject, throttle } from 'rxjs';
import {
  EMPTY_HEAD,
  explainSqliteError,
  hashOf,
  type Head,
  headOf,
  lastPositionOf,
  type LedgerRecord,
  type LedgerStore,
  whenUnlocked,
} from '#ledger';
import { SharedCache } from './cache/shared-cache';
import { type Catalog, isDamage } from './catalog/catalog';
import { inBatches, indexRecords } from './catalog/indexer';
import { Fold } from './fold/fold';
import { cacheWarningOf, type LedgerWarning, replacementOf, type Rollback, rollbackOf } from './warnings';

export const LEDGER_STORE = Symbol('LedgerStore');
/** The file in which the catalog and the snapshots are kept; empty for a temporary one. */
export const CACHE_FILE = Symbol('CacheFile');

/** Under load some request catches up within this time anyway, and saves the watch a call to the store. */
const FOLLOW_AFTER_MS = 50;

export interface Current {
  readonly fold: Fold;
  readonly head: Head;
}

/** A catch-up, which serves every read that was asked for before it began. */
interface CatchUp {
  readonly number: number;
  readonly current: Promise<Current>;
}

/** Keeps the caches up with the ledger, whoever appends to it, and rebuilds them if they are damaged or foreign. */
@Injectable()
export class Projector {
  private readonly cache: SharedCache;
  private fold: Fold | undefined;
  private head: Head | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  private catchUps = 0;
  private latest: CatchUp | undefined;
  private rollbacksFound: readonly Rollback[] = [];
  private lastCacheWarning: string | undefined;
  private readonly advanced = new Subject<number>();
  private readonly warned = new Subject<LedgerWarning>();

  /** Each warning as it arises. While nobody subscribes, they are Node's process warnings. */
  readonly warnings$: Observable<LedgerWarning> = this.warned.asObservable();

  /** The position projected, each time that it moves. While subscribed to, it follows other writers too. */
  readonly positions$: Observable<number> = merge(
    this.advanced,
    new Observable<void>((subscriber) => this.store.watch(() => subscriber.next())).pipe(
      map(() => this.catchUps),
      auditTime(FOLLOW_AFTER_MS),
      // A failed read is not the end of the stream: the next append, or the next query, reads on from the same place.
      throttle((after) => this.warningOfFailure(this.inTurn(() => this.caughtUp(after))), { trailing: true }),
      ignoreElements(),
    ),
  ).pipe(share());

  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    @Inject(CACHE_FILE) readonly cacheFile: string,
  ) {
    this.cache = new SharedCache(store, cacheFile, (seen) => this.warn(replacementOf(seen, store)));
  }

  /** The last position projected. */
  get position(): number {
    return this.head?.position ?? 0;
  }

  /** The rollbacks that were not on record at that position. */
  get unrecorded(): readonly Rollback[] {
    return this.rollbacksFound;
  }

  /** The fold, with every commit that was stored before this call. */
  current(): Promise<Current> {
    return this.read((current) => current);
  }

  /** Runs a query, which must not wait for anything. */
  read<T>(query: (current: Current) => T): Promise<T> {
    const after = this.catchUps;
    const answer = (current: Current): T => current.fold.catalog.reading(() => query(current));
    const healed = async (error: unknown): Promise<T> => {
      if (!isDamage(error)) throw error;
      return answer(await this.catchUp({ afresh: true }));
    };
    return this.inTurn(() => this.caughtUp(after).then(answer).catch(healed));
  }

  /**
   * Takes in what this process has just stored, without reading it back if `records` has it. That is durable by now,
   * so a failure here is a warning and never an error.
   */
  takeIn(records: readonly LedgerRecord[] | undefined, then: (fold: Fold) => void): Promise<void> {
    const work = async (): Promise<void> => {
      const { fold } = (records && (await this.takeOwn(records))) ?? (await this.catchUp());
      this.wholly(() => fold.catalog.reading(() => then(fold)));
    };
    return this.warningOfFailure(this.inTurn(work));
  }

  /** Takes in a head that the store has sent unasked. It serves no `read`, since the ledger may have moved on. */
  takeInHeard(head: Head): Promise<void> {
    const work = async (): Promise<void> => {
      const fold = this.takenIn?.fold;
      if (fold && head.position > fold.position && (await this.index(fold, head, 'if it fits')))
        await this.advance(fold, head);
    };
    return this.warningOfFailure(this.inTurn(work));
  }

  /** Runs a query on what has been taken in, if anything has, and does not ask the store whether there is more. */
  readTakenIn<T>(query: (current: Current) => T): Promise<T | undefined> {
    return this.inTurn(async () => {
      const current = this.takenIn;
      return current?.fold.catalog.reading(() => query(current));
    });
  }

  /** Looks for a rollback. Unless there is one, it builds no cache. */
  async rollbacks(): Promise<readonly Rollback[]> {
    const mayHaveAny = await this.inTurn(async () => this.fold !== undefined || this.cache.suspectsRollback());
    return mayHaveAny ? this.read(() => this.rollbacksFound) : [];
  }

  rebuild(): Promise<Current> {
    return this.inTurn(() => this.catchUp({ afresh: true }));
  }

  /** Lets go of the cache and of all that was worked out from it. A later read opens it again. */
  close(): Promise<void> {
    return this.inTurn(async () => this.letGo());
  }

  private get takenIn(): Current | undefined {
    const { fold, head } = this;
    return fold && fold.position === head?.position && !this.cache.isReplaced ? { fold, head } : undefined;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work).catch((error: unknown) => {
      throw explainSqliteError(error, `The cache ${this.cacheFile}`);
    });
    this.turn = result.catch(() => undefined);
    return result;
  }

  private letGo(): void {
    this.fold?.catalog.close();
    this.fold = this.latest = undefined;
  }

  private caughtUp(after: number): Promise<Current> {
    return this.latest && this.latest.number > after ? this.latest.current : this.catchUp();
  }

  private catchUp({ afresh = false } = {}): Promise<Current> {
    const number = ++this.catchUps;
    const current = this.readOn(afresh);
    const offer = (): void => void (this.latest = { number, current });
    current.then(offer, offer);
    return current;
  }

  private async readOn(afresh: boolean): Promise<Current> {
    const head = await this.store.head();
    if (afresh || this.cache.isReplaced) this.letGo();
    if (this.fold && head.hash === this.head?.hash && head.position === this.fold.position)
      return { fold: this.fold, head };
    if (this.fold && (await this.index(this.fold, head, 'if it fits'))) return this.advance(this.fold, head);
    this.letGo();
    const fold = (this.fold = new Fold(await this.cache.open({ afresh })));
    await this.index(fold, head, 'anyway');
    this.cache.dropNeedless(fold.catalog);
    return this.advance(fold, head);
  }

  /** False if the ledger does not go on from what the cache has, so that the cache must be looked into again. */
  private async index({ catalog, position }: Fold, head: Head, when: 'if it fits' | 'anyway'): Promise<boolean> {
    const progress = catalog.progress();
    const indexed = progress ? lastPositionOf(progress) : 0;
    if (indexed >= head.position) return head.position >= position && catalog.headAt(head.position).hash === head.hash;
    let fits = when === 'anyway';
    for await (const batch of inBatches(this.store.readAfter(indexed, head))) {
      fits ||= batch[0] !== undefined && hashOf((progress ?? EMPTY_HEAD).hash, batch[0]) === batch[0].hash;
      if (!fits) break;
      await write(catalog, batch);
    }
    return fits;
  }

  private async takeOwn(records: readonly LedgerRecord[]): Promise<Current | undefined> {
    const [current, first, last] = [this.takenIn, records[0], records.at(-1)];
    if (!current || !first || !last) return undefined;
    const { fold } = current;
    // News of an append may come before its answer.
    if (fold.position >= last.position && fold.catalog.entry(last.position)?.hash === last.hash) return current;
    if (fold.position !== first.position - 1) return undefined;
    await write(fold.catalog, records);
    return this.advance(fold, headOf(last));
  }

  private async advance(fold: Fold, head: Head): Promise<Current> {
    this.wholly(() => fold.advanceTo(head.position));
    const known = this.rollbacksFound.map(({ seenHash }) => seenHash);
    const unrecorded = await this.cache.notes.unrecorded(fold.catalog, head.position);
    const hasMoved = head.position !== this.position;
    this.head = head;
    this.rollbacksFound = unrecorded.map((seen) => rollbackOf(seen, this.store));
    this.rollbacksFound.filter(({ seenHash }) => !known.includes(seenHash)).forEach((each) => this.warn(each));
    if (hasMoved) this.advanced.next(head.position);
    return { fold, head };
  }

  /** A change to the fold that fails may have got half-way, so that fold is not used again. */
  private wholly(change: () => void): void {
    try {
      change();
    } catch (error) {
      this.letGo();
      throw error;
    }
  }

  /** A failure that lasts is told once, and not at every write. */
  private async warningOfFailure(work: Promise<unknown>): Promise<void> {
    const warning = await work.then(() => undefined, cacheWarningOf);
    if (warning && warning.message !== this.lastCacheWarning) this.warn(warning);
    this.lastCacheWarning = warning?.message;
  }

  private warn(warning: LedgerWarning): void {
    if (this.warned.observed) this.warned.next(warning);
    else process.emitWarning(warning.message);
  }
}

function write(catalog: Catalog, records: readonly LedgerRecord[]): Promise<void> {
  return whenUnlocked(() => catalog.write(() => indexRecords(catalog, records)));
}
