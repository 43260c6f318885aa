import {
  bytesInput,
  type Defined,
  type DefineRequest,
  firstNeedingApproval,
  fourEyesGuard,
  type Imported,
  type ImportRequest,
  type IndexLedger,
  Refusal,
} from '#operations';
import { checkMayState, type Sender } from '../access/roles';
import { checkCount, jsonOf } from '../http/json';
import { HTTP_LIMITS } from '../settings';

export interface Sent extends Omit<ImportRequest, 'files' | 'facts'> {
  readonly bytes: Uint8Array;
  readonly sender: Sender;
}

export interface Guarded {
  /** True only in a dry run, of facts that four eyes would refuse. */
  readonly needsApproval: boolean;
}

export interface Uploaded extends Imported, Guarded {
  /** For a dry run: the first facts that were read. */
  readonly sample: readonly unknown[];
}

const SAMPLE_SIZE = 50;

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Every import over HTTP goes through here. A dry run says what four eyes would refuse. */
async function underFourEyes<Answer>(
  { dryRun }: { readonly dryRun?: boolean },
  run: (guard: ImportRequest['guard']) => Promise<Answer>,
): Promise<Answer & Guarded> {
  let needsApproval = false;
  const note: ImportRequest['guard'] = (current, admitted) => {
    const facts = admitted.map(({ fact }) => fact);
    needsApproval = firstNeedingApproval(current, facts) !== undefined;
  };
  const answer = await run(dryRun ? note : fourEyesGuard);
  return { ...answer, needsApproval };
}

export function feed(ledger: IndexLedger, { bytes, sender, ...request }: Sent): Promise<Imported & Guarded> {
  const facts = jsonOf(bufferOf(bytes));
  if (!Array.isArray(facts)) throw new Refusal('usage', 'Send a JSON array of facts.');
  checkCount(facts, HTTP_LIMITS.factsPerBatch);
  checkMayState(facts, sender);
  return underFourEyes(request, (guard) => ledger.import({ ...request, facts, source: 'http', guard }));
}

export async function upload(
  ledger: IndexLedger,
  { name, bytes, sender, ...request }: Sent & { readonly name: string },
): Promise<Uploaded> {
  const sample: unknown[] = [];
  const onFacts = (facts: readonly unknown[]): void => {
    checkMayState(facts, sender);
    if (request.dryRun) sample.push(...facts.slice(0, SAMPLE_SIZE - sample.length));
  };
  const files = [bytesInput(name, bufferOf(bytes))];
  return { ...(await underFourEyes(request, (guard) => ledger.import({ ...request, files, onFacts, guard }))), sample };
}

export function define(ledger: IndexLedger, request: DefineRequest): Promise<Defined & Guarded> {
  return underFourEyes(request, (guard) => ledger.define({ ...request, guard }));
}
