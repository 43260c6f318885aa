import type * as ledger from '#operations';

export interface EvidenceSchemas {
  Head: ledger.Head;
  Reconciliation: ledger.Reconciliation;
  Evidence: ledger.Evidence;
  EvidenceCheck: ledger.EvidenceCheck;
  ConsistencyProof: ledger.ConsistencyProof;
}
