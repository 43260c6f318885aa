import {
  createHash,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
  sign,
  verify,
} from 'node:crypto';
import { canonicalJson, isObject, Refusal } from '#events';
import { FORMAT_VERSION, type Head, VerificationFailure } from '#ledger';
import type { Catalog } from '#projections';

const FORMAT = 'index-ledger-checkpoint';

/** A head, signed with Ed25519 over the canonical JSON of all its other fields. */
export interface SignedCheckpoint extends Head {
  readonly format: string;
  readonly version: number;
  /** SPKI, in base64. */
  readonly publicKey: string;
  readonly signature: string;
}

export interface CheckpointCheck {
  readonly position: number;
  /** SHA-256 of the signing key's SPKI bytes. */
  readonly keyFingerprint: string;
  /** False if the key was not given apart from the checkpoint. */
  readonly keyWasGiven: boolean;
}

const spkiOf = (key: KeyObject): Buffer => key.export({ type: 'spki', format: 'der' });
const fingerprintOf = (key: KeyObject): string => createHash('sha256').update(spkiOf(key)).digest('hex');

function ed25519(read: () => KeyObject, what: string): KeyObject {
  try {
    const key = read();
    if (key.asymmetricKeyType === 'ed25519') return key;
  } catch {
    // The message below says more than the crypto library's.
  }
  throw new Refusal('invalid-input', `${what} is not an Ed25519 key in the expected form.`);
}

/** Both in PEM. */
export function generateCheckpointKeys(): { privateKey: string; publicKey: string } {
  return generateKeyPairSync('ed25519', {
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  });
}

export function signCheckpoint({ position, hash, recordedAt }: Head, privateKeyPem: string): SignedCheckpoint {
  const key = ed25519(() => createPrivateKey(privateKeyPem), 'The private key (PEM)');
  const signed = {
    format: FORMAT,
    version: FORMAT_VERSION,
    position,
    hash,
    recordedAt,
    publicKey: spkiOf(createPublicKey(key)).toString('base64'),
  };
  return { ...signed, signature: sign(null, Buffer.from(canonicalJson(signed)), key).toString('base64') };
}

/** A chain alone cannot show that it was cut short or written anew; an earlier signed head can. */
export function holdToCheckpoint(
  checkpoint: SignedCheckpoint,
  publicKeyPem: string | undefined,
  head: Head,
  catalog: Catalog,
): CheckpointCheck {
  if (
    !isObject(checkpoint) ||
    checkpoint.format !== FORMAT ||
    typeof checkpoint.signature !== 'string' ||
    !Number.isInteger(checkpoint.position)
  ) {
    throw new Refusal('invalid-input', 'That is not a checkpoint. Give a file that `index-ledger checkpoint` wrote.');
  }
  const { signature, ...signed } = checkpoint;
  const { position, hash } = signed;
  const own = ed25519(
    () => createPublicKey({ key: Buffer.from(signed.publicKey, 'base64'), format: 'der', type: 'spki' }),
    "The checkpoint's key",
  );
  const key = publicKeyPem === undefined ? own : ed25519(() => createPublicKey(publicKeyPem), 'The public key (PEM)');
  if (!verify(null, Buffer.from(canonicalJson(signed)), key, Buffer.from(signature, 'base64'))) {
    const found = key.equals(own) ? 'one that does not match its content' : `one by ${fingerprintOf(own)}`;
    throw new VerificationFailure(
      position,
      "the checkpoint's signature does not hold.",
      `a signature by ${fingerprintOf(key)}`,
      found,
      'checkpoint',
    );
  }
  if (head.position < position) {
    throw new VerificationFailure(
      head.position + 1,
      'the ledger is shorter than its checkpoint.',
      `events up to position ${position}`,
      `the end, at ${head.position}`,
      'checkpoint',
    );
  }
  const then = catalog.headAt(position);
  if (then.position !== position || then.hash !== hash)
    throw new VerificationFailure(
      position,
      'the ledger was rewritten at or before its checkpoint.',
      hash,
      then.hash,
      'checkpoint',
    );
  return { position, keyFingerprint: fingerprintOf(key), keyWasGiven: publicKeyPem !== undefined };
}
