import { chainCommit, LedgerReserved, PositionConflict } from '#ledger';
import type { IndexLedger, LiveReport } from '#operations';
import { Reservations } from '../../libs/ledger/eventstoredb/reservations';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import { FakeClock } from '../support/clock';
import { FRI, instant, listed, MON, SMALL } from '../support/facts';
import { Desk } from '../support/processes';
import {
  largeDrafts,
  ledgerAt,
  manyTrades,
  markersOf,
  serve,
  STAGED,
  stagedStreamsOf,
  stoppedTime,
  storeAt,
  STREAM,
  tradeOfB,
  until,
} from './support';
import type { TestServer } from './test-server';

afterEach(() => jest.restoreAllMocks());

const PATIENT = { defaultDeadline: 600_000 };

async function opened(server: TestServer, clock?: FakeClock) {
  const ledger = await ledgerAt(server.addressWith(PATIENT), { clock });
  await ledger.import({ facts: SMALL });
  await ledger.close({ through: FRI });
  return ledger;
}

/** Writes without a pause until it is stopped, and then says how often. */
function feeding(ledger: IndexLedger) {
  let [sent, isOver] = [0, false];
  const done = (async () => {
    while (!isOver) await ledger.import({ facts: [tradeOfB(++sent)] });
  })();
  return { sent: () => sent, stop: () => ((isOver = true), done.then(() => sent)) };
}

describe('the calls to the server', () => {
  it('are one read and one append for sixteen writes that wait together', async () => {
    const server = await serve();
    const ledger = await opened(server);
    server.calls.length = 0;
    await Promise.all(Array.from({ length: 16 }, (_, place) => ledger.import({ facts: [tradeOfB(place)] })));
    expect(server.calls.map(({ operation }) => operation)).toEqual(['read', 'append']);
  });

  it("are two to catch up with another machine's writes, and one for many readers", async () => {
    const server = await serve();
    const [writer, reader] = [await opened(server), await ledgerAt(server.address)];
    await reader.import({ facts: [listed('C')] });
    for (let place = 0; place < 5; place++) await writer.import({ facts: [tradeOfB(place)] });
    server.calls.length = 0;
    await reader.status();
    expect(server.calls).toHaveLength(2);
    await Promise.all(Array.from({ length: 16 }, () => reader.keys.identify('unknown')));
    expect(server.calls).toHaveLength(3);
  });

  it('are one to catch up after a lost race, and none for the records that a watch has been sent', async () => {
    const server = await serve();
    const loser = await storeAt(server.address);
    await commit(loser, draft('first'));
    const [winner, watcher] = [await storeAt(server.address), await storeAt(server.addressWith(PATIENT))];
    let told = 0;
    watcher.watch(() => (told += 1));
    await until(() => server.calls.some(({ operation }) => operation === 'subscribe'));
    const written = await commit(winner, draft('a'), draft('b'));
    await expect(loser.append(1, written)).rejects.toBeInstanceOf(PositionConflict);
    await until(() => told === 1);
    for (const store of [loser, watcher]) {
      server.calls.length = 0;
      const read = [];
      for await (const record of store.readAfter(1, await store.head())) read.push(record);
      expect([read, server.calls.length]).toEqual([written, 1]);
    }
    // A verification does not read from memory, and a rollback is still seen.
    server.log.truncate(STREAM, 4);
    await expect(readAll(watcher, 1)).rejects.toThrow('lost history');
    server.log.truncate(STREAM, 0);
    server.log.events(STREAM).length = 3;
    await expect(loser.head()).rejects.toThrow('gone back');
  });

  it('include no subscription while the head is read all the time, and a watch misses nothing by that', async () => {
    const server = await serve();
    const [writer, watcher] = [await storeAt(server.address), await storeAt(server.addressWith(PATIENT))];
    const subscriptions = () => server.calls.filter(({ operation }) => operation === 'subscribe').length;
    const time = stoppedTime();
    let told = 0;
    watcher.watch(() => (told += 1));
    await until(() => subscriptions() === 1);
    for (let reads = 0; reads < 12; reads++) await watcher.head();
    await commit(writer, draft('heard'));
    await until(() => told === 1 && server.openReads.size === 0);
    await commit(writer, draft('read'));
    await watcher.head();
    await until(() => told === 2);
    await commit(writer, draft('after the last read'));
    expect(subscriptions()).toBe(1);
    time.now += 200;
    await until(() => told === 3 && subscriptions() === 2);
  });

  it('are one read and one append for each write of two writers that take turns at leisure', async () => {
    const server = await serve();
    const writers = [await opened(server), await ledgerAt(server.address)];
    const time = stoppedTime();
    for (let place = 0; place < 24; place++) {
      time.now += 1_000;
      if (place === 4) server.calls.length = 0;
      await writers[place % 2].import({ facts: [tradeOfB(place)] });
    }
    expect(server.calls).toHaveLength(40);
  });

  it('find the head after a lost race, however far it has moved', async () => {
    const server = await serve();
    const [loser, winner] = [await storeAt(server.address), await storeAt(server.address)];
    // One call then ends on a closing event that is not the last.
    const first = await commit(winner, ...Array.from({ length: 126 }, () => draft('a')));
    await expect(loser.append(0, first)).rejects.toBeInstanceOf(PositionConflict);
    await commit(winner, draft('b'));
    expect((await loser.head()).position).toBe(127);
  });

  it('are few while the leader refuses appends for writes that reads cannot see', async () => {
    const server = await serve();
    const ledger = await opened(server);
    server.calls.length = 0;
    server.inject('append', 'conflict', { times: 10 });
    const started = Date.now();
    expect((await ledger.import({ facts: [listed('C')] })).added).toBe(1);
    // Half of 2 + 4 + … + 128 + 3 × 250 ms, less a millisecond for each timer.
    expect(Date.now() - started).toBeGreaterThan(490);
    // The ten that were refused, a reservation, and the write.
    expect(server.calls.filter(({ operation }) => operation === 'append')).toHaveLength(12);
  });
});

