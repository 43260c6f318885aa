import type { Type } from '@nestjs/common';
import type { SignedCheckpoint } from '../checkpoint/checkpoint';
import { type CheckpointRequest, Checkpoints, type ConsistencyRequest } from '../checkpoint/checkpoints';
import type { ConsistencyProof } from '../checkpoint/consistency';
import { LedgerTree } from '../tree/ledger-tree';
import { Desk } from './desk';

export const EVIDENCE_USE_CASES: Type[] = [LedgerTree, Checkpoints];

/** Checking figures against the outside, and proving them to it. */
export class Proving extends Desk {
  /** Signs the head, with the Merkle root of the records up to it. */
  async checkpoint(request: CheckpointRequest): Promise<SignedCheckpoint> {
    return this.use(Checkpoints).sign(await this.head(request), request);
  }

  /** A proof, which `verifyConsistency` checks without the ledger, that one checkpoint only adds to another. */
  consistency(request: ConsistencyRequest): Promise<ConsistencyProof> {
    return this.use(Checkpoints).consistency(request);
  }
}
