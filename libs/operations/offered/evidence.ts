import type { Type } from '@nestjs/common';
import type { SignedCheckpoint } from '../checkpoint/checkpoint';
import { type CheckpointRequest, Checkpoints, type ConsistencyRequest } from '../checkpoint/checkpoints';
import type { ConsistencyProof } from '../checkpoint/consistency';
import type { Evidence } from '../evidence/format';
import { ProveLevel, type ProveRequest } from '../evidence/prove';
import { Reconcile, type ReconcileRequest } from '../reconcile/reconcile';
import type { Reconciliation } from '../reconcile/reconciliation';
import { LedgerTree } from '../tree/ledger-tree';
import { Desk } from './desk';

export const EVIDENCE_USE_CASES: Type[] = [LedgerTree, Checkpoints, ProveLevel, Reconcile];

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

  /** Signed evidence of one level, which `verifyEvidence` checks without the ledger. */
  prove(request: ProveRequest): Promise<Evidence> {
    return this.use(ProveLevel).run(request);
  }

  /** Compares an index with someone else's levels or weights, and stores nothing. */
  reconcile(request: ReconcileRequest): Promise<Reconciliation> {
    return this.use(Reconcile).run(request);
  }
}
