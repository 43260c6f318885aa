import type { FactType, Role } from '#events';
import type * as ledger from '#operations';
import type { Alert } from './alerts/alerts';
import type { Guarded, Uploaded } from './background/feeding';
import type { EvidenceSchemas } from './evidence/schemas';
import type { ReportsSchemas } from './reports/schemas';
import type { Paged } from './http/lists';
import type { ProblemDocument } from './http/problem';
import type { VerificationRun } from './verification/verification-run';

interface Stored extends ledger.Answer {
  readonly id: string;
  /** True if this is the first answer to the same Idempotency-Key again. */
  readonly replayed?: true;
}

type ControlSettings = Pick<
  ledger.FactOf<'ControlsSet'>,
  'maxMovePercent' | 'staleAfterSeconds' | 'waitForCloses' | 'fourEyes'
>;

/** What every page of the console must be able to say. */
interface Attention extends ledger.Answer {
  /** By the ledger's clock. */
  readonly now: string;
  readonly isLive: boolean;
  readonly hasControls: boolean;
  readonly fourEyes: boolean;
  readonly hasCheckpoint: boolean;
  readonly verificationFailure: {
    readonly message: string;
    readonly finishedAt: string;
    readonly position?: number;
  } | null;
  readonly proposalsWaiting: number;
  /** Of those, the ones that the caller can approve. */
  readonly proposalsForYou: number;
  readonly alerts: readonly Alert[];
}

/** Every body and answer, by its name in the OpenAPI document. The build turns these types into JSON Schemas. */
export interface Schemas extends EvidenceSchemas, ReportsSchemas {
  Health: { readonly status: 'ok' };
  Caller: {
    readonly name: string | null;
    readonly roles: readonly Role[];
    readonly readOnly: boolean;
    readonly expiresAt: string | null;
  };
  Attention: Attention;
  Alerts: ledger.Answer & { readonly standing: readonly Alert[]; readonly recent: readonly Alert[] };
  Indices: ledger.Answer & {
    readonly rows: readonly Pick<
      ledger.IndexStatus,
      'index' | 'name' | 'level' | 'time' | 'status' | 'change' | 'changePercent'
    >[];
  };
  Status: ledger.Status;
  Level: ledger.Level;
  HistoryPage: ledger.History & Paged;
  Weights: ledger.Weights;
  Explained: ledger.Explained;
  DivisorPage: ledger.DivisorLog & Paged;
  DecisionPage: ledger.Decisions & Paged;
  ReviewReport: ledger.ReviewReport;
  Upcoming: ledger.Upcoming;
  InstrumentPage: ledger.Instruments & Paged;
  EventPage: ledger.Answer & Paged & { readonly rows: readonly ledger.EventView[] };
  Facts: ledger.Fact[];
  Imported: ledger.Imported;
  Fed: ledger.Imported & Guarded;
  Uploaded: Uploaded;
  ImportOptions: {
    readonly kinds: readonly string[];
    readonly options: readonly { readonly option: string; readonly value?: string; readonly help: string }[];
  };
  DefineBody: Pick<
    ledger.DefineRequest,
    'presets' | 'baseDate' | 'earliest' | 'baseValue' | 'calculated' | 'baseDivisor' | 'levels' | 'divisors' | 'shares'
  >;
  Defined: ledger.Defined & Guarded;
  CloseBody: Pick<ledger.CloseRequest, 'through' | 'allowNoPrices' | 'defer' | 'reason'>;
  Closed: ledger.Closed;
  ControlsAnswer: ledger.Answer & {
    readonly controls: ledger.Controls | null;
    readonly standard: ControlSettings;
    /** The types of fact that one key cannot store alone. */
    readonly needApproval: readonly FactType[];
  };
  ControlsBody: ControlSettings & { readonly standard?: boolean; readonly reason: string };
  DecisionBody: Pick<ledger.SubmitRequest, 'facts' | 'reason' | 'propose'>;
  DecisionPreview: ledger.DecisionPreview;
  Submitted: ledger.Submitted;
  CorrectionBody: Pick<ledger.ProposeRequest, 'treatment' | 'reason' | 'facts' | 'digest'>;
  Corrected: ledger.Corrected;
  CorrectionPage: ledger.Corrections & Paged;
  Notice: ledger.Notice;
  Proposed: Stored & { readonly digest: string };
  ProposalPage: ledger.Answer & Paged & { readonly rows: readonly ledger.Proposal[] };
  ProposalAnswer: ledger.Answer & ledger.Proposal;
  Approved: ledger.Corrected | ledger.DecisionApproval;
  WithdrawalBody: { readonly reason?: string };
  RejectionBody: { readonly reason: string };
  Rejected: Stored;
  VerificationRun: VerificationRun;
  SignedCheckpoint: ledger.SignedCheckpoint;
  ProblemDocument: ProblemDocument;
}
