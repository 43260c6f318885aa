// The package's public interface. Whatever is offered here must keep working: docs/library.md.
export {
  describeProblem,
  type Fact,
  type FactOf,
  type LateFacts,
  type LeftOutReason,
  type LeftOutRow,
  type Problem,
  Refusal,
  type RefusalCode,
  type RulesVersion,
  type Treatment,
  type Wound,
} from '#events';
export { bytesInput, fileInput, type InputFile, type TableOptions, type TableReport } from '#importers';
export { type Head, VerificationFailure } from '#ledger';
export type { Explanation } from '#methodology';
export type {
  Answer,
  AsOf,
  CorrectionRow,
  Corrections,
  Decision,
  Decisions,
  Diff,
  DiffQuery,
  DivisorLog,
  DivisorStep,
  Effects,
  Events,
  EventsQuery,
  EventView,
  Explained,
  FactChange,
  History,
  HistoryQuery,
  IndexAt,
  IndexEffect,
  IndexPeriod,
  IndexStatus,
  Instruments,
  LedgerWarning,
  Level,
  LevelRow,
  MarkChange,
  Notice,
  ReviewQuery,
  ReviewReport,
  ReviewRow,
  Rollback,
  Status,
  Upcoming,
  UpcomingKind,
  UpcomingQuery,
  UpcomingRow,
  WeightRow,
  Weights,
  WeightsQuery,
} from '#projections';
export { Clock } from './clock';
export type { Corrected, CorrectRequest } from './correct/correct-facts';
export type { Imported, ImportRequest } from './import/import-facts';
export type { IndexLedger } from './index-ledger';
export { openLedger, type OpenOptions } from './open-ledger';
export type { Progress } from './progress';
export type { Upgraded, UpgradeRequest } from './upgrade/upgrade-rules';
export type { Scope, Verification, VerifyOptions } from './verify/verification';
export type { WriteOptions } from './writing/writer';
export type { Closed, CloseRequest } from './close/close-days';
export type { Defined, DefineRequest } from './define/define-presets';
export type { AcceptRequest, ControlsRequest } from './controls/set-controls';
export type { PublishOptions } from './live/publisher';
export type { LiveReport, MissedCause } from './live/reports';
export type {
  AwaitedClose,
  CarriedInput,
  ControlsChange,
  ControlsHistory,
  FeedHealth,
  Lack,
  MissingInput,
  SuspectPrice,
} from '#projections';
export { type Controls, STANDARD_CONTROLS } from '#methodology';
export type { DueClose } from './live/automatic-close';
export { signCheckpoint, type SignedCheckpoint } from './checkpoint/checkpoint';
export type { CheckpointRequest, ConsistencyRequest } from './checkpoint/checkpoints';
export { type ConsistencyCheck, type ConsistencyProof, verifyConsistency } from './checkpoint/consistency';
export { generateCheckpointKeys } from './checkpoint/signatures';
export { type Evidence, LARGEST_EVIDENCE_BYTES } from './evidence/format';
export type { ProveRequest } from './evidence/prove';
export { evidenceText } from './evidence/text';
export { type EvidenceCheck, type EvidenceOptions, verifyEvidence } from './evidence/verify-evidence';
export { reconciliationColumns } from './reconcile/columns';
export { RECONCILE_OPTIONS, type ReconcileRequest } from './reconcile/reconcile';
export type { ComparedRow, GapChange, Happening, Reconciliation } from './reconcile/reconciliation';
export type {
  Attribution,
  AttributionQuery,
  AttributionRow,
  BookedPoints,
  Booking,
  IndexChange,
  TermRow,
} from '#projections';
export { reportHtml } from './report/page/page';
export { type PeriodReport, reportCsv, type ReportQuery, reportTable } from './report/period-report';
export type { ReportCellKind, ReportColumn, ReportRow, ReportTable } from './report/table';
export type { Leftovers, StagedStream } from '#ledger';
export { verifyExport } from './archive/archive';
export { salvage, type Salvaged, type SalvagedStretch, type SalvageOptions } from './archive/salvage';
export type {
  DecisionApproval,
  DecisionPreview,
  ProposeFileRequest,
  SubmitRequest,
  Submitted,
} from './approval/deciding';
export { firstNeedingApproval, fourEyesGuard, TYPES_NEEDING_APPROVAL } from './approval/four-eyes-control';
export type { Proposal, ProposalStatus } from './approval/proposal-view';
export type { ProposeRequest } from './approval/proposals';
export type { ApiKey, IssuedKey } from './keys/api-keys';
export type { Standing } from './oversight/standing';
export type { RecordedVerification } from './verify/recorded-verifications';
