import { createHash } from 'node:crypto';
import { closes, composition, defined, dividend, listed, MON, rate, THU, trade, TUE, WED } from '../support/facts';
import { FakeClock, ledgerAt, refusalOf } from '../support/ledgers';
import { eventually, listen, type Served, serving } from './client';

describe("a key's life", () => {
  async function desk() {
    const clock = new FakeClock('2025-03-10T12:00:00Z');
    const ledger = await ledgerAt(undefined, { clock });
    const worksAt = async (instant: string, ...keys: { key: string }[]) => {
      clock.jumpTo(instant);
      return Promise.all(keys.map(async ({ key }) => (await ledger.keys.identify(key)).key !== undefined));
    };
    return { ledger, keys: ledger.keys, worksAt };
  }

  it('ends when it expires, and the service stays shut', async () => {
    const { keys, worksAt } = await desk();
    const byLength = await keys.create({ name: 'a', roles: ['reader'], expires: '2d' });
    const byDate = await keys.create({ name: 'b', roles: ['reader'], expires: '2025-03-12' });
    expect([byLength.expiresAt, byDate.expiresAt]).toEqual(['2025-03-12T12:00:00.000Z', '2025-03-11T23:00:00.000Z']);
    expect(await worksAt('2025-03-12T11:59:59.999Z', byLength, byDate)).toEqual([true, false]);
    expect(await worksAt('2025-03-12T12:00:00Z', byLength)).toEqual([false]);
    expect((await keys.identify(undefined)).keysRequired).toBe(true);
    for (const expires of ['soon', '2025-01-01', '999999999d', '-1d'])
      expect(await refusalOf(keys.create({ name: 'c', roles: ['reader'], expires }))).toMatch("a key's expiry");
  });

  it('overlaps with the next, which has its roles and as long a life', async () => {
    const { ledger, keys, worksAt } = await desk();
    const first = await keys.create({ name: 'feed', roles: ['feeder'], expires: '10d' });
    await worksAt('2025-03-15T12:00:00Z');
    const second = await keys.rotate({ name: 'feed', overlap: '2h' });
    expect(second).toMatchObject({ roles: ['feeder'], expiresAt: '2025-03-25T12:00:00.000Z' });
    expect(await worksAt('2025-03-15T13:59:00Z', first, second)).toEqual([true, true]);
    // A later rotation gives the first key no more time.
    const third = await keys.rotate({ name: 'feed' });
    expect(await worksAt('2025-03-15T14:00:00Z', first, second, third)).toEqual([false, true, true]);
    await keys.revoke({ name: 'feed', supersededOnly: true });
    expect(await worksAt('2025-03-15T14:01:00Z', second, third)).toEqual([false, true]);
    expect(await refusalOf(keys.revoke({ name: 'feed', supersededOnly: true }))).toMatch('no superseded key');
    const fourth = await keys.rotate({ name: 'feed' });
    await keys.revoke({ name: 'feed' });
    expect(await worksAt('2025-03-15T14:02:00Z', third, fourth)).toEqual([false, false]);
    expect(await refusalOf(keys.rotate({ name: 'feed' }))).toMatch('No key in use');
    await ledger.verify();
  });
});

