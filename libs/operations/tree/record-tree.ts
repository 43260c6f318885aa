import { canonicalJson } from '#events';
import type { LedgerRecord } from '#ledger';
import { itemsOf } from './items';
import { type Digest, leafHash, MerkleTree, type TreeHead } from './merkle';
import { SALT_LENGTH, type SaltKey, saltsOf, type Veil } from './salts';

export function itemLeaf(salt: string, item: string): Digest {
  return leafHash(salt + item);
}

/** A record's leaf in the ledger's tree. */
export function recordLeaf({ root, size }: TreeHead): Digest {
  return leafHash(canonicalJson({ root, size }));
}

/** One record as a tree of its salted items. */
export class RecordTree {
  readonly items: readonly string[];
  readonly tree: MerkleTree;
  private readonly salts: string;

  constructor(record: LedgerRecord, key: SaltKey, veil: Veil) {
    this.items = itemsOf(record);
    this.salts = saltsOf(key, veil, this.items.length);
    this.tree = MerkleTree.of(this.items.map((item, index) => itemLeaf(this.salt(index), item)));
  }

  get leaf(): Digest {
    return recordLeaf(this.tree);
  }

  salt(index: number): string {
    return this.salts.slice(index * SALT_LENGTH, (index + 1) * SALT_LENGTH);
  }
}
