import { createReadStream, createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '#events';
import { codeOf, unreadable } from '../unreadable';

/** Bytes that can be read more than once. */
export interface InputFile {
  readonly name: string;
  /** Set when the bytes are a file on disk. */
  readonly path?: string;
  open(): Readable;
}

/** Small enough that each chunk's text is an ordinary short-lived string, not a large object with pages of its own. */
const CHUNK_BYTES = 98_304;

const FAULTS: Readonly<Record<string, readonly [message: string, remedy: string]>> = {
  ENOENT: ['There is no such file.', 'Check its name and folder.'],
  ENOTDIR: ['There is no such file.', 'Check its name and folder.'],
  EISDIR: ['It is a folder.', 'Name the files in it.'],
  EACCES: ['You may not read it.', 'Check its permissions.'],
};

async function* chunksOnDisk(path: string): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    const code = codeOf(error);
    if (code === '' || code === 'ABORT_ERR') throw error;
    throw unreadable(path, ...(FAULTS[code] ?? [`Reading it failed with ${code}.`, 'Check the file and its disk.']));
  }
}

export function fileInput(path: string): InputFile {
  return { name: path, path, open: () => Readable.from(chunksOnDisk(path), { objectMode: false }) };
}

export function bytesInput(name: string, bytes: Buffer): InputFile {
  function* chunks(): Generator<Buffer> {
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) yield bytes.subarray(start, start + CHUNK_BYTES);
  }
  return { name, open: () => Readable.from(chunks(), { objectMode: false }) };
}

/** Standard input or an upload, copied to a private temporary file until `dispose` is called. */
export async function spooledInput(name: string, stream: Readable): Promise<InputFile & { dispose(): void }> {
  const folder = mkdtempSync(join(tmpdir(), 'index-ledger-'));
  const dispose = (): void => rmSync(folder, { recursive: true, force: true });
  const path = join(folder, 'input');
  try {
    await pipeline(stream, createWriteStream(path));
  } catch (error) {
    dispose();
    if (codeOf(error) !== 'ENOSPC') throw error;
    throw new Refusal('storage', `There is no room for ${name} in ${tmpdir()}. Free some, or set TMPDIR.`);
  }
  return { ...fileInput(path), name, dispose };
}
