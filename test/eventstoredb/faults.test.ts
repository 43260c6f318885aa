import { setTimeout as sleep } from 'node:timers/promises';
import { EMPTY_HEAD, PositionConflict, chainCommit } from '#ledger';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import {
  hashes,
  IMPATIENT,
  largeDrafts,
  markersOf,
  serve,
  STAGED,
  storageRefusal,
  storeAt,
  STREAM,
  until,
} from './support';
import type { Fault, TestServer } from './test-server';

const QUICK = { defaultDeadline: IMPATIENT.defaultDeadline };
const PASSING: Fault[] = ['drop', 'unavailable', 'stall', 'lose-reply', 'stall-reply', 'time-out'];

const appendsOf = (server: TestServer) => server.calls.filter(({ operation }) => operation === 'append');

async function started(options = {}, nodes = 1) {
  const server = await serve({ nodes });
  const store = await storeAt(server.addressWith(options));
  server.calls.length = 0;
  return { server, store };
}

describe('an append', () => {
  it.each(PASSING)('is sent again unchanged after the fault %s, and stored once', async (fault) => {
    const { server, store } = await started(QUICK);
    server.inject('append', fault);
    const written = await commit(store, draft('a'), draft('b'));
    server.release();
    const [first, second] = appendsOf(server);
    expect(first).toMatchObject({ stream: STREAM, expected: 0 });
    expect(second).toEqual(first);
    expect(await readAll(store)).toEqual(written);
    expect(server.log.events(STREAM)).toHaveLength(4);
  });

  it('is stored once when replies are lost while staging and while publishing', async () => {
    const { server, store } = await started();
    server.inject('append', 'lose-reply', { stream: STAGED });
    server.inject('append', 'drop', { stream: STAGED, skip: 1 });
    // The reservation, then a renewal or the closing event.
    server.inject('append', 'lose-reply', { stream: /^index-ledger$/ });
    server.inject('append', 'lose-reply', { stream: /^index-ledger$/, skip: 1 });
    const written = await commit(store, ...largeDrafts(6));
    expect(server.faults.pending).toBe(0);
    expect(hashes(await readAll(store))).toEqual(hashes(written));
    expect(markersOf(server).filter(({ staged }) => staged)).toHaveLength(1);
  });

  it('succeeds if its reply was lost and another writer has since built on it', async () => {
    const { server, store } = await started({ defaultDeadline: 1_000 });
    const other = await storeAt(server.address);
    server.inject('append', 'stall-reply');
    const first = commit(store, draft('a'));
    await until(() => server.log.events(STREAM).length === 3);
    const second = await commit(other, draft('b'));
    expect([...(await first), ...second]).toEqual(await readAll(store));
  });

  it('is a conflict if it never arrived and another writer took its place', async () => {
    const { server, store } = await started({ defaultDeadline: 1_000 });
    const other = await storeAt(server.address);
    server.inject('append', 'stall');
    const first = commit(store, draft('a')).catch((error) => error);
    await until(() => server.stalled.length === 1);
    const second = await commit(other, draft('b'));
    expect(await first).toBeInstanceOf(PositionConflict);
    server.release();
    expect(await readAll(store)).toEqual(second);
  });

  it.each<[Fault, number]>([
    ['lose-reply', 1],
    ['stall-reply', 1],
    ['drop', 0],
  ])('says that its outcome is unknown when %s goes on, and the store recovers', async (fault, position) => {
    const { server, store } = await started(IMPATIENT);
    server.inject('append', fault, { times: Infinity });
    await expect(commit(store, draft('a'))).rejects.toMatchObject(storageRefusal(/not known whether this write/));
    server.heal();
    expect((await commit(store, draft('b')))[0].position).toBe(position + 1);
  });

  it('says that its outcome is unknown when a repeat is denied, and not when the first attempt is', async () => {
    const { server, store } = await started();
    server.inject('append', 'deny');
    await expect(commit(store, draft('a'))).rejects.toMatchObject(storageRefusal(/denied access.* streams\.$/));
    server.inject('append', 'lose-reply');
    server.inject('append', 'deny');
    await expect(commit(store, draft('a'))).rejects.toMatchObject(storageRefusal(/denied access.*not known/));
  });

  it('says that nothing was stored when staging fails for good', async () => {
    const { server, store } = await started(IMPATIENT);
    server.inject('append', 'time-out', { stream: STAGED, skip: 1, times: Infinity });
    await expect(commit(store, ...largeDrafts(6))).rejects.toMatchObject(storageRefusal(/Nothing was stored\.$/));
    expect(await store.head()).toEqual(EMPTY_HEAD);
  });

  it('names the setting when the server has a lower size limit', async () => {
    const store = await storeAt((await serve({ maxAppendSize: 100_000 })).address);
    await expect(commit(store, ...largeDrafts(1))).rejects.toMatchObject(storageRefusal(/100000 bytes.*MaxAppendSize/));
  });

  it('is refused on a store that was opened for reading', async () => {
    const { server } = await started();
    const reader = await storeAt(server.address, 'read');
    await expect(commit(reader, draft('a'))).rejects.toMatchObject(storageRefusal(/reading only/));
  });

  it('stops staging once it is overtaken, and is refused when that keeps happening', async () => {
    const { server, store } = await started();
    const other = await storeAt(server.address);
    const outcomes = [];
    for (let attempt = 0; attempt < 3; attempt += 1) {
      const head = await store.head();
      let drawn = 0;
      let rival;
      function* drafts() {
        for (; drawn < 500; drawn += 1) {
          if (drawn === 12) rival = commit(other, draft('mark'));
          yield draft('x'.repeat(400_000));
        }
      }
      const error = await store.append(head.position, chainCommit(head, drafts(), 'tester', 0)).catch((each) => each);
      await rival;
      expect(drawn).toBeLessThan(40);
      outcomes.push(error instanceof PositionConflict ? 'try again' : `${error.code}: ${error.message}`);
    }
    expect(outcomes).toEqual(['try again', 'try again', expect.stringMatching(/^conflict: .*Split it/)]);
    expect((await store.head()).position).toBe(3);
  });
});

