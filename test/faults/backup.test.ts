import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { openStore } from '#ledger';
import { exported, manyTrades, serve } from '../eventstoredb/support';
import { serving } from '../server/client';
import { FRI, listed, SMALL, trade, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, ledgerAt, ledgerWith, refusalOf } from '../support/ledgers';
import { Desk } from '../support/processes';

/** Root may write anything, unless it gives that up. */
const UNPRIVILEGED = { through: process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-all', '--inh-caps=-all'] : [] };

/** A service was killed, and its last acknowledged write is only in the log. */
async function crashed() {
  const server = await serving({ feed: ['feeder'] });
  const { position } = (await server.call('POST /v1/facts', { key: 'feed', body: [listed('C')] })).body;
  await server.stop('SIGKILL');
  return { desk: server.desk, position };
}

describe('a backup', () => {
  it('has the write that a copy of the file lacks after a crash, in one file', async () => {
    const { desk, position } = await crashed();
    copyFileSync(desk.ledger, join(desk.folder, 'copy.db'));
    expect((await desk.json('head --ledger copy.db')).position).toBeLessThan(position);
    expect(await desk.json('backup kept/ledger.db')).toMatchObject({ position });
    expect(readdirSync(join(desk.folder, 'kept'))).toEqual(['ledger.db']);
    expect(await desk.json('verify --ledger kept/ledger.db')).toMatchObject({ position });
  });

  it('is whole beside a service that is being fed', async () => {
    const { desk, call, stop } = await serving({ feed: ['feeder'] });
    let [isOver, sent, acknowledged] = [false, 0, 0];
    const feed = async () => {
      const body = [trade('A', WED, `10:00:00.${String(++sent).padStart(6, '0')}`, 12)];
      acknowledged = (await call('POST /v1/facts', { key: 'feed', body })).body.position;
    };
    await feed();
    const before = acknowledged;
    const backup = desk.json('backup backup.db').finally(() => (isOver = true));
    while (!isOver) await feed();
    await stop();
    const { position, hash } = await backup;
    expect(position).toBeGreaterThanOrEqual(before);
    expect(await (await ledgerAt(join(desk.folder, 'backup.db'))).verify()).toMatchObject({ position, hash });
    expect(await (await ledgerAt(desk.ledger)).head({ knownAt: position })).toMatchObject({ hash });
  });

  it('of a ledger on EventStoreDB has the same bytes, and takes writes', async () => {
    const [server, file] = [await serve(), join(scratchFolder(), 'backup.db')];
    const remote = await ledgerWith([...SMALL, ...manyTrades(60_000)], FRI, server.address, {
      cacheFolder: scratchFolder(),
    });
    expect(await remote.backup(file)).toEqual(await remote.head());
    const local = await ledgerAt(file);
    expect((await exported(local)) === (await exported(remote))).toBe(true);
    expect((await local.import({ facts: [listed('C')] })).added).toBe(1);
  });

  it.each(['', '-wal'])('never overwrites a file, nor sits beside an old log (backup.db%s)', async (suffix) => {
    const [ledger, file] = [await ledgerWith(SMALL), join(scratchFolder(), 'backup.db')];
    writeFileSync(file + suffix, 'earlier');
    expect(await refusalOf(ledger.backup(file))).toMatch(`backup.db${suffix} exists`);
    expect(readFileSync(file + suffix, 'utf8')).toBe('earlier');
  });

  it('does not overwrite a file that appears while it is being written', async () => {
    const [ledger, file] = [await ledgerWith(SMALL), join(scratchFolder(), 'backup.db')];
    await expect(ledger.backup(file, { onProgress: () => writeFileSync(file, 'other') })).rejects.toThrow('EEXIST');
    expect(readFileSync(file, 'utf8')).toBe('other');
  });

  it('leaves nothing if the chain is broken, or the disk is full', async () => {
    const desk = new Desk();
    await dispose(await ledgerWith([...SMALL, ...manyTrades(30_000)], FRI, desk.ledger));
    const full = { through: ['bash', '-c', 'ulimit -f 300; exec "$@"', 'bash'] };
    expect(await desk.refused('backup kept/full.db', full)).toMatch(/^kept\/full\.db could .* the disk may be full/);
    expect(await desk.refused('export nowhere/all.jsonl')).toMatch(/^nowhere\/all\.jsonl: There is no such/);
    new Sqlite(desk.ledger)
      .exec("DROP TRIGGER no_update; UPDATE records SET actor = 'nobody' WHERE position = 2")
      .close();
    expect(await desk.refused('backup kept/edited.db')).toMatch(/failed at position 2[^]*--salvage/);
    expect(readdirSync(join(desk.folder, 'kept'))).toEqual([]);
  });
});

describe('the log of a service that crashed', () => {
  it('is salvaged through a link to the ledger', async () => {
    const { desk, position } = await crashed();
    symlinkSync(desk.ledger, join(desk.folder, 'link.db'));
    expect(await desk.json('export all.jsonl --salvage --ledger link.db')).toMatchObject({ position, missing: [] });
  });

  it.each<[string, (file: string) => void]>([
    ['deleted', (file) => rmSync(file)],
    ['emptied', (file) => writeFileSync(file, '')],
  ])('outlasts a ledger that was %s, and adds its commits to a backup', async (_, lose) => {
    const server = await serving({ feed: ['feeder'] }, '', SMALL, FRI);
    const { desk } = server;
    await desk.ok('backup earlier.db');
    const { position } = (await server.call('POST /v1/facts', { key: 'feed', body: manyTrades(3_000) })).body;
    await server.stop('SIGKILL');
    const log = readFileSync(`${desk.ledger}-wal`);
    lose(desk.ledger);
    symlinkSync('ledger.db', join(desk.folder, 'link.db'));
    for (const command of ['status', 'status --ledger link.db'])
      expect(await desk.refused(command)).toMatch(/no ledger at .*ledger\.db-wal is left[^]*--salvage/);

    copyFileSync(join(desk.folder, 'earlier.db'), desk.ledger);
    expect(await desk.json('export all.jsonl --salvage')).toMatchObject({ position, missing: [] });
    expect(await desk.json('restore all.jsonl --ledger new.db')).toMatchObject({ position });

    lose(desk.ledger);
    await desk.ok(`import ${desk.write('new.jsonl', [listed('C')])}`);
    const kept = readdirSync(desk.folder).filter((name) => name.startsWith('ledger.db-wal.kept-'));
    expect(kept.map((name) => readFileSync(join(desk.folder, name)).equals(log))).toEqual([true]);
  });
});

describe('a ledger in a read-only folder', () => {
  it.each([[['', '-wal']], [['', '-wal', '-shm']]])(
    'is read with the commits in its log, given %j',
    async (suffixes) => {
      const { desk, position } = await crashed();
      const folder = join(desk.folder, 'evidence');
      mkdirSync(folder);
      for (const suffix of suffixes) {
        copyFileSync(desk.ledger + suffix, join(folder, `ledger.db${suffix}`));
        chmodSync(join(folder, `ledger.db${suffix}`), 0o444);
      }
      const files = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'base64')]);
      const given = files();
      chmodSync(folder, 0o555);
      try {
        symlinkSync('evidence/ledger.db', join(desk.folder, 'link.db'));
        for (const ledger of ['evidence/ledger.db', 'link.db']) {
          const verified = await desk.ok(`verify --ledger ${ledger} --format json`, UNPRIVILEGED);
          expect(JSON.parse(verified)).toMatchObject({ position });
        }
        expect(files()).toEqual(given);
      } finally {
        chmodSync(folder, 0o755);
      }
    },
  );
});

it("a commit is synced through the drive's own cache, which takes a setting on macOS", async () => {
  const store = await openStore(join(scratchFolder(), 'ledger.db'), 'create');
  const settings = ['fullfsync', 'synchronous'].map((name) => (store as any).database.pragma(name, { simple: true }));
  await store.close();
  expect(settings).toEqual([1, 2]);
});
