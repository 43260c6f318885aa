import { Inject, Injectable } from '@nestjs/common';
import { concatMap, ignoreElements, merge, Observable, share, Subject } from 'rxjs';
import { explainSqliteError, type Head, lastPositionOf, type LedgerStore, whenUnlocked } from '#ledger';
import { Catalog, isDamage, type RecordLookup } from './catalog/catalog';
import { inBatches, indexRecords } from './catalog/indexer';
import { Fold } from './fold/fold';

export const LEDGER_STORE = Symbol('LedgerStore');
/** The file in which the catalog and the snapshots are kept; empty for a temporary one. */
export const CACHE_FILE = Symbol('CacheFile');

export interface Current {
  readonly fold: Fold;
  readonly head: Head;
}

export function localLookup(store: LedgerStore): RecordLookup | undefined {
  return store.recordAt?.bind(store);
}

/** Keeps the caches up with the ledger, whoever appends to it, and rebuilds them if they are damaged or foreign. */
@Injectable()
export class Projector {
  private fold: Fold | undefined;
  private turn: Promise<unknown> = Promise.resolve();
  private readonly advanced = new Subject<number>();

  /** The position projected, each time that it moves. While subscribed to, it follows other writers too. */
  readonly positions$: Observable<number> = merge(
    this.advanced,
    new Observable<void>((subscriber) => this.store.watch(() => subscriber.next())).pipe(
      // A failed read is not the end of the stream: the next append, or the next query, reads on from the same place.
      concatMap(() =>
        this.current().then(
          () => undefined,
          () => undefined,
        ),
      ),
      ignoreElements(),
    ),
  ).pipe(share());

  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    @Inject(CACHE_FILE) readonly cacheFile: string,
  ) {}

  /** The last position projected. */
  get position(): number {
    return this.fold?.position ?? 0;
  }

  /** The fold, with every commit that was stored before this call. */
  current(): Promise<Current> {
    return this.read((current) => current);
  }

  /** Runs a query, which must not wait for anything. */
  read<T>(query: (current: Current) => T): Promise<T> {
    const attempt = async (): Promise<T> => {
      const current = await this.catchUp();
      return current.fold.catalog.reading(() => query(current));
    };
    const healed = async (error: unknown): Promise<T> => {
      if (!isDamage(error)) throw error;
      this.discard();
      return attempt();
    };
    return this.inTurn(() => attempt().catch(healed));
  }

  rebuild(): Promise<Current> {
    return this.inTurn(() => {
      this.discard();
      return this.catchUp();
    });
  }

  async close(): Promise<void> {
    await this.inTurn(async () => this.fold?.catalog.close());
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work).catch((error: unknown) => {
      throw explainSqliteError(error, `The cache ${this.cacheFile}`);
    });
    this.turn = result.catch(() => undefined);
    return result;
  }

  private discard(): void {
    this.fold?.catalog.close();
    this.fold = undefined;
    Catalog.discard(this.cacheFile);
  }

  private async catchUp(): Promise<Current> {
    const head = await this.store.head();
    const fold = (this.fold ??= new Fold(await this.openCatalog()));
    if (head.position > fold.position) {
      const { catalog } = fold;
      const progress = catalog.progress();
      for await (const batch of inBatches(this.store.readAfter(progress ? lastPositionOf(progress) : 0))) {
        await whenUnlocked(() => catalog.write(() => indexRecords(catalog, batch)));
      }
      fold.advanceTo(head.position);
      this.advanced.next(head.position);
    }
    return { fold, head };
  }

  /** A cache left by another ledger, or by this one before it was restored from a backup, is of no use. */
  private async openCatalog(): Promise<Catalog> {
    const local = localLookup(this.store);
    const catalog = Catalog.open(this.cacheFile, local);
    try {
      const progress = catalog.progress();
      if (progress === undefined) return catalog;
      for await (const record of this.store.readAfter(progress.position - 1)) {
        if (record.hash === progress.hash) return catalog;
        break;
      }
    } catch (error) {
      catalog.close();
      throw error;
    }
    catalog.close();
    return Catalog.discard(this.cacheFile) ? Catalog.open(this.cacheFile, local) : Catalog.temporary(local);
  }
}
