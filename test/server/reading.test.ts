import { once } from 'node:events';
import { connect } from 'node:net';
import { closes, listed, MON, TUE, WED } from '../support/facts';
import { Desk } from '../support/processes';
import { eventually, listen, type Served, serving } from './client';

describe('reading over HTTP', () => {
  let server: Served;
  beforeAll(async () => (server = await serving()));
  afterAll(() => server.stop());

  it.each([
    '/v1/events?limit=4',
    '/v1/events?newestFirst=true&limit=5',
    '/v1/history?indices=P,G&limit=3',
    `/v1/history?indices=P,G&intraday=true&from=${MON}&limit=3001`,
    '/v1/indices/P/divisor?limit=1',
  ])('pages %s with no gap or repeat, whatever is appended meanwhile', async (path) => {
    const whole = (await server.call(`GET ${path.replace(/limit=\d+/, 'limit=10000')}`)).body;
    let page = (await server.call(`GET ${path}`)).body;
    await server.desk.ok(['import', server.desk.write('more.jsonl', [listed(`N${path.length}`)])]);
    const rows = [...page.rows];
    expect(rows.length).toBeLessThan(whole.rows.length);
    while (page.nextCursor)
      rows.push(...(page = (await server.call(`GET ${path}&cursor=${page.nextCursor}`)).body).rows);
    expect(JSON.stringify(rows) === JSON.stringify(whole.rows)).toBe(true);
  });

  it('gives the CSV and the export that the command line gives', async () => {
    const csv = await server.call(`GET /v1/history?indices=P,G&intraday=true&from=2025-03-07`, {
      headers: { accept: 'text/csv' },
    });
    expect(csv.text === (await server.desk.ok('history P G --intraday --from 2025-03-07 --format csv'))).toBe(true);
    expect((await server.call('GET /v1/export')).text).toBe(await server.desk.ok('export -'));
  });

  it.each([
    [`/v1/indices/P/level?at=${MON}&knownat=3`, 400, 'Did you mean knownAt?'],
    ['/v1/indices/P/level', 400, 'The parameter at is missing'],
    [`/v1/indices/Q/level?at=${MON}`, 404, 'has no index "Q"'],
    ['/v1/events?cursor=x', 400, 'not a cursor'],
    ['/v1/events?limit=10001', 400, '1 to 10000'],
    ['/v1/diff?since=99999', 404, 'has not reached position'],
    ['/v1/%zz', 400, 'not a valid url'],
  ])('refuses %s', async (path, status, detail) => {
    expect((await server.call(`GET ${path}`)).body).toMatchObject({ status, detail: expect.stringContaining(detail) });
  });

  it('verifies in the background', async () => {
    expect((await server.call('POST /v1/verifications')).body.state).toBe('running');
    const { body } = await eventually(
      () => server.call('GET /v1/verifications/latest'),
      (answer) => answer.body.state !== 'running',
    );
    expect(body).toMatchObject({ state: 'passed', result: { lastDay: TUE } });
  });

  it('streams what another process determines, and resumes with no gap or repeat', async () => {
    const url = `${server.url}/v1/stream`;
    const first = listen(url);
    await eventually(first.lastId, Boolean);
    await server.desk.ok(['import', server.desk.write('wednesday.jsonl', closes(WED, { A: 12 }))]);
    await server.desk.ok(`close --through ${WED}`);
    await eventually(() => first.events.length, Boolean);
    first.cut();
    await server.desk.ok('close --through 2026-06-30 --allow-no-prices');
    const second = listen(url, { 'last-event-id': first.lastId() });
    await eventually(
      () => second.events.at(-1)?.time,
      (day) => day === '2026-06-30',
    );
    second.cut();
    const stored = (await server.desk.json(`events --type DayClosed --from ${WED}`)).rows;
    expect([...first.events, ...second.events]).toEqual(stored);
  });
});

describe('a stream', () => {
  it('drops a client that stops reading, and ends for a key that is revoked', async () => {
    const padding = Array.from({ length: 12_000 }, (_, place) => ({ ...listed(`N${place}`), name: 'n'.repeat(1_900) }));
    const server = await serving({ slow: ['reader'], leaver: ['reader'] }, '', padding, '');
    const socket = connect(Number(new URL(server.url).port), '127.0.0.1').pause();
    socket.write(
      `GET /v1/stream?fromPosition=1&type=InstrumentListed HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${server.keys.slow}\r\n\r\n`,
    );

    const revoked = listen(`${server.url}/v1/stream`, server.headersOf('leaver'));
    await eventually(revoked.lastId, Boolean);
    await server.desk.ok('keys revoke leaver');
    await revoked.ended;

    await eventually(
      () => server.call('GET /metrics'),
      ({ text }) => text.includes('index_ledger_streams 0'),
    );
    let received = 0;
    await once(
      socket
        .on('data', ({ length }) => (received += length))
        .on('error', () => {})
        .resume(),
      'close',
    ).catch(() => {});
    expect(received).toBeGreaterThan(0);
    expect(received).toBeLessThan(padding.length * 1_900);
    await server.stop();
  });

  it('carries live marks from `demo --serve`, whatever the time of day', async () => {
    const desk = new Desk();
    const server = await desk.serve('demo --serve');
    const stream = listen(`${server.url}/v1/stream?type=LevelsPublished`);
    const [mark] = await eventually(
      () => stream.events,
      ({ length }) => length > 0,
    );
    expect(mark.data.levels).toContainEqual({
      index: 'CAPW',
      level: expect.stringMatching(/^\d+\.\d\d$/),
      status: 'live',
    });
    expect(await (await fetch(`${server.url}/v1/attention`)).json()).toMatchObject({ hasControls: true, alerts: [] });
    expect((await server.stop()).status).toBe(0);
    expect((await desk.json('verify --ledger demo.db')).marks).toBeGreaterThan(0);
  });
});
