import {
  createHash,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
  sign,
  verify,
} from 'node:crypto';
import { canonicalJson, Refusal } from '#events';

/** Ed25519, over the canonical JSON of all the other fields. */
export interface Signed {
  /** SPKI, in base64. */
  readonly publicKey: string;
  readonly signature: string;
}

export interface Signer {
  /** SHA-256 of the signing key's SPKI bytes. */
  readonly keyFingerprint: string;
  /** False if the key was not given apart from the file. */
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

export function signingKeyOf(pem: string): KeyObject {
  return ed25519(() => createPrivateKey(pem), 'The private key (PEM)');
}

export function signed<Content extends object>(content: Content, key: KeyObject): Content & Signed {
  const fields = { ...content, publicKey: spkiOf(createPublicKey(key)).toString('base64') };
  return { ...fields, signature: sign(null, Buffer.from(canonicalJson(fields)), key).toString('base64') };
}

/** Without a key, the one inside the document is taken on trust. `failure` words a signature that does not hold. */
export function signerOf(
  { signature, ...fields }: Signed,
  publicKeyPem: string | undefined,
  noun: string,
  failure: (expected: string, found: string) => Error,
): Signer {
  const own = ed25519(
    () => createPublicKey({ key: Buffer.from(fields.publicKey, 'base64'), format: 'der', type: 'spki' }),
    `The ${noun}'s key`,
  );
  const key = publicKeyPem === undefined ? own : ed25519(() => createPublicKey(publicKeyPem), 'The public key (PEM)');
  const bytes = Buffer.from(signature, 'base64');
  // Several texts decode to the same bytes, and only one of them was written.
  if (bytes.toString('base64') === signature && verify(null, Buffer.from(canonicalJson(fields)), key, bytes))
    return { keyFingerprint: fingerprintOf(key), keyWasGiven: publicKeyPem !== undefined };
  const found = key.equals(own) ? 'one that does not match its content' : `one by ${fingerprintOf(own)}`;
  throw failure(`a signature by ${fingerprintOf(key)}`, found);
}
