import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { type IndexLedger, openLedger, salvage, type SalvageOptions } from '#operations';
import { closes, FRI, listed, MON, SMALL } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { Desk } from '../support/processes';
import { jsonEvent } from './event-log';
import { exported, IMPATIENT, ledgerAt, manyTrades, serve, stagedStreamsOf, STREAM } from './support';
import type { TestServer } from './test-server';

async function salvaged(address: string, options: SalvageOptions) {
  let text = '';
  const report = await salvage(address, async (lines) => void (text = [...lines].join('')), options);
  return { ...report, text };
}

/** Four commits, of which the third is staged. `cacheFolder` is the cache of the machine that wrote them. */
async function written(server: TestServer, cacheFolder = scratchFolder()) {
  const ledger = await openLedger(server.address, { cacheFolder });
  await ledger.import({ facts: SMALL });
  const before = (await ledger.close({ through: FRI })).position;
  const after = (await ledger.import({ facts: manyTrades(60_000) })).position;
  const { position } = await ledger.import({ facts: [listed('C')] });
  const [whole, early] = [await exported(ledger), await exported(ledger, before)];
  await ledger.dispose();
  return { cacheFolder, before, after, position, whole, early, store: ledger.description };
}

describe('salvage from EventStoreDB', () => {
  it('passes over a stray event, which stops every other command and is told of it', async () => {
    const [server, desk] = [await serve(), new Desk()];
    const { whole } = await written(server);
    const revision = server.log.append(STREAM, 'any', [jsonEvent('Click', {})]);
    const options = { env: { INDEX_LEDGER: server.address, INDEX_LEDGER_CACHE: desk.folder } };
    expect(await desk.refused('export all.jsonl', options)).toMatch('`index-ledger export FILE --salvage`');
    expect(await desk.ok('export all.jsonl --salvage', options)).toContain(
      `Event ${revision} of ${STREAM}, of type "Click"`,
    );
    expect(readFileSync(join(desk.folder, 'all.jsonl'), 'utf8') === whole).toBe(true);
  });

  it('fills the place of a deleted staged stream from the cache, even after a rebuild, and else says what is missing', async () => {
    const server = await serve();
    const { cacheFolder, before, after, position, whole, early, store } = await written(server);
    const [staged] = stagedStreamsOf(server);
    server.log.softDelete(staged);
    const ledger = await ledgerAt(server.address, { cacheFolder });
    await expect(ledger.backup(join(cacheFolder, 'backup.db'))).rejects.toThrow('lost history');
    await expect(ledger.rebuild()).rejects.toThrow('lost history');

    const { text, ...report } = await salvaged(server.address, { cacheFolder });
    expect(text === whole).toBe(true);
    expect(report).toMatchObject({
      taken: [
        { from: 1, to: before, source: store },
        { from: before + 1, to: after, source: expect.stringMatching(/\.cache\.kept-\d+$/) },
        { from: after + 1, to: position, source: store },
      ],
      passedOver: [`${staged} was deleted, or is not on this server.`],
      missing: [],
    });
    expect(await salvaged(server.address, { cacheFolder: scratchFolder() })).toMatchObject({
      text: early,
      missing: [{ from: before + 1, to: position }],
    });
  });

  it.each<[string, (server: TestServer) => unknown, RegExp]>([
    ['deleted', ({ log }) => log.softDelete(STREAM), /was deleted/],
    ['tombstoned', ({ log }) => log.tombstoned.add(STREAM), /was deleted/],
    ['truncated', ({ log }) => log.truncate(STREAM, 3), /lacks events 0 to 2/],
    ['wiped with its server', ({ log }) => log.streams.clear(), /not on this server/],
    ['on a server that is down', ({ leader }) => leader.stop(), /nothing listens/],
  ])('has all of a stream that is %s, and leaves the cache as it was', async (how, damage, words) => {
    const server = await serve();
    const { cacheFolder, whole } = await written(server);
    const files = () => readdirSync(cacheFolder).map((name) => readFileSync(join(cacheFolder, name), 'latin1'));
    const [cached, address] = [files(), server.addressWith({ retryFor: IMPATIENT.retryFor })];
    await damage(server);
    await expect(ledgerAt(address, { cacheFolder, access: 'read' })).rejects.toThrow(
      how.endsWith('down') ? 'reached' : '--salvage',
    );
    const { text, passedOver } = await salvaged(address, { cacheFolder });
    expect([text === whole, passedOver]).toEqual([true, [expect.stringMatching(words)]]);
    expect(files().join() === cached.join()).toBe(true);
    await expect(salvaged(address, { cacheFolder: scratchFolder() })).rejects.toThrow('nothing was written');
  });

  it('is pointed to when an import starts a new ledger on a server that has lost the old one', async () => {
    const [server, desk] = [await serve(), new Desk()];
    const options = { env: { INDEX_LEDGER: server.address, INDEX_LEDGER_CACHE: desk.folder } };
    const { position, whole } = await written(server, desk.folder);
    server.log.streams.clear();
    const { stderr } = await desk.run(`import ${desk.write('new.jsonl', [listed('C')])}`, options);
    expect(stderr).toMatch(RegExp(`^Warning: .*no longer holds the ledger .* position ${position}\\b.*--salvage`));
    expect((await desk.run('status', options)).stderr).toBe('');
    expect((await salvaged(server.address, { cacheFolder: desk.folder })).text === whole).toBe(true);
  });

  it('gives back either history of a server that was put back, which is warned of and recorded', async () => {
    const [server, desk] = [await serve(), new Desk()];
    const options = { env: { INDEX_LEDGER: server.address, INDEX_LEDGER_CACHE: desk.folder } };
    const first = await openLedger(server.address, { cacheFolder: desk.folder });
    const common = (await first.import({ facts: SMALL })).position;
    const { length } = server.log.events(STREAM);
    await first.import({ facts: closes(MON, { A: 11, B: 20 }) });
    const [lost, seen] = [await exported(first), await first.head()];
    await first.dispose();
    server.log.events(STREAM).length = length;

    const warning = RegExp(`^Warning: .*older copy.* position ${seen.position}\\b.*--salvage`);
    expect((await desk.run('status', options)).stderr).toMatch(warning);
    expect((await salvaged(server.address, { cacheFolder: desk.folder })).text).toBe(lost);

    await desk.ok(
      `import ${desk.write(
        'more.jsonl',
        ['C', 'D', 'E'].map((name) => listed(name)),
      )}`,
      options,
    );
    const now = await ledgerAt(server.address);
    expect((await now.events({ types: ['RollbackNoticed'] })).rows).toMatchObject([{ data: { seenHash: seen.hash } }]);
    expect(await salvaged(server.address, { cacheFolder: desk.folder })).toMatchObject({
      text: await exported(now),
      passedOver: [],
      missing: [],
      otherHistories: [{ from: common + 1, to: seen.position, hash: seen.hash }],
    });
    expect(await desk.ok(`export - --salvage --head ${seen.hash}`, options)).toBe(lost);
    expect(await desk.refused('export - --salvage --head 0', options)).toContain(`${seen.hash}, at position`);
  });

  it('gives, for any damage to the stream, all the commits that the stream and an older cache hold between them', async () => {
    const server = await serve({ delay: 0 });
    const writer = await ledgerAt(server.address);
    const history: { position: number; events: number; text: string; cacheFolder: string }[] = [];
    const note = async (ledger: IndexLedger) => {
      const cacheFolder = scratchFolder();
      const reader = await openLedger(server.address, { cacheFolder });
      const { position } = await reader.status().finally(() => reader.dispose());
      history.push({ position, events: server.log.events(STREAM).length, text: await exported(ledger), cacheFolder });
    };
    for (let commit = 0; commit < 6; commit++) {
      await writer.import({ facts: ['A', 'B', 'C'].slice(commit % 3).map((name) => listed(name + commit)) });
      await note(writer);
    }
    const intact = [...server.log.events(STREAM)];
    const place = fc.nat(intact.length - 1);
    const damages = fc.array(fc.tuple(fc.constantFrom('flip', 'stray', 'cut'), place, fc.nat()), {
      minLength: 1,
      maxLength: 3,
    });
    await fc.assert(
      fc.asyncProperty(damages, fc.integer({ min: -1, max: history.length - 1 }), async (harms, cached) => {
        const events = [...intact];
        const harmed = new Set<number>();
        let end = events.length;
        for (const [harm, at, byte] of harms) {
          const data = Buffer.from(intact[at].data);
          data[byte % data.length] ^= 1;
          if (harm === 'cut') end = Math.min(end, at);
          else events[at] = { ...intact[at], ...(harm === 'flip' ? { data } : jsonEvent('Click', {})) };
          if (harm !== 'cut') harmed.add(at);
        }
        server.log.streams.set(STREAM, events.slice(0, end));
        // A commit needs its records, and none of the closing events.
        const isLost = (at: number) =>
          at >= (history[cached]?.events ?? 0) &&
          intact[at].contentType !== 'application/json' &&
          (at >= end || harmed.has(at));
        const expected = history.findLast(({ events: count }) => !intact.slice(0, count).some((_, at) => isLost(at)));
        const cacheFolder = history[cached]?.cacheFolder ?? join(history[0].cacheFolder, 'none');
        const result = salvaged(server.address, { cacheFolder });
        if (expected) expect((await result).text).toBe(expected.text);
        else await expect(result).rejects.toThrow('nothing was written');
      }),
      { seed: 17, numRuns: 60 },
    );
  });
});
