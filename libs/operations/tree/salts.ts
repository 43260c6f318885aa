import { createHash, hash, type KeyObject } from 'node:crypto';
import type { LedgerRecord } from '#ledger';

/**
 * A second chain over the records, which unlike the first is never shown to anyone. To know one of its links takes
 * every record up to there. In hex.
 */
export type Veil = string;

/** Keeps salts from being guessed even where the whole ledger could be. In hex. */
export type SaltKey = string;

export const FIRST_VEIL: Veil = '0'.repeat(64);

/** A whole number of base64 groups, so that a record's salts are encoded in one go. */
const SALT_BYTES = 18;
export const SALT_LENGTH = 24;

export function veilAfter(veil: Veil, record: Pick<LedgerRecord, 'hash'>): Veil {
  return hash('sha256', `veil${veil}${record.hash}`);
}

export function saltKeyOf(signingKey: KeyObject): SaltKey {
  const seed = Buffer.from(signingKey.export({ format: 'jwk' }).d ?? '', 'base64url');
  return hash('sha256', `index-ledger-salt-key${seed.toString('hex')}`);
}

/** The salts of a record's items, one after the other, in base64. */
export function saltsOf(key: SaltKey, veil: Veil, count: number): string {
  return createHash('shake256', { outputLength: SALT_BYTES * count })
    .update(`salts${key}${veil}`)
    .digest('base64');
}

function masked(bytes: Buffer, veil: Veil): Buffer {
  const mask = hash('sha256', `seal${veil}`, 'buffer');
  return Buffer.from(mask.map((byte, place) => byte ^ (bytes[place] ?? 0)));
}

/** So that whoever holds the ledger, and nobody else, can work a checkpoint's root out again. */
export function sealed(key: SaltKey, veil: Veil): string {
  return masked(Buffer.from(key, 'hex'), veil).toString('base64');
}

export function unsealed(seal: string, veil: Veil): SaltKey {
  return masked(Buffer.from(seal, 'base64'), veil).toString('hex');
}
