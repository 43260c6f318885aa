import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';

// The pages of a database and of its write-ahead log, read without SQLite, which stops at the first damage and writes
// to the files that it opens. The sizes and offsets are those of SQLite's documented file format.

const LOG_HEADER = { bytes: 32, salt: 16 };
const FRAME_HEADER = { bytes: 24, page: 0, endsCommit: 4, salt: 8 };
const SALT_BYTES = 8;

/** A file that need not exist, and may end anywhere. */
export class RawFile {
  readonly size: number;
  private readonly descriptor: number | undefined;

  constructor(path: string) {
    this.descriptor = existsSync(path) ? openSync(path, 'r') : undefined;
    this.size = this.descriptor === undefined ? 0 : fstatSync(this.descriptor).size;
  }

  /** What lies past the end, or on a part of the disk that cannot be read, comes as zeros. */
  read(offset: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    try {
      if (this.descriptor !== undefined) readSync(this.descriptor, bytes, 0, length, offset);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EIO') throw error;
    }
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}

export interface Page {
  readonly bytes: Buffer;
  /** Where the pages that this one points to are to be found. */
  readonly pageAt: (number: number) => Buffer;
}

interface Frame {
  readonly page: number;
  readonly offset: number;
}

/** Checksums are not looked at, so that one bad frame does not cost those after it. The hash chain is the check. */
function committedFrames(log: RawFile, pageSize: number): Frame[] {
  const salts = [LOG_HEADER.salt, LOG_HEADER.bytes + FRAME_HEADER.salt].map((at) => log.read(at, SALT_BYTES));
  const frames: Frame[] = [];
  let committed = 0;
  const step = FRAME_HEADER.bytes + pageSize;
  for (let offset = LOG_HEADER.bytes; offset + step <= log.size; offset += step) {
    const header = log.read(offset, FRAME_HEADER.bytes);
    const salt = header.subarray(FRAME_HEADER.salt, FRAME_HEADER.salt + SALT_BYTES);
    // Frames of an earlier round of the log are in the database already, or were never committed.
    if (!salts.some((each) => each.equals(salt))) continue;
    frames.push({ page: header.readUInt32BE(FRAME_HEADER.page), offset: offset + FRAME_HEADER.bytes });
    if (header.readUInt32BE(FRAME_HEADER.endsCommit) !== 0) committed = frames.length;
  }
  return frames.slice(0, committed);
}

/** Every committed version of every page but the first, which holds the schema. */
export function* pagesOf(database: RawFile, log: RawFile, pageSize: number): Generator<Page> {
  const inDatabase = (number: number): Buffer => database.read((number - 1) * pageSize, pageSize);
  for (let number = 2; (number - 1) * pageSize < database.size; number += 1)
    yield { bytes: inDatabase(number), pageAt: inDatabase };
  const frames = committedFrames(log, pageSize);
  const latest = new Map(frames.map(({ page, offset }) => [page, offset]));
  const inLog = (number: number): Buffer => {
    const offset = latest.get(number);
    return offset === undefined ? inDatabase(number) : log.read(offset, pageSize);
  };
  for (const { page, offset } of frames) if (page !== 1) yield { bytes: log.read(offset, pageSize), pageAt: inLog };
}
