import { closes, composition, defined, instant, listed, MON, split, TAX, THU, trade, TUE, WED } from '../support/facts';
import { jsonLines } from '../support/processes';
import { FACTS, type Served, serving } from './client';

const REBASING = { type: 'IndexRebased', index: 'P', afterCloseOf: WED, factor: '2' };
const because = { reason: 'Board' };
const DECISIONS = [
  defined('Q', 'observed', {}, WED),
  REBASING,
  composition(WED, { A: 1 }),
  TAX,
  { type: 'ConstituentRemoved', instrument: 'B', afterCloseOf: WED, ...because },
  { type: 'CompaniesMerged', instrument: 'B', acquirer: 'A', afterCloseOf: WED, held: '1', granted: '1' },
  { type: 'IndexDiscontinued', index: 'G', afterCloseOf: WED, ...because },
  { type: 'InstrumentAmended', instrument: 'A', from: WED, taxCountry: 'NL', ...because },
  { type: 'PriceAccepted', instrument: 'A', date: WED, ...because },
  { type: 'ControlsSet', ...because },
];

describe('four eyes over HTTP', () => {
  let server: Served;
  const post = (path: string, key: string, body?: unknown, headers = {}) =>
    server.call(`POST /v1/${path}`, { key, body, headers });
  const get = async (path: string, key = 'second') => (await server.call(`GET /v1/${path}`, { key })).body;
  beforeAll(async () => {
    server = await serving({ feed: ['feeder'], first: ['operator', 'approver'], second: ['approver'] });
  });
  afterAll(() => server.stop());

  it('is off until the controls say so', async () => {
    expect((await post('facts', 'feed', [defined('O', 'observed', {}, '2026-01-02')])).body.added).toBe(1);
    expect(await get('controls')).toMatchObject({ controls: null, needApproval: [] });
    expect((await post('controls', 'first', { standard: true, maxMovePercent: '30', ...because })).body).toMatchObject({
      status: 'stored',
      warnings: [],
    });
    expect(await get('controls')).toMatchObject({
      controls: { fourEyes: true, maxMovePercent: '30' },
      needApproval: expect.arrayContaining(DECISIONS.map(({ type }) => type)),
    });
  });

  it.each(DECISIONS)('lets no route store a $type for one key', async (decision) => {
    const before = await get('head');
    const facts = [trade('A', WED, '10:00:00', 12), decision];
    for (const [path, body] of [
      ['facts', facts],
      ['facts?partial=true', facts],
      ['imports?name=a.jsonl', jsonLines(facts)],
    ] as const) {
      expect((await post(path, 'first', body)).body).toMatchObject({
        status: 403,
        type: 'urn:index-ledger:needs-approval',
      });
      expect((await post(path, 'feed', body)).status).toBe(403);
    }
    expect((await post('facts?dryRun=true', 'first', facts)).body).toMatchObject({ added: 2, needsApproval: true });
    expect(await get('head')).toEqual(before);
  });

  it('takes market data, actions, a suspension and old decisions again, as before', async () => {
    const suspension = { type: 'PublicationSuspended', index: 'P', at: instant(THU, '10:00:00'), reason: 'Outage' };
    expect((await post('facts', 'feed', [...FACTS, split('A', THU)])).body.added).toBe(1);
    expect((await post('facts', 'first', [suspension])).body.added).toBe(1);
  });

  it('defines a preset by way of a proposal, and answers a retry as before', async () => {
    const presets = { presets: ['AEX'], earliest: '2026-01-01' };
    expect((await post('definitions', 'first', presets)).body.type).toBe('urn:index-ledger:needs-approval');
    const { definitions: facts, needsApproval } = (await post('definitions?dryRun=true', 'first', presets)).body;
    expect([facts, needsApproval]).toMatchObject([[{ index: 'AEX', baseDate: '2026-01-02' }], true]);
    const submit = () => post('decisions', 'first', { facts, ...because }, { 'idempotency-key': 'aex' });
    const { body } = await submit();
    expect([body.status, (await submit()).body]).toEqual(['proposed', { ...body, replayed: true }]);
    expect([await get('attention', 'first'), await get('attention')]).toMatchObject([
      { proposalsWaiting: 1, proposalsForYou: 0, fourEyes: true },
      { proposalsForYou: 1, alerts: [{ kind: 'proposal-waiting', subject: body.proposal }] },
    ]);
    expect((await post(`proposals/${body.proposal}/approve`, 'first')).status).toBe(403);
    expect((await post(`proposals/${body.proposal}/approve`, 'second')).body.added).toBe(1);
    expect([(await submit()).body.replayed, (await get('attention')).alerts]).toEqual([true, []]);
    expect((await post('definitions', 'first', presets)).body).toMatchObject({ added: 0, repeats: 1 });
  });

  it("proposes a file's decisions with their listings, and then takes the rest of the file", async () => {
    const file = jsonLines([listed('C'), composition(THU, { A: 100, C: 10 }), ...closes(WED, { C: 7 })]);
    const { proposal, warnings } = (await post('proposals/uploads?name=q1.jsonl&reason=Review', 'first', file)).body;
    expect(warnings.join()).toMatch("1 of the file's new facts");
    expect(await get(`proposals/${proposal}`)).toMatchObject({
      kind: 'decision',
      lines: [{ type: 'InstrumentListed' }, { type: 'CompositionSet' }],
      files: [{ name: 'q1.jsonl' }],
    });
    await post(`proposals/${proposal}/approve`, 'second');
    expect((await post('imports?name=q1.jsonl', 'feed', file)).body).toMatchObject({ added: 1, repeats: 2 });
  });

  it('proposes the decisions of a table', async () => {
    const table = 'Country,From,Percent\nFR,2025-06-01,25\n';
    expect((await post('imports?name=t.csv&as=taxes', 'first', table)).status).toBe(403);
    const { proposal } = (await post('proposals/uploads?name=t.csv&as=taxes&reason=Law', 'first', table)).body;
    expect((await get(`proposals/${proposal}/preview`)).facts).toMatchObject([{ fact: { percent: '25' } }]);
    expect((await post(`proposals/${proposal}/withdraw`, 'first')).status).toBe(200);
  });

  it('lets a proposer withdraw a correction, and verifies after all this', async () => {
    const correction = { treatment: 'restate', reason: 'Wrong', facts: closes(MON, { A: 12 }) };
    const { id } = (await post('proposals', 'first', correction)).body;
    await post(`proposals/${id}/withdraw`, 'first', { reason: 'It was right' });
    expect((await post(`proposals/${id}/approve`, 'second')).status).toBe(409);
    expect((await get('proposals?status=withdrawn')).rows.at(-1)).toMatchObject({ id, decisionReason: 'It was right' });
    expect((await get('proposals?status=open')).rows).toEqual([]);
    expect((await server.desk.json('verify')).lastDay).toBe(TUE);
  });
});
