import type { Draft } from '#events';
import {
  type Access,
  ChainCheck,
  EMPTY_HEAD,
  type LedgerStore,
  openStore,
  PositionConflict,
  chainCommit,
} from '#ledger';

export const draft = (text: string, count = 1): Draft => ({
  type: 'PriceTraded',
  stream: 'market-data',
  time: '2024-01-02',
  source: 'test',
  count,
  data: JSON.stringify({ text }),
});

export async function commit(store: LedgerStore, ...drafts: Draft[]) {
  const head = await store.head();
  const records = [...chainCommit(head, drafts, 'tester', 1_700_000_000_000)];
  await store.append(head.position, records);
  return records;
}

export async function readAll(store: LedgerStore, after = 0) {
  const records = [];
  for await (const record of store.readAfter(after)) records.push(record);
  return records;
}

/** The contract of the store port. `newAddress` names a ledger that does not exist yet. */
export function storeBehaviour(newAddress: () => string | Promise<string>) {
  const opened: LedgerStore[] = [];
  let address: string;
  let store: LedgerStore;
  const open = async (access: Access) => opened[opened.push(await openStore(address, access)) - 1];

  beforeEach(async () => {
    address = await newAddress();
    store = await open('create');
  });
  afterEach(() => Promise.all(opened.splice(0).map((each) => each.close())));

  it('starts empty', async () => {
    expect(await store.head()).toEqual(EMPTY_HEAD);
    expect(await readAll(store)).toEqual([]);
  });

  it('refuses to read a ledger that does not exist', async () => {
    address = await newAddress();
    await expect(open('read')).rejects.toMatchObject({ code: 'not-found' });
  });

  it('gives back what was appended, byte for byte, at gapless positions', async () => {
    const written = [
      ...(await commit(store, draft('é€😀\u0000"'), draft('pack', 5))),
      ...(await commit(store, draft('c'))),
    ];
    const read = await readAll(await open('read'));
    expect(read).toEqual(written);
    expect(read.map(({ position, endsCommit }) => [position, endsCommit])).toEqual([
      [1, false],
      [2, true],
      [7, true],
    ]);
    const chain = new ChainCheck();
    read.forEach((record) => chain.accept(record));
    expect(await store.head()).toEqual(chain.finish());
  });

  it('reads from the record that holds the next position', async () => {
    await commit(store, draft('a'), draft('pack', 5));
    await commit(store, draft('c'));
    const reader = await open('read');
    const positionsAfter = async (position: number) => (await readAll(reader, position)).map((each) => each.position);
    expect(await positionsAfter(1)).toEqual([2, 7]);
    expect(await positionsAfter(3)).toEqual([2, 7]);
    expect(await positionsAfter(6)).toEqual([7]);
    expect(await positionsAfter(7)).toEqual([]);
    expect(await positionsAfter(99)).toEqual([]);
  });

  it.each([0, 2])('refuses a commit that expects position %i when the head is 1', async (position) => {
    const written = await commit(store, draft('a'));
    const stale = chainCommit({ ...EMPTY_HEAD, position }, [draft('b')], 'tester', 0);
    await expect(store.append(position, stale)).rejects.toBeInstanceOf(PositionConflict);
    expect(await readAll(store)).toEqual(written);
  });

  it('lets exactly one of several racing writers win', async () => {
    const writers = [store, await open('create'), await open('create')];
    const outcomes = await Promise.allSettled(
      writers.map((writer, place) =>
        writer.append(0, chainCommit(EMPTY_HEAD, [draft(`${place}a`), draft(`${place}b`)], 'x', 0)),
      ),
    );
    const winners = outcomes.flatMap(({ status }, place) => (status === 'fulfilled' ? [place] : []));
    expect(winners).toHaveLength(1);
    expect((await readAll(store)).map(({ data }) => JSON.parse(data).text)).toEqual([
      `${winners[0]}a`,
      `${winners[0]}b`,
    ]);
  });

  it('tells only one of two writers of the identical commit that it was stored', async () => {
    const records = [...chainCommit(EMPTY_HEAD, [draft('mark')], 'publisher', 0)];
    const outcomes = await Promise.allSettled([store, await open('create')].map((each) => each.append(0, records)));
    expect(outcomes.filter(({ status }) => status === 'rejected')).toEqual([
      { status: 'rejected', reason: expect.any(PositionConflict) },
    ]);
    expect(await readAll(store)).toEqual(records);
  });

  it('stores nothing for an append of no records', async () => {
    await store.append(0, []);
    expect(await store.head()).toEqual(EMPTY_HEAD);
  });

  it('stores one record of several megabytes, whatever characters it has', async () => {
    const written = await commit(store, draft('a'), draft('€😀'.repeat(400_000), 3), draft('c'));
    const read = await readAll(await open('read'), 2);
    expect(read.map(({ position, data }, place) => [position, data === written[place + 1].data])).toEqual([
      [2, true],
      [5, true],
    ]);
  });

  it('stores a commit of several megabytes whole', async () => {
    const written = await commit(store, ...Array.from({ length: 30 }, (_, place) => draft(`${place}`.repeat(100_000))));
    expect((await readAll(store)).map(({ hash }) => hash)).toEqual(written.map(({ hash }) => hash));
  });

  it('stores nothing of an append that fails megabytes in, even past the end of a commit, and takes the next', async () => {
    function* failing() {
      yield* chainCommit(
        EMPTY_HEAD,
        Array.from({ length: 30 }, () => draft('x'.repeat(100_000))),
        'tester',
        0,
      );
      throw new Error('the source broke');
    }
    await expect(store.append(0, failing())).rejects.toThrow('the source broke');
    expect(await store.head()).toEqual(EMPTY_HEAD);
    expect(await readAll(store)).toEqual([]);
    const written = await commit(await open('create'), draft('next'));
    expect(await readAll(store)).toEqual(written);
  });

  it("tells a watcher of another writer's commit", async () => {
    let stop = () => {};
    const told = new Promise<void>((resolve) => (stop = store.watch(resolve)));
    await commit(await open('create'), draft('a'));
    await told;
    stop();
    expect((await store.head()).position).toBe(1);
  });
}
