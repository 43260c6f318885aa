import type * as ledger from '#operations';

export interface EvidenceSchemas {
  Head: ledger.Head;
}
