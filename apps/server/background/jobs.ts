import {
  bytesInput,
  type CloseRequest,
  type CorrectRequest,
  type DiffQuery,
  type HistoryQuery,
  type Imported,
  type ImportRequest,
  type IndexLedger,
  type ProposeRequest,
  Refusal,
} from '#operations';
import { EVIDENCE_JOBS } from '../evidence/jobs';
import { REPORTS_JOBS } from '../reports/jobs';
import { checkCount, jsonOf } from '../http/json';
import { HTTP_LIMITS } from '../settings';
import { checkMayState } from './decisions-of-the-compiler';
import { job } from './job';

interface Sent extends Omit<ImportRequest, 'files' | 'facts'> {
  readonly bytes: Uint8Array;
  readonly isOperator: boolean;
}

export interface Uploaded extends Imported {
  /** For a dry run: the first facts that were read. */
  readonly sample: readonly unknown[];
}

const SAMPLE_SIZE = 50;

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function feed(ledger: IndexLedger, { bytes, isOperator, ...request }: Sent): Promise<Imported> {
  const facts = jsonOf(bufferOf(bytes));
  if (!Array.isArray(facts)) throw new Refusal('usage', 'Send a JSON array of facts.');
  checkCount(facts, HTTP_LIMITS.factsPerBatch);
  checkMayState(facts, isOperator);
  return ledger.import({ ...request, facts, source: 'http' });
}

async function upload(
  ledger: IndexLedger,
  { name, bytes, isOperator, ...request }: Sent & { readonly name: string },
): Promise<Uploaded> {
  const sample: unknown[] = [];
  const onFacts = (facts: readonly unknown[]): void => {
    checkMayState(facts, isOperator);
    if (request.dryRun) sample.push(...facts.slice(0, SAMPLE_SIZE - sample.length));
  };
  const file = bytesInput(name, bufferOf(bytes));
  return { ...(await ledger.import({ ...request, files: [file], onFacts })), sample };
}

/** The work that can take long enough to hold up a mark, and so runs on another thread. */
export const JOBS = {
  feed: job(feed),
  upload: job(upload),
  verify: job((ledger, _: null, onProgress) => ledger.verify({ onProgress })),
  close: job((ledger, request: CloseRequest) => ledger.close(request)),
  preview: job((ledger, request: CorrectRequest) => ledger.correct({ ...request, dryRun: true })),
  propose: job((ledger, request: ProposeRequest) => ledger.proposals.propose(request)),
  approve: job((ledger, request: Parameters<IndexLedger['proposals']['approve']>[0]) =>
    ledger.proposals.approve(request),
  ),
  history: job((ledger, query: HistoryQuery) => ledger.history(query)),
  diff: job((ledger, query: DiffQuery) => ledger.diff(query)),
  ...EVIDENCE_JOBS,
  ...REPORTS_JOBS,
};

export type JobName = keyof typeof JOBS;
export type InputOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type ResultOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
