import type {
  AsOf,
  CloseRequest,
  CorrectRequest,
  DiffQuery,
  DueClose,
  HistoryQuery,
  IndexLedger,
  ProposeFileRequest,
  ProposeRequest,
  SignedCheckpoint,
  SubmitRequest,
  UpcomingQuery,
} from '#operations';
import { EVIDENCE_JOBS } from '../evidence/jobs';
import { REPORTS_JOBS } from '../reports/jobs';
import { define, feed, upload } from './feeding';
import { job } from './job';

type Approval = Parameters<IndexLedger['proposals']['approve']>[0];

export interface VerifyOrder {
  /** With one, the result is recorded. */
  readonly actor?: string;
  readonly checkpoint?: SignedCheckpoint;
}

/** The work that can take long enough to hold up a mark, and so runs on another thread. */
export const JOBS = {
  feed: job(feed),
  upload: job(upload),
  define: job(define),
  verify: job((ledger, order: VerifyOrder, onProgress) =>
    order.actor === undefined
      ? ledger.verify({ ...order, onProgress })
      : ledger.verifications.record({ ...order, onProgress }),
  ),
  checkpoint: job((ledger, request: { readonly knownAt: number; readonly privateKey: string }) =>
    ledger.checkpoint(request),
  ),
  close: job((ledger, request: CloseRequest) => ledger.close(request)),
  closeAutomatically: job((ledger, close: DueClose) => ledger.closeAutomatically(close)),
  preview: job((ledger, request: CorrectRequest) => ledger.correct({ ...request, dryRun: true })),
  propose: job((ledger, request: ProposeRequest) => ledger.proposals.propose(request)),
  approve: job((ledger, request: Approval) => ledger.proposals.approve(request)),
  previewDecision: job((ledger, request: { readonly facts: readonly unknown[] }) => ledger.deciding.preview(request)),
  previewProposal: job((ledger, query: { readonly id: string }) => ledger.deciding.previewOf(query)),
  submitDecision: job((ledger, request: SubmitRequest) => ledger.deciding.submit(request)),
  proposeFile: job((ledger, request: ProposeFileRequest) => ledger.deciding.proposeFile(request)),
  approveDecision: job((ledger, request: Approval) => ledger.deciding.approve(request)),
  history: job((ledger, query: HistoryQuery) => ledger.history(query)),
  upcoming: job((ledger, query: UpcomingQuery) => ledger.upcoming(query)),
  diff: job((ledger, query: DiffQuery) => ledger.diff(query)),
  suspects: job(async (ledger, asOf: AsOf) => (await ledger.status(asOf)).suspects),
  ...EVIDENCE_JOBS,
  ...REPORTS_JOBS,
};

export type JobName = keyof typeof JOBS;
export type InputOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type ResultOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
