import { eventually } from '../server/client';
import { FRI, listed, MON, SMALL, trade } from '../support/facts';
import { Desk } from '../support/processes';
import { ledgerAt, manyTrades, serve, stagedStreamsOf } from './support';

/** A service with a cache of its own, as if on another machine than the ledger that set it up. */
async function serving(facts: unknown[] = []) {
  const [server, desk] = [await serve(), new Desk()];
  const ledger = await ledgerAt(server.address);
  await ledger.import({ facts: [...SMALL, ...facts] });
  await ledger.close({ through: FRI });
  const { key } = await ledger.keys.create({ name: 'desk', roles: ['feeder', 'operator'] });
  // No call to the store fails by itself within a test.
  const address = server.addressWith({ defaultDeadline: 600_000 });
  const { child, ended, output } = desk.start(`serve --port 0 --ledger ${address}`, {
    env: { INDEX_LEDGER_CACHE: desk.folder },
  });
  const url = await eventually(() => /Listening on (\S+)/.exec(output.stderr)?.[1], Boolean);
  const call = (route: string, body?: unknown) =>
    fetch(url + route.split(' ')[1], {
      method: route.split(' ')[0],
      body: JSON.stringify(body),
      headers: { authorization: `Bearer ${key}`, ...(body !== undefined && { 'content-type': 'application/json' }) },
    });
  const metric = async (name: string) =>
    RegExp(`^index_ledger_${name} (\\S+)`, 'm').exec(await (await call('GET /metrics')).text())?.[1];
  return { server, ledger, call, metric, kill: () => (child.kill('SIGKILL'), ended) };
}

describe('a service on EventStoreDB', () => {
  it('answers its probes while the store is silent, by GET and by HEAD', async () => {
    const { server, call, metric, kill } = await serving();
    const statuses = async () =>
      (await Promise.all(['GET /health', 'HEAD /health', 'GET /ready', 'HEAD /ready'].map((route) => call(route)))).map(
        ({ status }) => status,
      );
    await eventually(statuses, (each) => each.every((status) => status === 200));
    server.inject('read', 'stall', { times: Infinity });
    await eventually(
      () => metric('store_up'),
      (value) => value === '0',
    );
    expect(await statuses()).toEqual([200, 200, 503, 503]);
    server.heal();
    server.dropConnections();
    await eventually(
      () => metric('store_up'),
      (value) => value === '1',
    );
    await kill();
  });

  it('finds by its own verification that a staged stream is gone, though its cache is warm', async () => {
    const { server, call, metric, kill } = await serving(manyTrades(60_000));
    const verified = async () => {
      await call('POST /v1/verifications');
      return eventually<any>(
        async () => (await call('GET /v1/verifications/latest')).json(),
        ({ state }) => state !== 'running',
      );
    };
    expect(await verified()).toMatchObject({ state: 'passed' });
    const [staged] = stagedStreamsOf(server);
    server.log.softDelete(staged);
    expect(await verified()).toMatchObject({
      state: 'failed',
      failure: { message: expect.stringMatching(RegExp(`lost history: ${staged}.*--salvage`)) },
    });
    expect(await metric('verification_failed')).toBe('1');
    expect(await metric('alerts_standing{kind="verification-failed"}')).toBe('1');
    await kill();
  });

  it('stores every write of sixteen feeders, and stops a revoked key at the next request', async () => {
    const { ledger, call, kill } = await serving();
    const feed = async (feeder: number) => {
      for (let batch = 10; batch < 15; batch++)
        expect((await call('POST /v1/facts', [trade('A', MON, `10:${batch}:${10 + feeder}`, 10)])).status).toBe(200);
    };
    await Promise.all([
      ...Array.from({ length: 16 }, (_, feeder) => feed(feeder)),
      ledger.import({ facts: [listed('C')] }),
    ]);
    await ledger.keys.revoke({ name: 'desk' });
    expect((await call('POST /v1/facts', [listed('D')])).status).toBe(401);
    expect((await ledger.verify()).facts).toBe(SMALL.length + 81);
    await kill();
  });
});
