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
export * from './offered/desk-exports';
export * from './offered/evidence-exports';
export * from './offered/reports-exports';
export * from './offered/safekeeping-exports';
export * from './offered/service-exports';
