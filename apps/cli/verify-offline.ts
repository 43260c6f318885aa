import { type ConsistencyCheck, type EvidenceCheck, fields, verifyConsistency, verifyEvidence } from '#operations';
import { readSmallFile } from './input-files';
import { type CommonFlags, show } from './ledger-command';
import { parsed, readCheckpoint, readEvidence } from './signed-files';
import { consistencyLines, evidenceLines } from './views/evidence';

interface Flags extends CommonFlags {
  readonly checkpoint?: string;
  readonly publicKey?: string;
}

const keyOf = ({ publicKey }: Flags): string | undefined =>
  publicKey === undefined ? undefined : readSmallFile(publicKey);

export async function checkEvidence(path: string, flags: Flags): Promise<void> {
  const checkpoint = flags.checkpoint === undefined ? undefined : readCheckpoint(flags.checkpoint);
  const check = await verifyEvidence(await readEvidence(path), { publicKey: keyOf(flags), checkpoint });
  const columns = fields<EvidenceCheck>(
    'time',
    'index',
    'level',
    'publishedLevel',
    'basis',
    'root',
    'keyFingerprint',
    'keyWasGiven',
  );
  await show(flags, check, { columns, rows: [check], text: () => evidenceLines(check) });
}

export async function checkConsistency(path: string, flags: Flags): Promise<void> {
  const proof = parsed(path, readSmallFile(path), 'a consistency proof', 'consistency');
  const check = verifyConsistency(proof, { publicKey: keyOf(flags) });
  const columns = fields<ConsistencyCheck>('earlierPosition', 'earlierRoot', 'root', 'keyFingerprint', 'keyWasGiven');
  await show(flags, check, { columns, rows: [check], text: () => consistencyLines(check) });
}