describe('a read', () => {
  it.each<Fault>(['drop', 'unavailable', 'stall'])('goes on after %s, with no gap or repeat', async (fault) => {
    const { server, store } = await started(QUICK);
    const written = [
      ...(await commit(store, draft('a'), draft('b'), draft('c'))),
      ...(await commit(store, draft('long'.repeat(400_000)), draft('d'))),
      ...(await commit(store, draft('e'))),
    ];
    server.inject('read', fault, { stream: /^index-ledger$/, afterEvents: 2 });
    server.inject('read', fault, { stream: STAGED, afterEvents: 2 });
    const read = await readAll(store);
    expect(server.faults.pending).toBe(0);
    expect(hashes(read)).toEqual(hashes(written));
    expect(read.every(({ data }, place) => data === written[place].data)).toBe(true);
  });

  it('fails, and does not seem complete, when the server stays silent', async () => {
    const { server, store } = await started(IMPATIENT);
    await commit(store, draft('a'), draft('b'));
    server.inject('read', 'stall', { afterEvents: 2 });
    server.inject('read', 'stall', { skip: 1, times: Infinity });
    await expect(readAll(store)).rejects.toMatchObject(storageRefusal(/no answer in 400 ms/));
  });

  it('allows its reader to take longer than the deadline', async () => {
    const { store } = await started(IMPATIENT);
    const written = await commit(store, draft('a'), draft('b'));
    const read = [];
    for await (const record of store.readAfter(0)) if (read.push(record) === 1) await sleep(500);
    expect(read).toEqual(written);
  });

  it('is cancelled on the server when its reader leaves early', async () => {
    const { server, store } = await started();
    await commit(store, ...Array.from({ length: 1_000 }, () => draft('x'.repeat(5_000))));
    const records = store.readAfter(0)[Symbol.asyncIterator]();
    await records.next();
    await sleep(100);
    expect(server.openReads.size).toBe(1);
    await records.return!();
    await until(() => server.openReads.size === 0);
    expect(server.calls.findLast(({ stream }) => STAGED.test(stream))!.bytes).toBeLessThan(2_500_000);
  });
});

describe('a watch', () => {
  it.each<Fault>(['drop', 'unavailable', 'stall'])('subscribes again after %s', async (fault) => {
    const { server, store } = await started(QUICK);
    const writer = await storeAt(server.address);
    const subscriptions = () => server.calls.filter(({ operation }) => operation === 'subscribe').length;
    let told = 0;
    server.inject('subscribe', fault);
    const stop = store.watch(() => (told += 1));
    await until(() => subscriptions() >= 1);
    await commit(writer, draft('during'));
    await until(() => told === 1 && subscriptions() >= 2);
    await commit(writer, draft('after'), draft('too'));
    await until(() => told === 2);
    stop();
    await until(() => server.openReads.size === 0);
    await commit(writer, draft('unwatched'));
    expect(told).toBe(2);
  });

  it('outlasts an outage that makes queries fail', async () => {
    const { server, store } = await started(IMPATIENT);
    let told = 0;
    store.watch(() => (told += 1));
    await server.leader.stop();
    await expect(store.head()).rejects.toMatchObject(storageRefusal(/cannot be reached/));
    await sleep(200);
    await server.leader.start();
    await commit(store, draft('a'));
    await until(() => told === 1);
  });
});

describe('in a cluster', () => {
  it('follows a redirect from a follower, for reads too', async () => {
    const server = await serve({ nodes: 3 });
    const store = await storeAt(server.addressWith({}, [server.nodes[2]]));
    const written = await commit(store, draft('a'));
    expect(await readAll(store)).toEqual(written);
    expect(server.calls.filter(({ port }) => port !== server.leader.port)).toHaveLength(1);
  });

  it('finds the leader through an esdb+discover address', async () => {
    const server = await serve({ nodes: 3 });
    const store = await storeAt(server.addressWith({}, [server.nodes[2]]).replace('esdb:', 'esdb+discover:'));
    await commit(store, draft('a'));
    expect(new Set(server.calls.map(({ port }) => port))).toEqual(new Set([server.leader.port]));
  });

  it('finishes a large append across an election, and a later one after the leader dies', async () => {
    const { server, store } = await started({}, 3);
    function* drafts() {
      yield* largeDrafts(5);
      server.moveLeader();
      yield* largeDrafts(3);
    }
    await store.append(0, chainCommit(EMPTY_HEAD, drafts(), 'tester', 0));
    await server.leader.stop();
    const next = commit(store, draft('a'));
    await sleep(50);
    server.moveLeader();
    await next;
    expect((await readAll(store)).map(({ position }) => position)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(new Set(appendsOf(server).map(({ port }) => port)).size).toBe(3);
  });
});
