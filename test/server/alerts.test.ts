import { Refusal } from '#events';
import { type RunningServer, startServer } from '#server';
import {
  closes,
  composition,
  defined,
  FRI,
  instant,
  listed,
  MON,
  SMALL,
  split,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { FakeClock, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';
import { eventually, serving } from './client';
import { receiving, SECRET } from './receiver';

process.env['INDEX_LEDGER_LOG'] = 'silent';

const CONTROLS = {
  type: 'ControlsSet',
  maxMovePercent: '25',
  staleAfterSeconds: '300',
  waitForCloses: true,
  reason: 'Live',
};

/** A server in this process, so that its clock can be stepped. */
async function desk(...statuses: number[]) {
  const [clock, receiver] = [new FakeClock(instant(MON, '08:59:50')), await receiving(...statuses)];
  const ledger = await ledgerWith([...SMALL, CONTROLS], FRI, undefined, { clock });
  const start = () =>
    startServer(ledger, {
      address: '',
      host: '127.0.0.1',
      port: 0,
      live: true,
      webhook: { url: receiver.url, secret: SECRET },
    });
  const at = async (time: string, ...facts: unknown[]) => {
    await clock.runTo(instant(MON, time));
    if (facts.length > 0) await ledger.import({ facts });
  };
  const trading = (time: string, a: number) => at(time, trade('A', MON, time, a), trade('B', MON, time, 20));
  const propose = (instrument: string) =>
    ledger.deciding.submit({ facts: [split(instrument, WED)], propose: true, reason: 'Unsure', actor: 'one' });
  return { clock, receiver, ledger, start, at, trading, propose };
}

const metricsOf = async ({ url }: RunningServer) => (await fetch(`${url}/metrics`)).text();

describe('alerts', () => {
  it('follow a day with a fat finger, a dead feed and late closes', async () => {
    const { receiver, start, at, trading, clock } = await desk();
    const server = await start();
    await trading('09:00:01', 10);
    await trading('09:01:01', 100);
    await at('09:02:00');
    expect(await metricsOf(server)).toMatch('alerts_standing{kind="suspect-price"} 1');
    await trading('09:02:01', 10);
    await trading('09:10:01', 10);
    await at('09:10:30');
    clock.jumpTo(instant(MON, '17:29:01'));
    await trading('17:29:01', 10);
    await at('17:32:00');
    await trading('17:32:01', 10);
    await at('17:45:00', ...closes(MON, { A: 10, B: 20 }));
    await at('17:46:00');
    await eventually(receiver.told, (told) => told.includes(`close-held cleared ${MON}`));
    expect(receiver.told().slice(0, 4)).toEqual([
      'suspect-price raised A',
      'suspect-price cleared A',
      'quiet-feed raised P',
      'quiet-feed cleared P',
    ]);
    expect(receiver.told().filter((told) => /^(mark|close)/.test(told))).toEqual([
      'mark-missed raised marks',
      'mark-missed cleared marks',
      `close-held raised ${MON}`,
      `close-held cleared ${MON}`,
    ]);
    expect(await metricsOf(server)).not.toMatch(/alerts_standing.* [1-9]/);
    await server.stop();
  });

  it('sum up the marks that a restart lost', async () => {
    const { receiver, start, at, trading, clock } = await desk();
    const first = await start();
    await trading('09:00:01', 10);
    await at('09:01:00');
    await first.stop();
    clock.jumpTo(instant(MON, '09:03:01'));
    const second = await start();
    await at('09:03:30');
    await eventually(receiver.told, ({ length }) => length === 2);
    // 09:01:15 to 09:03:00, every 15 s.
    expect(receiver.alerts[0].message).toMatch(/^Missed 8 marks from .*09:01:15.* to .*09:03:00.*no publisher/);
    expect(await metricsOf(second)).toMatch('marks_total{outcome="missed"} 8');
    await second.stop();
  });

  it('tell once of the marks that a full disk costs, and of their number when it ends', async () => {
    const { receiver, ledger, start, at, trading } = await desk();
    const server = await start();
    await trading('09:00:01', 10);
    await at('09:00:30');
    const append = jest
      .spyOn((ledger as any).store, 'append')
      .mockRejectedValue(new Refusal('storage', 'The disk is full.'));
    await at('09:01:15');
    expect(await metricsOf(server)).toMatch(/alerts_standing.kind="mark-missed". 1[^]*"missed". 3\n/);
    append.mockRestore();
    await at('09:01:30');
    await server.stop();
    expect(receiver.alerts.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^Missed 1 mark at .*09:00:45.*took no write/),
      expect.stringMatching(/^The gap has ended. Missed 3 marks/),
    ]);
  });

  it('are tried again in order, but not after a refusal, and follow no redirect', async () => {
    const { receiver, ledger, start, propose } = await desk(503, 204, 307);
    const server = await start();
    await propose('A');
    await propose('B');
    await eventually(receiver.told, ({ length }) => length === 1);
    await ledger.proposals.withdraw({ id: 'proposal-1', actor: 'one' });
    await eventually(receiver.told, ({ length }) => length === 2);
    expect(receiver.attempts.map(({ subject, state, path }) => `${subject} ${state} ${path}`)).toEqual([
      'proposal-1 raised /hook',
      'proposal-1 raised /hook',
      'proposal-2 raised /hook',
      'proposal-1 cleared /hook',
    ]);
    expect(receiver.attempts[1].id).toBe(receiver.attempts[0].id);
    expect(await metricsOf(server)).toMatch('deliveries_total{outcome="failed"} 1');
    await server.stop();
  });

  it('wait in a bounded queue for a receiver that hangs, and hold up no mark or stop', async () => {
    const { ledger, start, at } = await desk(0, 0, 0, 0, 0, 0, 0, 0);
    const names = Array.from({ length: 1_010 }, (_, place) => `N${place}`);
    const each = (value: number) => Object.fromEntries(names.map((name) => [name, value]));
    const wide = [defined('W', 'market-cap', { baseValue: '1000' }), composition(FRI, each(1), 'W')];
    await ledger.import({ facts: [...names.map((name) => listed(name)), ...wide, ...closes(FRI, each(1))] });
    const server = await start();
    await at('09:00:01', ...names.map((name) => trade(name, MON, '09:00:01', 10)));
    await at('09:00:30');
    expect((await ledger.status()).indices.at(-1)!.time).toBe(instant(MON, '09:00:30'));
    // One is being sent, and 1,000 wait.
    expect(await metricsOf(server)).toMatch('deliveries_total{outcome="dropped"} 9');
    await server.stop();
  });

  it('tell of a suspect close on a server that does not publish', async () => {
    const receiver = await receiving();
    const env = { INDEX_LEDGER_ALERT_URL: receiver.url, INDEX_LEDGER_ALERT_SECRET: SECRET };
    const server = await serving({}, '', undefined, TUE, env);
    await server.desk.ok(['import', server.desk.write('a.jsonl', [CONTROLS, ...closes(WED, { A: 120 })])]);
    await eventually(receiver.told, ({ length }) => length === 1);
    expect((await server.call('GET /v1/alerts')).body.standing).toMatchObject([
      { message: expect.stringMatching(/^A is at 120/) },
    ]);
    const accepted = { type: 'PriceAccepted', instrument: 'A', date: WED, reason: 'A bid' };
    await server.desk.ok(['import', server.desk.write('b.jsonl', [accepted])]);
    await eventually(receiver.told, (told) => told[1] === 'suspect-price cleared A');
    expect((await server.stop()).stderr).not.toMatch(SECRET);
  });
});

describe('serve', () => {
  it('says so when it is to publish without controls', async () => {
    const server = await serving({}, '--live');
    expect((await server.stop()).stderr).toMatch('NO CONTROLS');
    await server.desk.ok('controls standard');
    expect((await (await server.desk.serve('serve --live')).stop()).stderr).not.toMatch('NO CONTROLS');
  });

  it.each([
    ['--alert-url http://127.0.0.1:9/hook', 'INDEX_LEDGER_ALERT_SECRET'],
    ['--alert-url 127.0.0.1/hook', 'must start with http'],
    ['--checkpoints kept', 'needs --signing-key'],
    ['--trust-proxy all', 'IP addresses or ranges'],
  ])('refuses %s', async (flags, message) => {
    expect(await new Desk().run(`serve ${flags}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
