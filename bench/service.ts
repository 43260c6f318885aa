import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Fact, formatMoment, momentOfEpoch, present } from '#events';
import { DEMO, openLedger, Random, RULE_BOOK_INDICES, ShiftedClock } from '#operations';
import { prepareMarket } from './market';
import { heading, milliseconds, percentile, result } from './measure';

const [FEEDERS, READERS, BATCH, SECONDS] = [8, 8, 1_000, 30];
/** Each reader waits this long between questions. Feeders do not wait. */
const READER_PAUSE_MS = 50;

const agent = new Agent({ keepAlive: true });

function call(url: string, key: string, body?: string, idempotencyKey?: string): Promise<string> {
  const headers = {
    authorization: `Bearer ${key}`,
    ...(body && { 'content-type': 'application/json', 'idempotency-key': idempotencyKey }),
  };
  return new Promise((resolve, reject) => {
    const sent = request(url, { agent, method: body ? 'POST' : 'GET', headers }, (response) => {
      let text = '';
      response
        .on('data', (chunk: Buffer) => (text += chunk))
        .on('end', () => (response.statusCode === 200 ? resolve(text) : reject(new Error(text))));
    });
    sent.on('error', reject).end(body);
  });
}

/** Feeders, readers and the live publisher at once, over loopback, with the load made on the same machine. */
export async function benchService(folder: string): Promise<void> {
  const address = join(folder, 'service.db');
  const { market } = await prepareMarket(address, 0);
  const ledger = await openLedger(address);
  await ledger.import({
    facts: [...market.daysThrough(DEMO.nextDay)]
      .flatMap(({ facts }) => facts)
      .filter((fact) => !('date' in fact || 'at' in fact)),
  });
  const template = [...market.trades(DEMO.nextDay, BATCH)];
  await ledger.import({
    facts: template.map((trade): Fact => ({ ...trade, at: `${DEMO.nextDay}T09:00:00+02:00` }) as Fact),
  });
  const keys = async (role: string, count: number): Promise<string[]> =>
    (
      await Promise.all(
        Array.from({ length: count }, (_, place) => ledger.keys.create({ name: `${role}-${place}`, roles: [role] })),
      )
    ).map(({ key }) => key);
  const [feeders, readers] = [await keys('feeder', FEEDERS), await keys('reader', READERS)];
  const { facts: before } = await ledger.verify();

  const clock = ShiftedClock.forDemo();
  const server = fork(join(__dirname, 'server-process.js'), [address, String(clock.shift)], {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const [url] = (await once(server, 'message')) as [string];
  const started = clock.now();
  const isRunning = (): boolean => clock.now() < started + SECONDS * 1_000;
  let [acknowledged, batches] = [0, 0];
  const reads: number[] = [];
  // Every trade is stamped now, and told from all others by its fraction of a millisecond.
  const pieces = template.map((trade) => JSON.stringify({ ...trade, at: '@' }).split('@'));
  const feed = async (key: string): Promise<void> => {
    while (isRunning()) {
      const number = batches++;
      const [time, offset] = formatMoment(momentOfEpoch(clock.now(), 1)).split(/000001(?=\+)/);
      const tag = String(number % 1_000).padStart(3, '0');
      const body = `[${pieces.map(([head, tail], place) => `${head}${time}${tag}${String(place).padStart(3, '0')}${offset}${tail}`).join()}]`;
      const { added } = JSON.parse(await call(`${url}/v1/facts`, key, body, `batch-${number}`)) as { added: number };
      acknowledged += added;
    }
  };
  const read = async (key: string, seed: number): Promise<void> => {
    const random = new Random(seed);
    while (isRunning()) {
      const index = present(RULE_BOOK_INDICES[random.between(0, RULE_BOOK_INDICES.length - 1)]);
      const at = random.between(0, 3) === 0 ? DEMO.lastDay : formatMoment(momentOfEpoch(clock.now()));
      reads.push(await milliseconds(() => call(`${url}/v1/indices/${index}/level?at=${encodeURIComponent(at)}`, key)));
      await sleep(READER_PAUSE_MS);
    }
  };
  await Promise.all([...feeders.map(feed), ...readers.map(read)]);
  const ended = clock.now();
  await sleep(1_000);
  server.send('stop');
  await once(server, 'exit');
  agent.destroy();

  const { facts: after } = await ledger.verify();
  const marks = (await ledger.events({ types: ['LevelsPublished'] })).rows.filter(
    ({ time }) => Date.parse(time) > started && Date.parse(time) <= ended,
  );
  await ledger.dispose();
  const [rate, due, p95] = [
    (acknowledged * 1_000) / (ended - started),
    Math.floor(ended / 15_000) - Math.floor(started / 15_000),
    percentile(reads, 95),
  ];
  heading('Work', 'Measured', 'Target', 'Result');
  result(
    `${FEEDERS} feeders, batches of ${BATCH}, ${SECONDS} s`,
    `${Math.round(rate)} trades/s`,
    '50,000 or more',
    rate >= 50_000,
  );
  result(
    `${READERS} readers beside them, p95`,
    `${p95.toFixed(0)} ms, of ${reads.length} reads`,
    'under 100 ms',
    p95 < 100,
  );
  result('Live marks meanwhile', `${marks.length} of ${due}`, 'none missed', marks.length === due);
  result(
    'Trades sent, acknowledged, and found by `verify`',
    `${batches * BATCH}, ${acknowledged}, ${after - before}`,
    'equal',
    after - before === acknowledged && acknowledged === batches * BATCH,
  );
}
