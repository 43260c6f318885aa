import { createPublicKey } from 'node:crypto';
import {
  bytesInput,
  type ConsistencyProof,
  type EvidenceCheck,
  evidenceText,
  type IndexLedger,
  type ProveRequest,
  type ReconcileRequest,
  Refusal,
  verifyEvidence,
} from '#operations';
import { job } from '../background/job';

export interface Sent {
  readonly bytes: Uint8Array;
}

export interface Signing {
  readonly privateKey: string;
}

/** Only what this server's key signed gets as far as being calculated. */
async function checkEvidence(_: IndexLedger, { bytes, privateKey }: Sent & Signing): Promise<EvidenceCheck> {
  const publicKey = createPublicKey(privateKey).export({ type: 'spki', format: 'pem' }) as string;
  let document: unknown;
  try {
    document = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw new Refusal('invalid-input', 'That is not an evidence file: it is not JSON.');
  }
  return verifyEvidence(document, { publicKey }).catch((error: unknown) => {
    // It is the caller's file that fails, and not this ledger.
    throw error instanceof Refusal ? new Refusal('invalid-input', error.message) : error;
  });
}

/** The same position and key always give the same checkpoint, so those signed earlier need not be sent. */
async function consistency(
  ledger: IndexLedger,
  { privateKey, since, knownAt }: Signing & { readonly since: string; readonly knownAt?: string },
): Promise<ConsistencyProof> {
  const earlier = await ledger.checkpoint({ privateKey, knownAt: since });
  return ledger.consistency({ checkpoints: [earlier, await ledger.checkpoint({ privateKey, knownAt })] });
}

export const EVIDENCE_JOBS = {
  prove: job(async (ledger, request: ProveRequest) => evidenceText(await ledger.prove(request))),
  checkEvidence: job(checkEvidence),
  consistency: job(consistency),
  reconcile: job(
    (ledger, { name, bytes, ...request }: Omit<ReconcileRequest, 'file'> & Sent & { readonly name: string }) =>
      ledger.reconcile({
        ...request,
        file: bytesInput(name, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
      }),
  ),
};
