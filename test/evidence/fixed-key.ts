import { createHash, createPrivateKey, createPublicKey } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/folders';

const PKCS8_START = Buffer.from('302e020100300506032b657004220420', 'hex');
export const SEED = createHash('sha256').update('a key for tests').digest();
const key = createPrivateKey({ key: Buffer.concat([PKCS8_START, SEED]), format: 'der', type: 'pkcs8' });

/** The pair that signed the files in test/fixtures/evidence-1. */
export const FIXED_KEYS = {
  privateKey: key.export({ type: 'pkcs8', format: 'pem' }) as string,
  publicKey: createPublicKey(key).export({ type: 'spki', format: 'pem' }) as string,
};

export function fixedKeyFile() {
  const file = join(scratchFolder(), 'signing.key');
  writeFileSync(file, FIXED_KEYS.privateKey, { mode: 0o600 });
  return file;
}

/** These files were written once, from the ledger in test/fixtures/format-1. They must never be made again. */
export const keptFile = (name: string) => join(__dirname, '../fixtures/evidence-1', name);
