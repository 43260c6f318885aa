import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { benchAged } from './aged';
import { benchBusyImport } from './busy-import';
import { benchFeeders } from './feeders';
import type { Sizes } from './measure';
import { benchMishaps } from './mishaps';
import { benchScale } from './scale';
import { benchService } from './service';
import { benchStart } from './start';
import { benchTicks } from './ticks';

const PARTS: Readonly<Record<string, (folder: string, sizes: Sizes) => Promise<void>>> = {
  quick: (folder) => benchTicks(folder, false),
  ticks: (folder) => benchTicks(folder, true),
  aged: benchAged,
  mishaps: benchMishaps,
  start: benchStart,
  service: benchService,
  feeders: benchFeeders,
  'busy-import': benchBusyImport,
  scale: (folder) => benchScale(folder, false),
  largest: (folder) => benchScale(folder, true),
};

const OPTIONS = {
  feeders: { type: 'string', default: '16' },
  seconds: { type: 'string', default: '40' },
  facts: { type: 'string', default: '1000000' },
  days: { type: 'string', default: '2' },
} as const;

async function main(): Promise<void> {
  const { positionals: names, values } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const sizes = {
    feeders: Number(values.feeders),
    seconds: Number(values.seconds),
    facts: Number(values.facts),
    days: Number(values.days),
  };
  if (!Object.values(sizes).every((size) => Number.isSafeInteger(size) && size > 0))
    throw new Error('--feeders, --seconds, --facts and --days each take a whole number above 0.');
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  for (const name of names.length > 0
    ? names
    : ['ticks', 'aged', 'mishaps', 'start', 'service', 'feeders', 'busy-import', 'scale']) {
    const part = PARTS[name];
    if (part === undefined) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
    const folder = mkdtempSync(join(tmpdir(), 'index-ledger-bench-'));
    await part(folder, sizes).finally(() => rmSync(folder, { recursive: true, force: true }));
  }
}

void main();
