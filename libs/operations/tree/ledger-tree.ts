import { Inject, Injectable } from '@nestjs/common';
import { present, Refusal } from '#events';
import { ChainCheck, explainSqliteError, type Head, type LedgerRecord, type LedgerStore, sqliteCode } from '#ledger';
import { inBatches, LEDGER_STORE, Projector } from '#projections';
import type { WithProgress } from '../progress';
import { type Digest, Frontier, isConsistent, MerkleTree, rootFromPath } from './merkle';
import { RecordTree } from './record-tree';
import { FIRST_VEIL, type SaltKey, type Veil, veilAfter } from './salts';
import { dropTreeCache, type Growth, type Tip, TreeCache, treeFileOf, UnfitCache } from './tree-cache';

/** A record, and where it is in the ledger's tree. */
export interface PlacedRecord {
  readonly record: RecordTree;
  readonly index: number;
  readonly path: readonly Digest[];
}

/** The ledger's tree as it was at one head. */
export class TreeAtHead {
  readonly tree: MerkleTree;
  readonly veil: Veil;

  constructor(
    private readonly cache: TreeCache,
    private readonly key: SaltKey,
    tip: Tip,
    last: LedgerRecord,
  ) {
    const { index, veil } = cache.leafAt(last.position);
    this.tree = new MerkleTree(cache.nodeAt, index + 1);
    this.veil = veil;
    if (!isConsistent(this.tree, tip, new MerkleTree(cache.nodeAt, tip.size).consistencyPath(index + 1)))
      throw new UnfitCache();
    this.place(last);
  }

  place(stored: LedgerRecord): PlacedRecord {
    const { tree } = this;
    const { index, veil } = this.cache.leafAt(stored.position);
    const [record, path] = [new RecordTree(stored, this.key, veil), tree.inclusionPath(index)];
    if (rootFromPath(record.leaf, index, tree.size, path) !== tree.root) throw new UnfitCache();
    return { record, index, path };
  }
}

/** Grows the Merkle tree over the records when it is asked for, from where it last stopped. */
@Injectable()
export class LedgerTree {
  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    private readonly projector: Projector,
  ) {}

  /** `use` may be called again, with a tree made afresh, if the cache turns out not to fit. */
  async at<T>(head: Head, key: SaltKey, progress: WithProgress, use: (tree: TreeAtHead) => T): Promise<T> {
    const { cacheFile } = this.projector;
    const last = await this.projector.read(({ fold }) => fold.catalog.record(head.position));
    // Where the shared cache cannot be kept even afresh, a temporary one serves.
    for (const file of [treeFileOf(cacheFile), treeFileOf(cacheFile), '']) {
      let cache: TreeCache | undefined;
      try {
        cache = new TreeCache(file, key);
        return use(new TreeAtHead(cache, key, await this.grow(cache, key, head, progress), last));
      } catch (error) {
        const cannotOpen = cache === undefined && file !== '';
        if (!(error instanceof UnfitCache || cannotOpen || (file !== '' && sqliteCode(error))))
          throw explainSqliteError(error, 'The temporary file of the tree');
        dropTreeCache(cacheFile);
      } finally {
        cache?.close();
      }
    }
    throw new Refusal(
      'verification-failed',
      'The cache does not hold the records that the store does. Run `index-ledger verify`.',
    );
  }

  private async grow(cache: TreeCache, key: SaltKey, head: Head, { onProgress }: WithProgress): Promise<Tip> {
    let tip = cache.tip();
    if (tip) {
      const { position, hash } = tip.head;
      const stored = await this.projector.read(({ fold }) => fold.catalog.headAt(position));
      if (stored.hash !== hash) throw new UnfitCache();
      if (position >= head.position) return tip;
    }
    const [chain, frontier] = [new ChainCheck(), new Frontier(tip?.size, cache.nodeAt)];
    chain.head = tip?.head ?? chain.head;
    let veil = tip?.veil ?? FIRST_VEIL;
    for await (const batch of inBatches(this.store.readAfter(chain.head.position, head))) {
      const growth: Growth = { leaves: [], nodes: [] };
      for (const record of batch.filter(({ position }) => position <= head.position)) {
        chain.accept(record);
        veil = veilAfter(veil, record);
        growth.leaves.push({ position: record.position, index: frontier.size, veil });
        frontier.add(new RecordTree(record, key, veil).leaf, (...node) => growth.nodes.push(node));
        if (record.endsCommit) growth.tip = tip = { size: frontier.size, root: frontier.root, head: chain.head, veil };
      }
      await cache.add(growth);
      onProgress?.({ stage: 'Growing the Merkle tree', done: chain.head.position, total: head.position });
      if (chain.head.position >= head.position) break;
    }
    chain.finish();
    return present(tip);
  }
}