describe('keys over HTTP', () => {
  let server: Served;
  const get = (path: string, key?: string, headers = {}) => server.call(`GET /v1/${path}`, { key, headers });
  beforeAll(async () => {
    const roles = { prices: ['market-data'], screen: ['levels'], reader: ['reader'], audit: ['auditor'] };
    server = await serving({ ...roles, both: ['operator', 'approver'] }, '--trust-proxy 127.0.0.1');
  });
  afterAll(() => server.stop());

  it('let market-data send prices, levels and rates, and nothing else', async () => {
    const send = async (body: unknown, path = 'facts') => server.call(`POST /v1/${path}`, { key: 'prices', body });
    expect((await send([trade('A', WED, '10:00:00', 12), rate('ESTR', WED, '2')])).body.added).toBe(2);
    for (const fact of [listed('C'), dividend('A', THU, '1'), composition(WED, { A: 1 })])
      expect((await send([trade('A', WED, '10:00:01', 12), fact], 'facts?partial=true')).status).toBe(403);
    const table = `Date,ISIN,Close,Currency\n${WED},FR0000120271,5,EUR\n`;
    expect((await send(table, 'imports?name=a.csv&as=closes&listUnknown=true')).body.detail).toMatch(
      'InstrumentListed is not',
    );
  });

  it('store the good facts of a batch on request, and return the bad', async () => {
    const body = [trade('A', WED, '10:01:00', 12), trade('Z', WED, '10:01:00', 1), trade('A', WED, '10:01:01', -1)];
    const { added, leftOut } = (await server.call('POST /v1/facts?partial=true', { key: 'prices', body })).body;
    expect([added, leftOut.map(({ line }: any) => line).sort()]).toEqual([1, [2, 3]]);
  });

  it('show levels the levels, but no divisor, cause or lacking input', async () => {
    const stream = listen(`${server.url}/v1/stream?fromPosition=1`, server.headersOf('screen'));
    await eventually(
      () => stream.events.at(-1)?.time,
      (day) => day === TUE,
    );
    stream.cut();
    expect(stream.events.map(({ type, data }) => [type, Object.keys(data)])).toEqual(
      Array(3).fill(['DayClosed', ['day', 'levels']]),
    );
    for (const type of ['PriceClosed', 'DayClosed,DivisorChanged'])
      expect((await get(`stream?type=${type}`, 'screen')).status).toBe(403);
    const secret = [
      listed('SECRET'),
      defined('S', 'market-cap', { baseValue: '1' }, WED),
      composition(WED, { SECRET: 1 }, 'S'),
    ];
    await server.call('POST /v1/facts', { key: 'both', body: [...secret, ...closes(WED, { A: 12 })] });
    for (const path of [`indices/S/level?at=${WED}`, `indices/S/history?to=${WED}`]) {
      expect((await get(path, 'reader')).text).toMatch('SECRET');
      expect((await get(path, 'screen')).text).not.toMatch('SECRET');
    }
    expect((await get(`indices/P/level?at=${MON}`, 'screen')).body.level).toBe('1050.00');
  });

  it('have their hashes hidden in events, and under controls in exports too', async () => {
    const hash = createHash('sha256').update(server.keys.both).digest('hex');
    const stream = listen(`${server.url}/v1/stream?fromPosition=1&type=ApiKeyIssued`, server.headersOf('reader'));
    await eventually(
      () => stream.events.length,
      (count) => count === 5,
    );
    stream.cut();
    const pages = await Promise.all(
      ['events', 'events?format=csv'].map(async (path) => (await get(path, 'reader')).text),
    );
    for (const text of [...pages, JSON.stringify(stream.events)])
      expect([text.includes('ApiKeyIssued'), text.includes(hash)]).toEqual([true, false]);
    expect((await get('export', 'reader')).status).toBe(200);
    await server.call('POST /v1/controls', { key: 'both', body: { standard: true, reason: 'Going live' } });
    expect((await get('export', 'reader')).body).toMatchObject({
      status: 403,
      detail: expect.stringContaining('auditor'),
    });
    await server.desk.ok(['verify', '--export', server.desk.write('all.jsonl', (await get('export', 'audit')).text)]);
  });

  it('are one person while they overlap, and a refused one is logged with its address', async () => {
    const body = { facts: [composition(THU, { A: 1 })], reason: 'Review' };
    const { proposal } = (await server.call('POST /v1/decisions', { key: 'both', body })).body;
    const { key } = await server.desk.json('keys rotate both --overlap 1h');
    expect([(await get('me', 'both')).body.expiresAt, (await get('me', key)).body.expiresAt]).toEqual([
      expect.any(String),
      null,
    ]);
    expect((await server.call(`POST /v1/proposals/${proposal}/approve`, { key })).status).toBe(403);
    await server.desk.ok('keys rotate both --overlap 0s');
    expect((await get('me', key, { 'x-forwarded-for': '192.0.2.7' })).body.detail).toMatch('expired at');
    await get('me', 'ilk_guess');
    const log = await eventually(
      () => server.output.stderr,
      (text) => text.includes('"unknown"'),
    );
    expect(log).toMatch('"address":"192.0.2.7","why":"expired","key":"both"');
    expect(log).toMatch('"address":"127.0.0.1","why":"unknown"');
    expect((await server.call('GET /metrics')).text).toMatch('failed_sign_ins_total 2');
  });

  it('each get a share of the streams', async () => {
    const open = (key: string) => fetch(`${server.url}/v1/stream`, { headers: server.headersOf(key) });
    const streams = await Promise.all(Array.from({ length: 51 }, () => open('audit')));
    streams.push(await open('reader'));
    expect([streams.filter(({ ok }) => !ok).map(({ status }) => status), streams[51].ok]).toEqual([[429], true]);
    await Promise.all(streams.map(({ body }) => body!.cancel()));
    await (
      await eventually(
        () => open('audit'),
        ({ ok }) => ok,
      )
    ).body!.cancel();
  });
});
