import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { binaryEvent, EventStoreDBClient, NO_STREAM } from '@eventstore/db-client';
import { present } from '#events';
import { ShiftedClock } from '#operations';
import { Cluster } from './cluster';
import { heading, load, milliseconds, row, type Sizes, times } from './measure';
import { type Service, startService } from './serving';
import { type FedLedger, fedLedger } from './small-market';

/** The kinds of work take turns, so that a change in the machine's load falls on all. One turn's rate is off by a seventh or so. */
const ROUNDS = 20;
/** For each service. By number and not by time, so that on a slow machine too the JavaScript engine has optimised what is measured. */
const WARM_UP_WRITES = 8_000;
/** About what ten trades and their receipt take. */
const BYTES_A_WRITE = 1_200;

class Work {
  private readonly totals = { writes: 0, milliseconds: 0, calls: 0 };

  constructor(
    private readonly writers: readonly (() => Promise<unknown>)[],
    private readonly services = 1,
  ) {}

  get rate(): number {
    return (this.totals.writes * 1_000) / this.totals.milliseconds;
  }

  get callsAWrite(): number {
    return this.totals.calls / this.totals.writes;
  }

  async warmUp(): Promise<void> {
    let left = this.writers.length > 1 ? WARM_UP_WRITES * this.services : WARM_UP_WRITES / 16;
    const keepWriting = async (write: () => Promise<unknown>): Promise<void> => {
      while (left-- > 0) await write();
    };
    await Promise.all(this.writers.map(keepWriting));
  }

  async run(duration: number, cluster: Cluster): Promise<void> {
    const { totals } = this;
    const { calls } = await cluster.ask();
    const end = performance.now() + duration;
    const keepWriting = async (write: () => Promise<unknown>): Promise<void> => {
      for (; performance.now() < end; totals.writes += 1) await write();
    };
    totals.milliseconds += await milliseconds(() => Promise.all(this.writers.map(keepWriting)));
    totals.calls += (await cluster.ask()).calls - calls;
  }
}

/** The client alone, one event at a time at an exact revision. Credentials make it take the plain call. */
function plainAppender(client: EventStoreDBClient): () => Promise<void> {
  let expectedRevision: bigint | typeof NO_STREAM = NO_STREAM;
  const credentials = { username: 'bench', password: randomUUID() };
  return async () => {
    const event = binaryEvent({ type: 'Plain', data: new Uint8Array(BYTES_A_WRITE) });
    const options = { expectedRevision, credentials, requiresLeader: true };
    expectedRevision = (await client.appendToStream('plain', event, options)).nextExpectedRevision;
  };
}

/** Many small writes, through one service and through two, against what the server takes from the client alone. */
export async function benchFeeders(folder: string, { feeders, seconds }: Sizes): Promise<void> {
  const [cluster, clock] = [await Cluster.start(), ShiftedClock.forDemo()];
  const ledgers: FedLedger[] = [];
  const services: Service[] = [];
  const writersOf = async (address: string, machines: number): Promise<(() => Promise<void>)[]> => {
    const fed = await fedLedger(address, clock, join(folder, 'bench'), feeders);
    const own = await Promise.all(
      Array.from({ length: machines }, (_, place) => startService(address, clock, join(folder, `machine-${place}`))),
    );
    ledgers.push(fed);
    services.push(...own);
    return fed.keys.map((key, place) => () => fed.feed.post(present(own[place % machines]), key));
  };
  const client = EventStoreDBClient.connectionString(cluster.addressOf('plain').replace(/&stream=.*/, ''));
  const onFile = await writersOf(join(folder, 'feeders.db'), 1);
  const works = {
    plain: new Work([plainAppender(client)]),
    one: new Work(await writersOf(cluster.addressOf('one'), 1)),
    two: new Work(await writersOf(cluster.addressOf('two'), 2), 2),
    fileAlone: new Work(onFile.slice(0, 1)),
    file: new Work(onFile),
    twoOnFile: new Work(await writersOf(join(folder, 'two.db'), 2), 2),
  };
  await Promise.all(Object.values(works).map((work) => work.warmUp()));
  const before = load();
  for (let round = 0; round < ROUNDS; round += 1)
    for (const work of Object.values(works)) await work.run((seconds * 1_000) / ROUNDS, cluster);
  const loads = `${before} to ${load()}`;
  await Promise.all(services.map((service) => service.stop()));
  let [acknowledged, found] = [0, 0];
  for (const { ledger, feed, facts } of ledgers) {
    acknowledged += feed.acknowledged;
    found += (await ledger.verify()).facts - facts;
    await ledger.dispose();
  }
  await client.dispose();
  cluster.stop();

  const { plain, one, two, fileAlone, file, twoOnFile } = works;
  const against = (work: Work, other: Work, name: string): string =>
    `${work.rate.toFixed(0)}/s: ${times(work.rate / other.rate)} ${name}`;
  heading('Work', 'Measured');
  row('Plain sequential appends, by the client alone', `${plain.rate.toFixed(0)}/s`);
  row(`${feeders} feeders, one service`, against(one, plain, 'those'));
  row('Its calls to the server, for each write', one.callsAWrite.toFixed(2));
  row(`${feeders} feeders, two services`, against(two, one, 'one service'));
  row('Their calls to the server, for each write', two.callsAWrite.toFixed(2));
  row(`${feeders} feeders on SQLite`, against(file, fileAlone, 'one feeder'));
  row(`${feeders} feeders on SQLite, two services`, against(twoOnFile, file, 'one service'));
  row('Trades acknowledged, and found by `verify`', `${acknowledged}, ${found}`);
  row('Load average', loads);
}
