import { get, request } from 'node:http';
import { closes, instant, listed, MON, THU, trade, TUE, WED } from '../support/facts';
import { type Served, serving } from './client';

const correction = (price: number) => ({
  treatment: 'restate',
  reason: 'Wrong close',
  facts: closes(MON, { A: price }),
});
const once = (key: string) => ({ 'idempotency-key': key });

describe('a server with keys', () => {
  let server: Served;
  const head = async () => (await server.call('GET /v1/head', { key: 'feed' })).body.position;
  beforeAll(
    async () =>
      (server = await serving({
        feed: ['feeder'],
        first: ['operator', 'approver'],
        second: ['approver'],
        leaver: ['reader'],
      })),
  );

  it("records the key's name as the actor, answers a retry as before, and refuses the same key with other content", async () => {
    const request = {
      key: 'feed',
      body: [trade('A', WED, '10:00:00', 11), trade('A', WED, '10:00:00', 11)],
      headers: once('batch-1'),
    };
    const answers = await Promise.all([1, 2, 3].map(() => server.call('POST /v1/facts', request)));
    expect(answers.map(({ body }) => [body.added, body.position])).toEqual(Array(3).fill([2, await head()]));
    expect((await server.call('POST /v1/facts', { ...request, body: [listed('C')] })).status).toBe(409);
    expect((await server.desk.json(`events --type PriceTraded --from ${WED}`)).rows).toMatchObject([
      { actor: 'feed' },
      { actor: 'feed' },
    ]);
  });

  it('lists the problems of a batch, and stores none of it', async () => {
    const { status, headers, body } = await server.call('POST /v1/facts', {
      key: 'feed',
      body: [listed('D'), trade('A', WED, '10:00:00', -1)],
    });
    expect([status, headers.get('content-type'), body]).toMatchObject([
      422,
      expect.stringContaining('application/problem+json'),
      { type: 'urn:index-ledger:invalid-input', problems: [{ line: 2, field: 'price' }] },
    ]);
    expect((await server.call('GET /v1/instruments', { key: 'feed' })).body.rows).toHaveLength(2);
  });

  it("keeps the Compiler's decisions from a feeder", async () => {
    const body = [{ type: 'PublicationSuspended', index: 'P', at: instant(THU, '10:00:00'), reason: 'Outage' }];
    for (const route of ['POST /v1/facts', 'POST /v1/imports?name=a.json'])
      expect((await server.call(route, { key: 'feed', body })).status).toBe(403);
    expect((await server.call('POST /v1/facts', { key: 'first', body })).status).toBe(200);
  });

  it('previews an upload without storing it', async () => {
    const before = await head();
    const { body } = await server.call('POST /v1/imports?name=a.csv&as=closes&instrument=A&dryRun=true', {
      key: 'feed',
      body: 'Date;Slot\n13-03-2025;12,5\n',
      headers: { 'content-type': 'text/csv' },
    });
    expect([body.sample, body.reports.length, await head()]).toEqual([closes(THU, { A: '12.5' }), 1, before]);
  });

  it('corrects only once a second key approves', async () => {
    const level = async () => (await server.call(`GET /v1/indices/P/level?at=${MON}`, { key: 'feed' })).body.level;
    const { digest } = (await server.call('POST /v1/corrections/preview', { key: 'first', body: correction(12) })).body;
    const { id } = (await server.call('POST /v1/proposals', { key: 'first', body: { ...correction(12), digest } }))
      .body;
    expect([(await server.call(`POST /v1/proposals/${id}/approve`, { key: 'first' })).status, await level()]).toEqual([
      403,
      '1050.00',
    ]);
    const approve = (headers = {}) => server.call(`POST /v1/proposals/${id}/approve`, { key: 'second', headers });
    const approved = (await approve(once('yes'))).body;
    expect([approved.digest, await level()]).toEqual([digest, '1100.00']);
    expect([(await approve(once('yes'))).body, (await approve()).status]).toEqual([
      { ...approved, replayed: true },
      409,
    ]);
    expect((await server.call('GET /v1/proposals', { key: 'feed' })).body.rows).toMatchObject([
      { status: 'approved', proposedBy: 'first', decidedBy: 'second', correction: 'correction-1' },
    ]);
  });

  it('refuses an approval whose previewed effect has changed, here by a close from the command line', async () => {
    const body = { ...correction(0), facts: closes(TUE, { A: 13 }) };
    const { id } = (await server.call('POST /v1/proposals', { key: 'first', body })).body;
    await server.desk.ok(`close --through ${WED}`);
    expect((await server.call('GET /v1/status', { key: 'feed' })).body.lastClosed).toBe(WED);
    await server.desk.ok(`correct price B ${TUE} 19 --restate --reason other`);
    expect(await server.call(`POST /v1/proposals/${id}/approve`, { key: 'second' })).toMatchObject({
      status: 409,
      body: { detail: expect.stringContaining('would no longer do what its preview showed') },
    });
    expect(
      (await server.call(`POST /v1/proposals/${id}/reject`, { key: 'second', body: { reason: 'Stale' } })).status,
    ).toBe(200);
    expect((await server.desk.json('verify')).corrections).toBe(2);
  });

  it.each([
    ['20,001 facts', () => Array(20_001).fill({}), 413],
    ['deep nesting', () => '['.repeat(1_000_000), 400],
    ['an object', () => ({}), 400],
  ])('refuses %s', async (_, body, status) => {
    expect((await server.call('POST /v1/facts', { key: 'feed', body: body() })).body).toMatchObject({ status });
  });

  it('refuses a body over 8 MiB before any of it is sent', async () => {
    // The server hangs up after its answer, which a client still sending might never get to read.
    const headers = {
      ...server.headersOf('feed'),
      'content-type': 'application/json',
      'content-length': 8 * 1_048_576 + 1,
    };
    const sent = request(`${server.url}/v1/facts`, { method: 'POST', headers });
    const response: any = await new Promise((resolve, reject) =>
      sent.on('response', resolve).on('error', reject).flushHeaders(),
    );
    sent.destroy();
    expect([response.statusCode, response.headers['content-type']]).toEqual([
      413,
      expect.stringContaining('application/problem+json'),
    ]);
  });

  it('refuses a key from the moment that it is revoked', async () => {
    expect((await server.call('GET /v1/me', { key: 'leaver' })).body).toEqual({
      name: 'leaver',
      roles: ['reader'],
      readOnly: false,
      expiresAt: null,
    });
    await server.desk.ok('keys revoke leaver');
    expect((await server.call('GET /v1/me', { key: 'leaver' })).status).toBe(401);
  });

  it('stops cleanly, and has let no key into its log or the ledger', async () => {
    await server.call(`GET /v1/head?key=${server.keys.feed}`);
    const { status, stderr } = await server.stop();
    expect([status, stderr]).toEqual([0, expect.stringContaining('"key":"feed"')]);
    expect(stderr + (await server.desk.ok('export -'))).not.toContain('ilk_');
  });
});

