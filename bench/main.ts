import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { benchScale } from './scale';
import { benchService } from './service';
import { benchTicks } from './ticks';

const PARTS: Readonly<Record<string, (folder: string) => Promise<void>>> = {
  quick: (folder) => benchTicks(folder, false),
  ticks: (folder) => benchTicks(folder, true),
  service: benchService,
  scale: (folder) => benchScale(folder, false),
  largest: (folder) => benchScale(folder, true),
};

async function main(names: readonly string[]): Promise<void> {
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  for (const name of names.length > 0 ? names : ['ticks', 'service', 'scale']) {
    const part = PARTS[name];
    if (part === undefined) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
    const folder = mkdtempSync(join(tmpdir(), 'index-ledger-bench-'));
    await part(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
  }
}

void main(process.argv.slice(2));
