import { closeSync, createWriteStream, existsSync, openSync, readSync, renameSync, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip, gunzipSync } from 'node:zlib';
import { Command } from 'nest-commander';
import { EXPORT_PREFIX, fields, type Head, Refusal } from '#operations';
import { FORMAT, KNOWN_AT, LEDGER, LedgerCommand, reading, type ReadingFlags, show } from '../ledger-command';
import { showProgress, writeOut } from '../terminal';
import { counted } from '../views/table';

function isExport(path: string): boolean {
  const start = Buffer.alloc(512);
  const descriptor = openSync(path, 'r');
  const size = readSync(descriptor, start);
  closeSync(descriptor);
  const text = start[0] === 0x1f ? gunzipSync(start.subarray(0, size), { finishFlush: constants.Z_SYNC_FLUSH }) : start;
  return size === 0 || text.toString().startsWith(EXPORT_PREFIX);
}

/** The file appears whole or not at all. */
async function writeFile(path: string, lines: AsyncIterable<string>): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    const file = createWriteStream(partial, { flush: true });
    await (path.endsWith('.gz') ? pipeline(lines, createGzip(), file) : pipeline(lines, file));
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

@Command({
  name: 'export',
  arguments: '<file>',
  description: 'write the whole ledger as JSON Lines with its hashes (.gz too, - for standard output)',
})
export class ExportCommand extends LedgerCommand<ReadingFlags> {
  protected readonly flags = [[KNOWN_AT[0], 'export only as far as that'] as const, FORMAT, LEDGER];
  protected readonly examples = ['export ledger.jsonl.gz'];

  protected async execute([path = '']: string[], flags: ReadingFlags): Promise<void> {
    if (path !== '-' && existsSync(path) && !isExport(path))
      throw new Refusal('conflict', `${path} exists and is not an export, so it is left alone. Name another file.`);
    await reading(flags, async (ledger) => {
      const { head, lines } = await ledger.export({
        knownAt: flags.knownAt,
        onProgress: path === '-' ? undefined : showProgress,
      });
      if (path === '-') {
        for await (const line of lines) await writeOut([line]);
        return;
      }
      await writeFile(path, lines);
      await show(flags, head, {
        columns: fields<Head>('position', 'hash'),
        rows: [head],
        text: () => [`Exported ${counted(head.position, 'event')} to ${path}. The head's hash is ${head.hash}`],
      });
    });
  }
}
