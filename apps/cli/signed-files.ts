import { existsSync } from 'node:fs';
import { generateCheckpointKeys, LARGEST_EVIDENCE_BYTES, Refusal, type SignedCheckpoint } from '#operations';
import { readSmallFile, withInputs, writeNewFile } from './input-files';
import type { Flag } from './ledger-command';
import { warn } from './terminal';

export const SIGNING_KEY: Flag = [
  '--key <file>',
  'the private key, in PEM; it is made, with <file>.pub, if missing',
  'required',
];

export function signingKeyIn(path: string): string {
  if (existsSync(path)) return readSmallFile(path);
  const { privateKey, publicKey } = generateCheckpointKeys();
  writeNewFile(`${path}.pub`, publicKey);
  writeNewFile(path, privateKey, 0o600);
  warn([
    `Made a new signing key in ${path}. Keep it from whoever can write the ledger, and give ${path}.pub to the auditors.`,
  ]);
  return privateKey;
}

/** `command` is the one that writes such a file. */
export function parsed(path: string, text: string, noun: string, command: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    throw new Refusal('invalid-input', `${path} is not ${noun}. Give a file that \`index-ledger ${command}\` wrote.`);
  }
}

export function readCheckpoint(path: string): SignedCheckpoint {
  return parsed(path, readSmallFile(path), 'a checkpoint', 'checkpoint') as SignedCheckpoint;
}

export function readEvidence(path: string): Promise<unknown> {
  return withInputs([path], async (files) => {
    const chunks: Buffer[] = [];
    let size = 0;
    for (const file of files)
      for await (const chunk of file.open() as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > LARGEST_EVIDENCE_BYTES)
          throw new Refusal('too-large', `${path} is too large to be evidence: the limit is 64 MiB.`);
        chunks.push(chunk);
      }
    return parsed(path, Buffer.concat(chunks).toString(), 'an evidence file', 'prove');
  });
}

/** Refuses before the work is done, rather than after. */
export function checkNew(path: string): void {
  if (path !== '-' && existsSync(path)) throw new Refusal('conflict', `${path} exists already. Name a new file.`);
}
