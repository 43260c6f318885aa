import { isObject, Refusal } from '#events';
import { FORMAT_VERSION, type Head, VerificationFailure } from '#ledger';
import type { Catalog } from '#projections';
import { saltKeyIn, treeIn } from '../tree/catalog-tree';
import { isDigest, type TreeHead } from '../tree/merkle';
import { isCount, isShallow } from './documents';
import { type Signed, signed, type Signer, signerOf, signingKeyOf } from './signatures';

const FORMAT = 'index-ledger-checkpoint';

export interface CheckpointTree extends TreeHead {
  /** The key of the salts, in a form that only the ledger's records open. */
  readonly seal: string;
}

/** A head, signed with Ed25519 over the canonical JSON of all its other fields. */
export interface SignedCheckpoint extends Head, Signed {
  readonly format: string;
  readonly version: number;
  /** The Merkle tree of the records. The first release signed none, and an empty ledger has none. */
  readonly tree?: CheckpointTree;
  /** The digest of the state that `verify --since` starts from. */
  readonly state?: string;
}

export interface CheckpointCheck extends Signer {
  readonly position: number;
  /** The checkpoint's Merkle root, if it has one. It was worked out again from the records. */
  readonly root?: string;
}

/** Signs a head. `IndexLedger.checkpoint` also works out the tree, which a head alone does not give. */
export function signCheckpoint(
  { position, hash, recordedAt }: Head,
  privateKeyPem: string,
  tree?: CheckpointTree,
  state?: string,
): SignedCheckpoint {
  const content = {
    format: FORMAT,
    version: FORMAT_VERSION,
    position,
    hash,
    recordedAt,
    ...(tree && { tree }),
    ...(state && { state }),
  };
  return signed(content, signingKeyOf(privateKeyPem));
}

function isCheckpoint(value: unknown): boolean {
  if (!isObject(value) || !isShallow(value)) return false;
  const { format, signature, position, tree } = value;
  const hasTree = isObject(tree) && isCount(tree['size']) && isDigest(tree['root']) && isDigest(tree['seal']);
  return format === FORMAT && typeof signature === 'string' && isCount(position) && (tree === undefined || hasTree);
}

/** Checks a checkpoint's form and signature, which needs no ledger. */
export function signerOfCheckpoint(checkpoint: SignedCheckpoint, publicKeyPem: string | undefined): Signer {
  if (!isCheckpoint(checkpoint))
    throw new Refusal('invalid-input', 'That is not a checkpoint. Give a file that `index-ledger checkpoint` wrote.');
  const what = "the checkpoint's signature does not hold.";
  return signerOf(
    checkpoint,
    publicKeyPem,
    'checkpoint',
    (expected, found) => new VerificationFailure(checkpoint.position, what, expected, found, 'checkpoint'),
  );
}

/** A chain alone cannot show that it was cut short or written anew; an earlier signed head can. */
export function holdToHead({ position, hash }: SignedCheckpoint, head: Head, catalog: Catalog): void {
  if (head.position < position) {
    throw new VerificationFailure(
      head.position + 1,
      'the ledger is shorter than its checkpoint.',
      `events up to position ${position}`,
      `the end, at ${head.position}`,
      'checkpoint',
    );
  }
  const then = catalog.headAt(position);
  if (then.position !== position || then.hash !== hash)
    throw new VerificationFailure(
      position,
      'the ledger was rewritten at or before its checkpoint.',
      hash,
      then.hash,
      'checkpoint',
    );
}

export function holdToTree(position: number, signedTree: TreeHead, { size, root }: TreeHead): void {
  if (size === signedTree.size && root === signedTree.root) return;
  throw new VerificationFailure(
    position,
    "the checkpoint's Merkle root is not that of the ledger.",
    `${root}, over ${size} records`,
    `${signedTree.root}, over ${signedTree.size} records`,
    'checkpoint',
    'The key signed a root that these records do not give. Trust no evidence under that root, and ask its holder why.',
  );
}

/** Holds a ledger to a checkpoint's signature, head and root. */
export function holdToCheckpoint(
  checkpoint: SignedCheckpoint,
  publicKeyPem: string | undefined,
  head: Head,
  catalog: Catalog,
): CheckpointCheck {
  const signer = signerOfCheckpoint(checkpoint, publicKeyPem);
  const { position, tree } = checkpoint;
  holdToHead(checkpoint, head, catalog);
  if (tree === undefined || position === 0) return { position, ...signer };
  holdToTree(position, tree, treeIn(catalog, position, saltKeyIn(catalog, position, tree.seal)));
  return { position, ...signer, root: tree.root };
}