describe('a server without keys', () => {
  let server: Served;
  beforeAll(async () => (server = await serving({}, '--rate-limit 5')));
  afterAll(() => server.stop());

  it('is read-only', async () => {
    expect((await server.call(`GET /v1/indices/P/level?at=${MON}`)).body).toMatchObject({
      level: '1050.00',
      status: 'closed',
      position: expect.any(Number),
    });
    for (const route of [
      'facts',
      'close',
      'proposals',
      'imports?name=a',
      'decisions',
      'controls',
      'verifications?record=true',
    ])
      expect((await server.call(`POST /v1/${route}`, { body: [] })).status).toBe(403);
  });

  it('answers to no other host name or site', async () => {
    const status = await new Promise((resolve) =>
      get(`${server.url}/v1/head`, { headers: { host: 'rebound.example' } }, (response) =>
        resolve(response.resume().statusCode),
      ),
    );
    expect([
      status,
      (await server.call('POST /v1/verifications', { headers: { origin: 'http://other.example' } })).status,
    ]).toEqual([403, 403]);
  });

  it('does not listen beyond loopback, or on a port in use', async () => {
    expect(await server.desk.refused('serve --host 0.0.0.0 --port 0')).toMatch('loopback only');
    expect(await server.desk.refused(`serve --port ${new URL(server.url).port}`)).toMatch('is in use');
  });

  it('needs a key once one is made, and limits each key on its own', async () => {
    const { key } = await server.desk.json('keys create reader');
    expect((await server.call('GET /v1/head')).status).toBe(401);
    const flood = await Promise.all(Array.from({ length: 100 }, () => server.call('GET /v1/head')));
    expect(flood.find(({ status }) => status === 429)!.headers.get('retry-after')).toBe('1');
    expect((await server.call('GET /v1/head', { key })).status).toBe(200);
    const probes = await Promise.all(Array.from({ length: 100 }, () => server.call('GET /health')));
    expect(probes.every(({ status }) => status === 200)).toBe(true);
  });
});