describe('a reservation', () => {
  async function reserved() {
    const server = await serve();
    const [holder, other] = [await storeAt(server.address), await storeAt(server.address)];
    await holder.reserve!();
    const attempt = async (yields: boolean) => {
      const head = await other.head();
      return other.append(head.position, chainCommit(head, [draft('other')], 'tester', 0), { yields });
    };
    return { server, holder, other, attempt, time: stoppedTime() };
  }

  it('holds back a writer that yields, until its holder has written', async () => {
    const { holder, other, attempt } = await reserved();
    await expect(attempt(true)).rejects.toBeInstanceOf(LedgerReserved);
    await expect(other.reserve!({ yields: true })).rejects.toBeInstanceOf(LedgerReserved);
    await commit(holder, draft('holder'));
    await attempt(true);
    expect((await readAll(holder)).map(({ data }) => JSON.parse(data).text)).toEqual(['holder', 'other']);
  });

  it('ends when it is withdrawn', async () => {
    const { holder, attempt } = await reserved();
    await holder.release!();
    await expect(attempt(true)).resolves.toBeUndefined();
  });

  it('lapses 4 s after it was last renewed, and its holder then loses like any writer', async () => {
    const { holder, attempt, time } = await reserved();
    const head = await holder.head();
    await expect(attempt(true)).rejects.toBeInstanceOf(LedgerReserved);
    time.now += 3_990;
    await holder.reserve!();
    await expect(attempt(true)).rejects.toBeInstanceOf(LedgerReserved);
    time.now += 3_990;
    await expect(attempt(true)).rejects.toBeInstanceOf(LedgerReserved);
    time.now += 20;
    await attempt(true);
    const late = holder.append(head.position, chainCommit(head, [draft('late')], 'tester', 0));
    await expect(late).rejects.toBeInstanceOf(PositionConflict);
    expect(await readAll(holder)).toHaveLength(1);
  });

  it('is renewed while a large write is staged', async () => {
    const { server, holder, time } = await reserved();
    function* slowly() {
      for (const each of largeDrafts(8)) yield ((time.now += 600), each);
    }
    const head = await holder.head();
    await holder.append(0, chainCommit(head, slowly(), 'tester', 0));
    // Four batches, of which the last follows the third at once.
    expect(markersOf(server).filter(({ reserved }) => reserved?.staging)).toHaveLength(3);
    expect(await readAll(holder)).toHaveLength(8);
  });
});

describe('a large import', () => {
  const TRADES = 120_000;

  it('gets past a feed that never pauses, and gives way to a mark', async () => {
    const server = await serve({ nodes: 3 });
    const clock = new FakeClock(instant(MON, '10:00:01'));
    const service = await opened(server, clock);
    const importer = await ledgerAt(server.addressWith(PATIENT), { clock });
    stoppedTime();
    const reports: LiveReport[] = [];
    const publisher = service.publish().subscribe((report) => reports.push(report));
    const waits = jest.spyOn(Reservations.prototype, 'giveWay');
    const feed = feeding(service);
    server.inject('append', 'stall', { stream: STAGED, skip: 1 });
    const imported = importer.import({ facts: manyTrades(TRADES) });

    // Half-way through the staging, the feed waits and the mark does not.
    await until(() => server.stalled.length === 1);
    await until(() => waits.mock.results.some(({ value }) => value instanceof LedgerReserved));
    await clock.runTo(instant(MON, '10:00:15'));
    expect(reports).toMatchObject([{ kind: 'published' }]);
    server.release();

    expect((await imported).added).toBe(TRADES);
    const before = feed.sent();
    await until(() => feed.sent() > before + 1);
    const fed = await feed.stop();
    publisher.unsubscribe();
    jest.restoreAllMocks();
    expect(await service.verify()).toMatchObject({ facts: SMALL.length + TRADES + fed, marks: 1 });
    expect(stagedStreamsOf(server)).toHaveLength(2);
    expect((await service.staged()).rows).toMatchObject([{ state: 'abandoned', stream: stagedStreamsOf(server)[0] }]);
  });

  it('that is killed holds a writer up only until its reservation lapses, and leaves nothing in the ledger', async () => {
    const [server, desk] = [await serve(), new Desk()];
    const ledger = await opened(server);
    server.inject('append', 'stall', { stream: STAGED, skip: 1 });
    const env = { INDEX_LEDGER: server.addressWith(PATIENT), INDEX_LEDGER_CACHE: desk.folder };
    const { child, ended } = desk.start(`import ${desk.write('trades.jsonl', manyTrades(TRADES))}`, { env });
    await until(() => server.stalled.length === 1);
    child.kill('SIGKILL');
    await ended;

    const time = stoppedTime();
    server.calls.length = 0;
    const written = ledger.import({ facts: [listed('C')] });
    await until(() => server.calls.length > 3);
    expect(server.calls.filter(({ operation }) => operation === 'append')).toEqual([]);
    time.now += 4_001;
    await written;
    server.release();
    jest.restoreAllMocks();
    expect((await ledger.verify()).facts).toBe(SMALL.length + 1);
    expect(await desk.ok('staged --delete', { env })).toMatch(RegExp(`${stagedStreamsOf(server)[0]} +deleted`));
    expect(await desk.ok('staged', { env })).toBe('No unfinished write has left a stream behind.\n');
  });
});
