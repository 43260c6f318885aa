import { randomUUID } from 'node:crypto';
import { chainCommit, type LedgerStore } from '#ledger';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import { ledgerWith } from '../support/ledgers';
import { listed } from '../support/facts';
import { describeWithOpenssl, makeCertificates, withLogin } from './certificates';
import { hashes, largeDrafts, serve, STAGED, stagedStreamsOf, storageRefusal, storeAt, STREAM, until } from './support';
import type { TestServer } from './test-server';

/** Leaves a staged stream of two events. */
async function failHalfWay(store: LedgerStore) {
  function* failing() {
    yield* largeDrafts(4);
    throw new Error('the source broke');
  }
  const head = await store.head();
  await expect(store.append(head.position, chainCommit(head, failing(), 'tester', 0))).rejects.toThrow('broke');
}

/** As the first release left them: no event of the ledger's stream names it. */
function copyUnnamed({ log }: TestServer, stream: string, ledger = STREAM) {
  const name = `${ledger}-staged-${randomUUID()}`;
  log.append(name, -1, log.events(stream));
  return name;
}

describe('the staged streams that are left over', () => {
  it("are deleted once abandoned, and no published one is, nor another ledger's", async () => {
    const server = await serve();
    const store = await storeAt(server.address);
    const written = await commit(store, ...largeDrafts(3));
    await failHalfWay(store);
    const [published, failed] = stagedStreamsOf(server);
    const [unnamed, others] = [copyUnnamed(server, failed), copyUnnamed(server, failed, `${STREAM}-2`)];
    const rows = (state: string) => [failed, unnamed].map((stream) => ({ stream, state, events: 2, after: 3 }));
    expect(await store.leftovers!('delete')).toMatchObject({ position: 3, isComplete: true, rows: rows('undecided') });

    written.push(...(await commit(store, draft('next'))));
    server.inject('read', 'drop', { stream: /^\$all$/, afterEvents: 3 });
    expect((await store.leftovers!('list')).rows).toMatchObject(rows('abandoned'));
    expect(server.faults.pending).toBe(0);
    expect((await store.leftovers!('delete')).rows).toMatchObject(rows('deleted'));
    expect([published, failed, unnamed, others].map((each) => server.log.exists(each))).toEqual([
      true,
      false,
      false,
      true,
    ]);
    expect((await store.leftovers!('list')).rows).toEqual([]);
    expect(hashes(await readAll(store))).toEqual(hashes(written));
  });

  it('do not include one whose write is under way', async () => {
    const server = await serve();
    const [store, admin] = [
      await storeAt(server.addressWith({ defaultDeadline: 600_000 })),
      await storeAt(server.address),
    ];
    server.inject('append', 'stall', { stream: STAGED, skip: 1 });
    const written = commit(store, ...largeDrafts(5));
    await until(() => server.stalled.length === 1);
    expect((await admin.leftovers!('delete')).rows).toMatchObject([{ state: 'undecided' }]);
    server.release();
    expect(hashes(await written)).toEqual(hashes(await readAll(admin)));
  });

  it("are left alone when the ledger's own stream has lost history", async () => {
    const server = await serve();
    const store = await storeAt(server.address);
    await commit(store, ...largeDrafts(3));
    await commit(store, draft('next'));
    server.log.truncate(STREAM, server.log.events(STREAM).length - 2);
    await expect(store.leftovers!('delete')).rejects.toMatchObject(storageRefusal(/lost history/));
    expect(server.log.exists(stagedStreamsOf(server)[0])).toBe(true);
  });

  it('are none in a SQLite file', async () => {
    expect((await (await ledgerWith([listed('A')])).staged({ deleteAbandoned: true })).rows).toEqual([]);
  });
});

describeWithOpenssl("under the manual's ACL", () => {
  it("the ledger's user lists what it can, and only an admin deletes", async () => {
    const { tlsCAFile, of } = makeCertificates('node1=127.0.0.1');
    const server = await serve({ tls: of('node1'), login: 'ledger:one', admin: 'admin:two' });
    const user = await storeAt(withLogin(server.addressWith({ tlsCAFile }), 'ledger', 'one'));
    const admin = await storeAt(withLogin(server.addressWith({ tlsCAFile }), 'admin', 'two'));
    await failHalfWay(user);
    await commit(user, draft('next'));
    const [stream] = stagedStreamsOf(server);
    copyUnnamed(server, stream);
    expect(await user.leftovers!('list')).toMatchObject({ isComplete: false, rows: [{ stream, state: 'abandoned' }] });
    await expect(user.leftovers!('delete')).rejects.toThrow('That takes an admin');
    expect(await admin.leftovers!('delete')).toMatchObject({
      isComplete: true,
      rows: Array(2).fill({ state: 'deleted' }),
    });
  });
});
