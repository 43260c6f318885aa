import { closes, defined, dividend, MON, NET, SMALL, TAX, THU, TUE, WED } from '../support/facts';
import { type Served, serving } from './client';

describe('running the day over HTTP', () => {
  let server: Served;
  const post = (path: string, body: unknown) => server.call(`POST /v1/${path}`, { key: 'desk', body });
  const get = async (path: string) => (await server.call(`GET /v1/${path}`, { key: 'desk' })).body;
  beforeAll(async () => {
    const performance = defined('W', 'performance', { universe: 'P', baseValue: '1000' });
    server = await serving({ desk: ['operator'] }, '', [...SMALL, performance, NET, ...closes(MON, { A: 12, B: 20 })]);
  });
  afterAll(() => server.stop());

  it("shows what is coming, tomorrow's basket and a pro forma", async () => {
    await post('facts', [{ type: 'SharesSplit', instrument: 'A', exDate: WED, before: '1', after: '2' }]);
    expect((await get(`upcoming?to=${THU}&index=P`)).rows).toMatchObject([
      { date: WED, kind: 'split', instrument: 'A' },
    ]);
    for (const query of ['at=tomorrow', `at=${WED}&opening=true`])
      expect((await get(`indices/P/weights?${query}`)).rows).toContainEqual(
        expect.objectContaining({ instrument: 'A', shares: '200' }),
      );
    expect((await get('indices/W/review?proForma=true')).status).toBe('pro-forma');
  });

  it('previews a close, and defers an index that lacks an input', async () => {
    await post('facts', [dividend('A', WED, '1'), ...closes(WED, { A: 6, B: 20 })]);
    expect((await post('close?dryRun=true', { through: WED })).status).toBe(422);
    const deferring = { through: WED, defer: ['N'], reason: 'The tax rate is being confirmed' };
    expect((await post('close?dryRun=true', deferring)).body.deferred).toMatchObject([{ index: 'N' }]);
    expect((await get('status')).lastClosed).toBe(TUE);
    await post('close', deferring);
    await post('facts', [TAX, ...closes(THU, { A: 6, B: 20 })]);
    expect((await post('close', { through: THU })).body.caughtUp).toEqual(['N']);
  });

  it('takes a preset over from its published state', async () => {
    const body = { presets: ['C4FU'], baseDate: THU, levels: { C4FU: '-31.9779' } };
    expect((await post('definitions?dryRun=true', body)).body.definitions).toContainEqual(
      expect.objectContaining({ index: 'C4FU', baseValue: '-31.9779' }),
    );
    expect((await post('definitions', { ...body, levels: { C4FU: 3 } })).body.problems).toMatchObject([
      { field: 'levels' },
    ]);
  });
});
