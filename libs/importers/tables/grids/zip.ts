import { crc32 } from 'node:zlib';
import { type Entry, fromBufferPromise } from 'yauzl';
import { Refusal } from '#events';
import { checkPackingRatio, type Chunks } from '../../bytes/chunks';
import { FILE_LIMITS, mebibytes } from '../../limits';
import { unreadable } from '../../unreadable';

export interface ZipEntry {
  readonly name: string;
  /** As declared. Reading fails as soon as the entry yields more. */
  readonly size: number;
  open(): Chunks;
}

function damaged(file: string, error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const cause = error instanceof Error ? error.message : String(error);
  return unreadable(file, `The zip or workbook is damaged (${cause.slice(0, 120)}).`, 'Download or save it again.');
}

function checkUnpackedSize(file: string, entries: readonly ZipEntry[], limit: number): number {
  const size = entries.reduce((sum, entry) => sum + entry.size, 0);
  if (size <= limit) return size;
  throw unreadable(file, `It unpacks to more than ${mebibytes(limit)}.`, 'Import its contents as CSV files.');
}

export async function collected(file: string, chunks: Chunks): Promise<Buffer> {
  const taken: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > FILE_LIMITS.zipBytes) {
      const message = `A zip or workbook may be at most ${mebibytes(FILE_LIMITS.zipBytes)}.`;
      throw unreadable(file, message, 'Import its contents as CSV files, plain or gzipped.');
    }
    taken.push(chunk);
  }
  return Buffer.concat(taken);
}

/** Lists a zip, and refuses it by its declared sizes before anything is unpacked. */
export async function zipEntries(file: string, bytes: Buffer): Promise<ZipEntry[]> {
  try {
    const zip = await fromBufferPromise(bytes, { validateEntrySizes: true });
    if (zip.entryCount > FILE_LIMITS.zipEntries)
      throw unreadable(file, `It holds more than ${FILE_LIMITS.zipEntries} files.`, 'Import them in smaller zips.');
    async function* chunksOf(entry: Entry): AsyncGenerator<Buffer> {
      if (entry.isEncrypted()) throw unreadable(file, 'It is protected by a password.', 'Unpack it first.');
      try {
        let checksum = 0;
        for await (const chunk of (await zip.openReadStreamPromise(entry)) as Chunks) {
          checksum = crc32(chunk, checksum);
          yield chunk;
        }
        if (checksum !== entry.crc32) throw new Error(`wrong checksum of ${entry.fileName}`);
      } catch (error) {
        throw damaged(file, error);
      }
    }
    const entries: ZipEntry[] = [];
    for await (const entry of zip.eachEntry()) {
      entries.push({ name: entry.fileName, size: entry.uncompressedSize, open: () => chunksOf(entry) });
    }
    checkPackingRatio(file, bytes.length, checkUnpackedSize(file, entries, FILE_LIMITS.zipUnpackedBytes));
    return entries;
  } catch (error) {
    throw damaged(file, error);
  }
}

/** Readers of workbooks unpack without a limit, so they are given only what was unpacked and measured here. */
export async function unpacked(
  file: string,
  entries: readonly ZipEntry[],
  limit: number,
): Promise<Map<string, Buffer>> {
  checkUnpackedSize(file, entries, limit);
  const files = new Map<string, Buffer>();
  for (const entry of entries) files.set(entry.name, await collected(file, entry.open()));
  return files;
}

/** The files as an uncompressed zip. */
export function storedZip(files: ReadonlyMap<string, Buffer>): Buffer {
  const [records, directory]: [Buffer[], Buffer[]] = [[], []];
  let offset = 0;
  for (const [text, data] of files) {
    const [name, header, listing] = [Buffer.from(text), Buffer.alloc(30), Buffer.alloc(46)];
    header.write('504b03041400', 'hex');
    header.writeUInt32LE(crc32(data), 14);
    header.writeUInt32LE(data.length, 18);
    header.writeUInt32LE(data.length, 22);
    header.writeUInt16LE(name.length, 26);
    listing.write('504b01021400', 'hex');
    header.copy(listing, 6, 4);
    listing.writeUInt32LE(offset, 42);
    records.push(header, name, data);
    directory.push(listing, name);
    offset += header.length + name.length + data.length;
  }
  const end = Buffer.from('504b0506'.padEnd(44, '0'), 'hex');
  end.writeUInt16LE(files.size, 8);
  end.writeUInt16LE(files.size, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...records, ...directory, end]);
}
