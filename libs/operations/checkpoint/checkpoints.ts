import { Injectable } from '@nestjs/common';
import type { Head } from '#ledger';
import { type AsOf, Projector, startingPointAt } from '#projections';
import type { WithProgress } from '../progress';
import { saltKeyIn } from '../tree/catalog-tree';
import { LedgerTree } from '../tree/ledger-tree';
import { saltKeyOf, sealed } from '../tree/salts';
import { holdToHead, holdToTree, signCheckpoint, type SignedCheckpoint, signerOfCheckpoint } from './checkpoint';
import { CONSISTENCY_FORMAT, type ConsistencyProof, treesOf } from './consistency';
import { signingKeyOf } from './signatures';

export interface CheckpointRequest extends Pick<AsOf, 'knownAt'>, WithProgress {
  /** Ed25519, in PEM. */
  readonly privateKey: string;
}

export interface ConsistencyRequest extends WithProgress {
  /** In either order. */
  readonly checkpoints: readonly [SignedCheckpoint, SignedCheckpoint];
}

/** Signs heads with their Merkle roots, and shows that one such root follows from another. */
@Injectable()
export class Checkpoints {
  constructor(
    private readonly trees: LedgerTree,
    private readonly projector: Projector,
  ) {}

  async sign(head: Head, request: CheckpointRequest): Promise<SignedCheckpoint> {
    const { privateKey } = request;
    if (head.position === 0) return signCheckpoint(head, privateKey);
    const key = saltKeyOf(signingKeyOf(privateKey));
    const state = await this.projector.read(({ fold }) => startingPointAt(fold, head.position).digest);
    return this.trees.at(head, key, request, ({ tree: { size, root }, veil }) =>
      signCheckpoint(head, privateKey, { size, root, seal: sealed(key, veil) }, state),
    );
  }

  /** It takes the ledger, but not the private key. */
  async consistency(request: ConsistencyRequest): Promise<ConsistencyProof> {
    const [one, other] = request.checkpoints;
    [one, other].forEach((checkpoint) => signerOfCheckpoint(checkpoint, undefined));
    const [earlier, later] = one.position <= other.position ? [one, other] : [other, one];
    const [before, after] = treesOf(earlier, later);
    const key = await this.projector.read(({ fold: { catalog }, head }) => {
      [earlier, later].forEach((checkpoint) => holdToHead(checkpoint, head, catalog));
      return saltKeyIn(catalog, later.position, after.seal);
    });
    const path = await this.trees.at(later, key, request, ({ tree }) => {
      holdToTree(later.position, after, tree);
      return tree.consistencyPath(Math.min(before.size, tree.size));
    });
    await this.trees.at(earlier, key, request, ({ tree }) => holdToTree(earlier.position, before, tree));
    return { format: CONSISTENCY_FORMAT, version: 1, earlier, later, path };
  }
}
