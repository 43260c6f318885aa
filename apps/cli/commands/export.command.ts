import { closeSync, createWriteStream, existsSync, openSync, readSync, renameSync, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip, gunzipSync } from 'node:zlib';
import { Command } from 'nest-commander';
import { EXPORT_PREFIX, fields, type Head, Refusal, salvage, type SalvagedStretch } from '#operations';
import {
  addressOf,
  type Flag,
  FORMAT,
  KNOWN_AT,
  LEDGER,
  LedgerCommand,
  reading,
  type ReadingFlags,
  show,
} from '../ledger-command';
import { readCheckpoint } from '../signed-files';
import { showProgress, warn, writeOut } from '../terminal';
import { lossLines, salvageLines } from '../views/salvage';
import { counted } from '../views/table';

type Flags = ReadingFlags & { readonly salvage?: boolean; readonly head?: string; readonly since?: string };

function isExport(path: string): boolean {
  const start = Buffer.alloc(512);
  const descriptor = openSync(path, 'r');
  const size = readSync(descriptor, start);
  closeSync(descriptor);
  const text = start[0] === 0x1f ? gunzipSync(start.subarray(0, size), { finishFlush: constants.Z_SYNC_FLUSH }) : start;
  return size === 0 || text.toString().startsWith(EXPORT_PREFIX);
}

/** The file appears whole or not at all. */
async function writeFile(path: string, lines: AsyncIterable<string> | Iterable<string>): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  try {
    const file = createWriteStream(partial, { flush: true });
    await (path.endsWith('.gz') ? pipeline(lines, createGzip(), file) : pipeline(lines, file));
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** It does not open the ledger, which may be past that, and opening could replace a cache. */
async function exportSalvaged(path: string, flags: Flags): Promise<void> {
  if ((flags.knownAt ?? flags.since) !== undefined)
    throw new Refusal('usage', '--salvage takes all that it can: leave out --known-at and --since.');
  const isPiped = path === '-';
  // An earlier export may hold what has been lost since.
  if (!isPiped && existsSync(path))
    throw new Refusal('conflict', `${path} exists, and --salvage never overwrites. Name another file.`);
  const salvaged = await salvage(addressOf(flags), (lines) => (isPiped ? writeOut(lines) : writeFile(path, lines)), {
    head: flags.head,
    onProgress: isPiped ? undefined : showProgress,
  });
  const lines = salvageLines(salvaged, isPiped ? 'standard output' : path);
  if (isPiped) return warn(lines);
  if (flags.format === 'csv') warn(lossLines(salvaged));
  await show(flags, salvaged, {
    columns: fields<SalvagedStretch>('from', 'to', 'source'),
    rows: salvaged.taken,
    text: () => lines,
  });
}

@Command({
  name: 'export',
  arguments: '<file>',
  description: 'write the whole ledger as JSON Lines with its hashes (.gz too, - for standard output)',
})
export class ExportCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    [KNOWN_AT[0], 'export only as far as that'],
    ['--since <checkpoint>', 'only what came after that checkpoint, as a part to restore with the earlier ones'],
    ['--salvage', "the longest history whose chain holds, from a damaged store and this machine's cache"],
    ['--head <hash>', 'with --salvage: another of the histories that it reports'],
    FORMAT,
    LEDGER,
  ];
  protected readonly examples = ['export ledger.jsonl.gz', 'export rescued.jsonl.gz --salvage'];

  protected async execute([path = '']: string[], flags: Flags): Promise<void> {
    if (flags.salvage) return exportSalvaged(path, flags);
    if (flags.head !== undefined) throw new Refusal('usage', '--head goes with --salvage.');
    if (path !== '-' && existsSync(path) && !isExport(path))
      throw new Refusal('conflict', `${path} exists and is not an export, so it is left alone. Name another file.`);
    const since = flags.since === undefined ? undefined : readCheckpoint(flags.since);
    if (since && path !== '-' && existsSync(path))
      throw new Refusal(
        'conflict',
        `${path} exists, and a part never replaces a file that a restore may need. Name another.`,
      );
    await reading(flags, async (ledger) => {
      const { head, lines } = await ledger.export({
        knownAt: flags.knownAt,
        since,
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
        text: () => [
          `Exported ${counted(head.position - (since?.position ?? 0), 'event')} to ${path}. The head's hash is ${head.hash}`,
        ],
      });
    });
  }
}
