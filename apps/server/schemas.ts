import type { Role } from '#events';
import type * as ledger from '#operations';
import type { Uploaded } from './background/jobs';
import type { EvidenceSchemas } from './evidence/schemas';
import type { ReportsSchemas } from './reports/schemas';
import type { Paged } from './http/lists';
import type { ProblemDocument } from './http/problem';
import type { VerificationRun } from './verifications';

interface Stored extends ledger.Answer {
  readonly id: string;
  /** True if this is the first answer to the same Idempotency-Key again. */
  readonly replayed?: true;
}

/** Every body and answer, by its name in the OpenAPI document. The build turns these types into JSON Schemas. */
export interface Schemas extends EvidenceSchemas, ReportsSchemas {
  Health: { readonly status: 'ok' };
  Caller: { readonly name: string | null; readonly roles: readonly Role[]; readonly readOnly: boolean };
  Status: ledger.Status;
  Level: ledger.Level;
  HistoryPage: ledger.History & Paged;
  Weights: ledger.Weights;
  Explained: ledger.Explained;
  DivisorPage: ledger.DivisorLog & Paged;
  DecisionPage: ledger.Decisions & Paged;
  ReviewReport: ledger.ReviewReport;
  InstrumentPage: ledger.Instruments & Paged;
  EventPage: ledger.Answer & Paged & { readonly rows: readonly ledger.EventView[] };
  Facts: ledger.Fact[];
  Imported: ledger.Imported;
  Uploaded: Uploaded;
  ImportOptions: {
    readonly kinds: readonly string[];
    readonly options: readonly { readonly option: string; readonly value?: string; readonly help: string }[];
  };
  DefineBody: Pick<ledger.DefineRequest, 'presets' | 'baseDate' | 'baseValue' | 'calculated'>;
  Defined: ledger.Defined;
  CloseBody: Pick<ledger.CloseRequest, 'through' | 'allowNoPrices'>;
  Closed: ledger.Closed;
  CorrectionBody: Pick<ledger.ProposeRequest, 'treatment' | 'reason' | 'facts' | 'digest'>;
  Corrected: ledger.Corrected;
  CorrectionPage: ledger.Corrections & Paged;
  Notice: ledger.Notice;
  Proposed: Stored & { readonly digest: string };
  ProposalPage: ledger.Answer & Paged & { readonly rows: readonly ledger.Proposal[] };
  RejectionBody: { readonly reason: string };
  Rejected: Stored;
  VerificationRun: VerificationRun;
  ProblemDocument: ProblemDocument;
}
