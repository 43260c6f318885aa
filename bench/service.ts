import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatMoment, momentOfEpoch, present } from '#events';
import { DEMO, openLedger, Random, RULE_BOOK_INDICES, ShiftedClock } from '#operations';
import { prepareMarket } from './market';
import { heading, milliseconds, percentile, row } from './measure';
import { createKeys, Feed, marksBetween, openSession, startService } from './serving';

const [FEEDERS, READERS, BATCH, SECONDS] = [8, 8, 1_000, 30];
/** Each reader waits this long between questions. Feeders do not wait. */
const READER_PAUSE_MS = 50;

/** Feeders, readers and the live publisher at once, over loopback, with the load made on the same machine. */
export async function benchService(folder: string): Promise<void> {
  const address = join(folder, 'service.db');
  const { market } = await prepareMarket(address, 0);
  const ledger = await openLedger(address);
  const trades = await openSession(ledger, market, BATCH);
  const [feeders, readers] = [await createKeys(ledger, 'feeder', FEEDERS), await createKeys(ledger, 'reader', READERS)];
  const { facts: before } = await ledger.verify();

  const clock = ShiftedClock.forDemo();
  const service = await startService(address, clock);
  const started = clock.now();
  const isRunning = (): boolean => clock.now() < started + SECONDS * 1_000;
  const feed = new Feed(trades, clock);
  const reads: number[] = [];
  const post = async (key: string): Promise<void> => {
    while (isRunning()) await feed.post(service, key);
  };
  const read = async (key: string, seed: number): Promise<void> => {
    const random = new Random(seed);
    while (isRunning()) {
      const index = present(RULE_BOOK_INDICES[random.between(0, RULE_BOOK_INDICES.length - 1)]);
      const at = random.between(0, 3) === 0 ? DEMO.lastDay : formatMoment(momentOfEpoch(clock.now()));
      reads.push(
        await milliseconds(() => service.call(`/v1/indices/${index}/level?at=${encodeURIComponent(at)}`, key)),
      );
      await sleep(READER_PAUSE_MS);
    }
  };
  await Promise.all([...feeders.map(post), ...readers.map(read)]);
  const ended = clock.now();
  await sleep(1_000);
  await service.stop();

  const { facts: after } = await ledger.verify();
  const { published, due } = await marksBetween(ledger, started, ended);
  await ledger.dispose();
  const { acknowledged, batches } = feed;
  const [rate, p95] = [(acknowledged * 1_000) / (ended - started), percentile(reads, 95)];
  heading('Work', 'Measured');
  row(`${FEEDERS} feeders, batches of ${BATCH}, ${SECONDS} s`, `${Math.round(rate)} trades/s`);
  row(`${READERS} readers beside them, p95`, `${p95.toFixed(0)} ms, of ${reads.length} reads`);
  row('Live marks meanwhile', `${published} of ${due}`);
  row('Trades sent, acknowledged, and found by `verify`', `${batches * BATCH}, ${acknowledged}, ${after - before}`);
}
