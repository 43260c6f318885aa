import { copyFileSync, existsSync, rmSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { eventually } from '../server/client';
import { closes, FRI, listed, MON, SMALL } from '../support/facts';
import { dispose, ledgerAt, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';

/** A ledger that was closed through Monday, and then put back to Friday. */
async function putBack() {
  const desk = new Desk();
  const [older, newer] = [`${desk.ledger}.older`, `${desk.ledger}.newer`];
  const first = await ledgerWith(SMALL, FRI, desk.ledger);
  const { key } = await first.keys.create({ name: 'feed', roles: ['feeder'] });
  await dispose(first);
  copyFileSync(desk.ledger, older);
  const ledger = await ledgerWith(closes(MON, { A: 11, B: 20 }), MON, desk.ledger);
  const seen = await ledger.head();
  await dispose(ledger);
  copyFileSync(desk.ledger, newer);
  copyFileSync(older, desk.ledger);
  const warning = new RegExp(`^Warning: .* older copy.* position ${seen.position}\\b`);
  const noticed = async () => (await desk.json('events --type RollbackNoticed')).rows;
  return { desk, older, newer, key, seen, warning, noticed };
}

describe('an older copy in the place of the ledger', () => {
  it('is warned of by every command, through a rebuild, until the next write records it', async () => {
    const { desk, seen, warning, noticed } = await putBack();
    const facts = desk.write('more.jsonl', [listed('C')]);
    for (const command of ['head', 'status', 'rebuild', 'export -', `import ${facts} --dry-run`, `import ${facts}`])
      expect(await desk.run(command)).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
    expect(await desk.run('status')).toMatchObject({ status: 0, stderr: '' });
    const { position } = await desk.json('head');
    expect(await noticed()).toMatchObject([
      { position, stream: 'ledger', data: { seenPosition: seen.position, seenHash: seen.hash } },
    ]);
    await desk.ok(`import ${desk.write('last.jsonl', [listed('D')])}`);
    expect(await noticed()).toHaveLength(1);
    await desk.ok('verify');
    expect(existsSync(`${desk.ledger}.cache.rollback`)).toBe(false);
  });

  it('is recorded once by two open ledgers, which both tell of it until then', async () => {
    const { desk, seen, noticed } = await putBack();
    const ledgers = [await ledgerAt(desk.ledger), await ledgerAt(desk.ledger)];
    const told: unknown[] = [];
    const rollback = { kind: 'rollback', seenPosition: seen.position, seenHash: seen.hash };
    for (const ledger of ledgers) {
      ledger.warnings$.subscribe((warning) => told.push(warning));
      expect(await ledger.rollbacks()).toMatchObject([rollback]);
    }
    await Promise.all(ledgers.map((ledger, place) => ledger.import({ facts: [listed(`C${place}`)] })));
    expect(await Promise.all(ledgers.map((ledger) => ledger.rollbacks()))).toEqual([[], []]);
    expect([told, await noticed()]).toMatchObject([[rollback, rollback], [{}]]);
  });

  it('is noticed after another machine has written past what was seen', async () => {
    const { desk, warning } = await putBack();
    const elsewhere = await ledgerAt(desk.ledger, { cacheFolder: `${desk.folder}/elsewhere` });
    await elsewhere.import({ facts: Array.from({ length: 20 }, (_, place) => listed(`C${place}`)) });
    expect((await desk.run('status')).stderr).toMatch(warning);
  });

  it("is noticed from another release's cache", async () => {
    const { desk, warning } = await putBack();
    // Earlier releases kept each hash as text.
    new Sqlite(`${desk.ledger}.cache`)
      .exec('UPDATE records SET hash = lower(hex(hash)); PRAGMA user_version = 3')
      .close();
    expect((await desk.run('head')).stderr).toMatch(warning);
  });

  it('is noticed when it was restored from an export', async () => {
    const { desk, older, warning } = await putBack();
    await desk.ok(`export older.jsonl --ledger ${older}`);
    rmSync(desk.ledger);
    await desk.ok('restore older.jsonl');
    expect((await desk.run('status')).stderr).toMatch(warning);
  });

  it('is forgotten once the newer copy is back', async () => {
    const { desk, newer, warning, noticed } = await putBack();
    expect((await desk.run('status')).stderr).toMatch(warning);
    copyFileSync(newer, desk.ledger);
    expect((await desk.run(`import ${desk.write('more.jsonl', [listed('C')])}`)).stderr).not.toMatch('Warning');
    expect(await noticed()).toEqual([]);
  });

  it.each([true, false])('is nothing to a new ledger at that path (noticed before: %s)', async (wasNoticed) => {
    const { desk, noticed } = await putBack();
    if (wasNoticed) await desk.ok('status');
    rmSync(desk.ledger);
    for (const command of [`import ${desk.write('new.jsonl', SMALL)}`, `close --through ${FRI}`, 'status'])
      expect(await desk.run(command)).toMatchObject({ status: 0, stderr: expect.not.stringContaining('Warning') });
    expect(await noticed()).toEqual([]);
  });

  it("is in a service's log and metrics, and recorded by its next write", async () => {
    const { desk, key, seen, noticed } = await putBack();
    const { url, stop } = await desk.serve();
    const gauge = async () =>
      /^index_ledger_unrecorded_rollbacks (\d)/m.exec(await (await fetch(`${url}/metrics`)).text())![1];
    await eventually(gauge, (count) => count === '1');
    const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json', 'idempotency-key': 'one' };
    await fetch(`${url}/v1/facts`, { method: 'POST', headers, body: JSON.stringify([listed('C')]) });
    await eventually(gauge, (count) => count === '0');
    const log = (await stop()).stderr.split('\n').filter((line) => line.includes('"kind":"rollback"'));
    expect(log.map((line) => JSON.parse(line))).toMatchObject([{ level: 40, seenPosition: seen.position }]);
    expect(await noticed()).toHaveLength(1);
    await desk.ok('verify');
  });
});
