import { copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { closes, THU, TUE, WED } from '../support/facts';
import { eventually, type Served, serveAgain, serving } from './client';
import { receiving, SECRET } from './receiver';

const KEYS = { reader: ['reader'], audit: ['auditor'] };
const get = async (server: Served, path: string) => (await server.call(`GET /v1/${path}`, { key: 'reader' })).body;
const finished = (server: Served, holds = (run: any) => run.state !== 'running') =>
  eventually(() => get(server, 'verifications/latest'), holds);

async function verify(server: Served, key: string, query = '') {
  await server.call(`POST /v1/verifications${query}`, { key });
  return finished(server);
}

function changePrice({ desk }: Served, from: string, to: string) {
  const database = new Sqlite(desk.ledger);
  database.exec(`DROP TRIGGER IF EXISTS no_update;
    UPDATE records SET data = replace(data, '"${from}"', '"${to}"') WHERE type = 'PriceClosed'`);
  database.close();
}

describe('a verification', () => {
  it("is remembered over a restart, though a reader's stores no event", async () => {
    const first = await serving(KEYS);
    const head = await get(first, 'head');
    const run = await verify(first, 'reader');
    expect(run).toMatchObject({ state: 'passed', by: 'reader', position: head.position, isRecorded: false });
    expect((await first.call('POST /v1/verifications?record=true', { key: 'reader' })).status).toBe(403);
    await first.stop();
    const second = await serveAgain(first);
    expect([await get(second, 'verifications/latest'), await get(second, 'head')]).toEqual([run, head]);
    await second.stop();
  });

  it('that is recorded is known to a server on another machine', async () => {
    const server = await serving(KEYS);
    const { position, result } = await verify(server, 'audit', '?record=true');
    const other = await serveAgain(server, '', { INDEX_LEDGER_CACHE: join(server.desk.folder, 'other') });
    expect(await get(other, 'verifications/latest')).toMatchObject({
      state: 'passed',
      by: 'audit',
      position,
      isRecorded: true,
    });
    expect((await get(server, 'verifications/latest')).result).toEqual(result);
    expect((await server.desk.json('verify')).position).toBe(position + 1);
    await Promise.all([server.stop(), other.stop()]);
  });

  it('that fails shows on every page, in a metric and as an alert, until one passes', async () => {
    const [first, receiver] = [await serving(KEYS), await receiving()];
    changePrice(first, '11', '111');
    const { failure } = await verify(first, 'audit', '?record=true');
    expect(failure.message).toMatch('does not match its hash');
    expect((await get(first, 'events?type=VerificationRecorded')).rows).toMatchObject([
      { actor: 'audit', data: { outcome: 'failed', failure: { position: failure.position, rule: 'chain' } } },
    ]);
    await first.stop();
    const second = await serveAgain(first, `--alert-url ${receiver.url}`, { INDEX_LEDGER_ALERT_SECRET: SECRET });
    expect((await second.call('GET /metrics')).text).toMatch('index_ledger_verification_failed 1');
    expect((await get(second, 'attention')).verificationFailure.message).toBe(failure.message);
    changePrice(second, '111', '11');
    expect((await verify(second, 'reader')).state).toBe('passed');
    expect((await get(second, 'attention')).verificationFailure).toBeNull();
    expect((await second.call('GET /metrics')).text).toMatch('index_ledger_verification_failed 0');
    await second.stop();
    expect(receiver.told()).toEqual(['verification-failed raised ledger', 'verification-failed cleared ledger']);
  });

  it('follows each close with a checkpoint, to which it holds the ledger from then on', async () => {
    const plain = await serving(KEYS);
    const { desk } = plain;
    expect((await get(plain, 'checkpoints/latest')).status).toBe(404);
    await plain.stop();
    await desk.ok('checkpoint --key signing.key');
    copyFileSync(desk.ledger, `${desk.ledger}.old`);
    const flags = '--verify-after-close --signing-key signing.key --checkpoints kept';
    const kept = () => readdirSync(join(desk.folder, 'kept'));
    const first = await serveAgain(plain, flags);
    await finished(first, (run) => run.result?.lastDay === TUE);
    await desk.ok([
      'import',
      desk.write(
        'more.jsonl',
        [WED, THU].flatMap((day) => closes(day, { A: 12, B: 18 })),
      ),
    ]);
    await desk.ok(`close --through ${WED}`);
    const { position, by } = await finished(first, (run) => run.result?.lastDay === WED);
    const { text, body } = await first.call('GET /v1/checkpoints/latest', { key: 'reader' });
    expect([by, body.position, kept().length]).toEqual(['verifier', position, 2]);
    expect(text).toBe(readFileSync(join(desk.folder, 'kept', kept()[1]), 'utf8'));
    await desk.ok(['verify', '--checkpoint', desk.write('latest.json', text), '--public-key', 'signing.key.pub']);
    await first.stop();

    const second = await serveAgain(plain, flags);
    expect(await get(second, 'verifications/latest')).toMatchObject({ state: 'passed', position });
    await second.stop();

    for (const suffix of ['-wal', '-shm']) rmSync(desk.ledger + suffix, { force: true });
    copyFileSync(`${desk.ledger}.old`, desk.ledger);
    const third = await serveAgain(plain, flags);
    expect((await finished(third)).failure.message).toMatch('shorter than its checkpoint');
    expect(kept()).toHaveLength(2);
    await third.stop();
  });
});
