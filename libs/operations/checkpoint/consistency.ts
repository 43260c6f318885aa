import { isObject, Refusal } from '#events';
import { type Digest, isConsistent, isDigest } from '../tree/merkle';
import { type CheckpointTree, type SignedCheckpoint, signerOfCheckpoint } from './checkpoint';
import type { Signer } from './signatures';

export const CONSISTENCY_FORMAT = 'index-ledger-consistency';

/** Shows that the ledger of the later checkpoint starts with the ledger of the earlier one. */
export interface ConsistencyProof {
  readonly format: string;
  readonly version: number;
  readonly earlier: SignedCheckpoint;
  readonly later: SignedCheckpoint;
  readonly path: readonly Digest[];
}

export interface ConsistencyCheck extends Signer {
  readonly earlierPosition: number;
  readonly earlierRoot: string;
  /** Of the later checkpoint. */
  readonly position: number;
  readonly root: string;
}

/** The trees of two checkpoints that can be compared, and who signed them. */
export function treesOf(
  earlier: SignedCheckpoint,
  later: SignedCheckpoint,
  publicKeyPem?: string,
): [earlier: CheckpointTree, later: CheckpointTree, Signer] {
  const [first, second] = [signerOfCheckpoint(earlier, publicKeyPem), signerOfCheckpoint(later, publicKeyPem)];
  const remedy = 'Hold the ledger to each with `verify --checkpoint` instead.';
  if (first.keyFingerprint !== second.keyFingerprint)
    throw new Refusal(
      'invalid-input',
      `The checkpoints are signed with two keys, and each key has its own tree. ${remedy}`,
    );
  if (earlier.tree && later.tree) return [earlier.tree, later.tree, first];
  const { position } = earlier.tree ? later : earlier;
  throw new Refusal(
    'invalid-input',
    `The checkpoint of position ${position} has no Merkle root. Sign it again with \`checkpoint --known-at ${position}\`. Or: ${remedy}`,
  );
}

/** Checks a proof that `consistency` wrote. It needs no ledger. */
export function verifyConsistency(proof: unknown, options: { readonly publicKey?: string } = {}): ConsistencyCheck {
  const { format, version, path } = isObject(proof) ? proof : ({} as Record<string, unknown>);
  if (format !== CONSISTENCY_FORMAT || version !== 1 || !Array.isArray(path) || !path.every(isDigest))
    throw new Refusal(
      'invalid-input',
      'That is not a consistency proof. Give a file that `index-ledger consistency` wrote.',
    );
  const { earlier, later } = proof as ConsistencyProof;
  const [before, after, signer] = treesOf(earlier, later, options.publicKey);
  const isOrdered = Math.sign(later.position - earlier.position) === Math.sign(after.size - before.size);
  if (!isOrdered || !isConsistent(before, after, path))
    throw new Refusal(
      'verification-failed',
      `The proof fails: it does not lead from the root of position ${earlier.position} to that of position ${later.position}. Ask for a new one. If none can be made, history was rewritten between the two.`,
    );
  return {
    earlierPosition: earlier.position,
    earlierRoot: before.root,
    position: later.position,
    root: after.root,
    ...signer,
  };
}
