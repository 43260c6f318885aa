import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { present } from '#events';
import { DEMO, ShiftedClock } from '#operations';
import { Cluster } from './cluster';
import { FactFile } from './market';
import { heading, load, milliseconds, row, type Sizes, times } from './measure';
import { marksBetween, startService } from './serving';
import { fedLedger } from './small-market';

const WRITES_A_SECOND = 5;
/** Enough to be staged. */
const FACTS_OF_THE_KILLED = 100_000;
/** So that the service has taken the import in, and has published a mark from it. */
const AFTERMATH_MS = 16_000;

const inSeconds = (time: number): string => `${(time / 1_000).toFixed(1)} s`;

/** A large import on EventStoreDB, beside a feed and a live publisher, against the same import into a quiet ledger. */
export async function benchBusyImport(folder: string, { facts }: Sizes): Promise<void> {
  const [cluster, clock] = [await Cluster.start(), ShiftedClock.forDemo()];
  const [quiet, busy] = [cluster.addressOf('quiet'), cluster.addressOf('busy')];
  await (await fedLedger(quiet, clock, folder, 1)).ledger.dispose();
  const { ledger, market, keys, feed, facts: before } = await fedLedger(busy, clock, folder, 1);
  const fileOf = (name: string, trades: Iterable<object>): string => {
    const file = new FactFile(join(folder, name));
    file.add(trades);
    file.close();
    return file.path;
  };
  // The feed's own day, so that each of its writes has to be held against the import.
  const large = fileOf('large.jsonl', market.trades(DEMO.nextDay, facts));
  const doomed = fileOf(
    'doomed.jsonl',
    [...market.trades(DEMO.nextDay, FACTS_OF_THE_KILLED)].map((trade) => ({ ...trade, note: 'killed', price: '1.5' })),
  );
  const importer = (address: string, file: string): ChildProcess =>
    fork(join(__dirname, 'import-process.js'), [address, String(clock.shift), file, join(folder, 'importer')]);
  const timed = async (address: string): Promise<{ time: number; isStored: boolean }> => {
    const child = importer(address, large);
    return { time: await milliseconds(() => once(child, 'exit')), isStored: child.exitCode === 0 };
  };

  const firstLoad = load();
  const alone = await timed(quiet);
  const service = await startService(busy, clock, join(folder, 'service'));
  const post = (): Promise<number> => milliseconds(() => feed.post(service, present(keys[0])));
  await post();
  const posts: Promise<number | undefined>[] = [];
  const refusals = new Set<string>();
  const refused = ({ message }: Error): undefined => void refusals.add(message);
  const feeding = setInterval(() => posts.push(post().catch(refused)), 1_000 / WRITES_A_SECOND);
  const started = clock.now();
  const beside = await timed(busy);
  await sleep(AFTERMATH_MS);
  clearInterval(feeding);
  const ended = clock.now();
  const waits = (await Promise.all(posts)).filter((wait) => wait !== undefined);
  const { rows: abandoned } = await ledger.staged();

  await cluster.ask('stall staging');
  const victim = importer(busy, doomed);
  while ((await cluster.ask()).stalled === 0 && victim.exitCode === null) await sleep(20);
  victim.kill('SIGKILL');
  const heldUp = await post();
  const loads = `${firstLoad} to ${load()}`;
  await service.stop();
  const [found, { published, due }] = [
    (await ledger.verify()).facts - before,
    await marksBetween(ledger, started, ended),
  ];
  await ledger.dispose();
  cluster.stop();

  heading('Work', 'Measured');
  row(`Importing ${facts} trades into a quiet ledger`, alone.isStored ? inSeconds(alone.time) : 'refused');
  row(
    `The same beside ${WRITES_A_SECOND} writes a second and a publisher`,
    beside.isStored ? `${inSeconds(beside.time)}: ${times(beside.time / alone.time)}` : 'refused',
  );
  row('Times that its staging was overtaken', String(abandoned.length));
  row('Live marks meanwhile', `${published} of ${due}`);
  row("The feed's writes that were stored", `${waits.length} of ${posts.length}`);
  refusals.forEach((refusal) => row('Others were refused', refusal));
  row('The longest that one of them waited', inSeconds(Math.max(...waits)));
  row('A write after an importer is killed', inSeconds(heldUp));
  const acknowledged = feed.acknowledged + (beside.isStored ? facts : 0);
  row('Trades acknowledged, and found by `verify`', `${acknowledged}, ${found}`);
  row('Load average', loads);
}
