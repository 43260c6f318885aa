import fc from 'fast-check';
import { EMPTY_HEAD, lastPositionOf } from '#ledger';
import { firstRevision } from '../../libs/ledger/eventstoredb/search';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import { largeDrafts, markersOf, serve, STAGED, storeAt, STREAM } from './support';

const text = (bytes: Uint8Array) => Buffer.from(bytes).toString();

describe('the layout in streams', () => {
  it('keeps each record as an event of its own type, with its bytes untouched', async () => {
    const server = await serve();
    const data = '{"b":1.50,"1":"é"}';
    const [{ data: stored, ...header }] = await commit(await storeAt(server.address), { ...draft(''), data });
    const [created, record, committed] = server.log.events(STREAM);
    expect([created.type, record.type, committed.type]).toEqual(['LedgerCreated', 'PriceTraded', 'RecordsCommitted']);
    expect([stored, text(record.data)]).toEqual([data, data]);
    expect(JSON.parse(text(record.metadata))).toEqual(header);
    expect(JSON.parse(text(committed.data))).toEqual({
      format: 'index-ledger',
      version: 1,
      head: { position: 1, hash: header.hash, recordedAt: header.recordedAt },
    });
  });

  it('stages a large append as its records are made, in appends well under 1 MiB', async () => {
    const server = await serve();
    const store = await storeAt(server.address);
    const records = await commit(await storeAt(server.addressWith({ stream: 'source' })), ...largeDrafts(12));
    server.calls.length = 0;
    const appends = () => server.calls.filter(({ operation, stream }) => operation === 'append' && STAGED.test(stream));
    const held: number[] = [];
    function* counted() {
      for (const [place, record] of records.entries()) {
        held.push(place - appends().flatMap(({ ids }) => ids).length);
        yield record;
      }
    }
    await store.append(0, counted());
    expect(Math.max(...held)).toBe(2);
    expect(appends()).toHaveLength(6);
    const [, reservation, ...rest] = markersOf(server);
    expect(reservation).toMatchObject({ head: EMPTY_HEAD, reserved: { staging: appends()[0].stream } });
    expect(rest.filter(({ reserved }) => !reserved)).toMatchObject([
      { head: { position: 12 }, staged: { stream: appends()[0].stream, events: 12, after: 0 } },
    ]);
    expect(Math.max(...appends().map(({ bytes }) => bytes))).toBeLessThan(800_000);
  });

  it('reads the head in one small call, however large the last record', async () => {
    const server = await serve();
    const store = await storeAt(server.address);
    await commit(store, ...largeDrafts(2));
    server.calls.length = 0;
    expect((await store.head()).position).toBe(2);
    expect(server.calls).toHaveLength(1);
    expect(server.calls[0].bytes).toBeLessThan(500);
  });

  it.each([
    ["the ledger's stream", 10],
    ['a staged stream', 500],
  ])('finds a position near the end of %s without a scan', async (_, size) => {
    const server = await serve();
    await commit(await storeAt(server.address), ...Array.from({ length: 2_000 }, () => draft('x'.repeat(size))));
    const fresh = await storeAt(server.address, 'read');
    server.calls.length = 0;
    expect((await readAll(fresh, 1_997)).map(({ position }) => position)).toEqual([1_998, 1_999, 2_000]);
    expect(server.calls.length).toBeLessThan(12);
    expect(server.calls.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(15_000);
  });

  it('reads the right records after every position, whatever mix of sizes was appended', async () => {
    const server = await serve();
    const shape = fc.record({ size: fc.constantFrom(1, 400_000, 530_000), count: fc.integer({ min: 1, max: 2 }) });
    const commits = fc.array(fc.array(shape, { minLength: 1, maxLength: 4 }), { minLength: 2, maxLength: 3 });
    let ledgers = 0;
    await fc.assert(
      fc.asyncProperty(commits, async (shapes) => {
        const store = await storeAt(server.addressWith({ stream: `ledger-${ledgers++}` }));
        const written = [];
        for (const each of shapes) {
          written.push(...(await commit(store, ...each.map(({ size, count }) => draft('x'.repeat(size), count)))));
        }
        const summary = ({ hash, data }: { hash: string; data: string }) => [hash, data.length];
        for (let after = (await store.head()).position; after >= 0; after -= 1) {
          const expected = written.filter((record) => lastPositionOf(record) > after);
          expect((await readAll(store, after)).map(summary)).toEqual(expected.map(summary));
        }
      }),
      { seed: 5, numRuns: 4 },
    );
    expect([...server.log.streams.keys()].some((stream) => STAGED.test(stream))).toBe(true);
  });

  it('searches in steps that grow with the logarithm of the distance from the end', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(), async (first, distance) => {
        let probes = 0;
        const holds = async (revision: number) => ++probes > 0 && revision >= first;
        expect(await firstRevision(first + distance, holds)).toBe(first);
        expect(probes).toBeLessThanOrEqual(2 * Math.log2(distance + 1) + 2);
      }),
      { seed: 5 },
    ));
});
