import { parse } from 'csv-parse/sync';
import { bytesInput, type IndexLedger, reportCsv, reportHtml } from '#operations';
import { closes, defined, dividend, FRI, instant, MON, rate, SMALL, THU, trade, TUE, WED } from '../support/facts';
import { FakeClock, ledgerAt, ledgerWith, refusalOf } from '../support/ledgers';

const MARCH = { from: '2025-03-01', to: '2025-03-31' };
const WEEK = [
  ...SMALL,
  ...closes(MON, { A: 11, B: 20 }),
  dividend('B', TUE, '4.2', { nature: 'special' }),
  ...closes(TUE, { A: 10.1, B: 15.8 }),
  ...closes(WED, { A: 10.1, B: 15.8 }),
];
const indicative = (reason: string) => ({
  type: 'LevelsMarkedIndicative',
  index: 'P',
  at: instant(MON, '10:00:00'),
  reason,
});

async function tablesOf(ledger: IndexLedger, query = {}) {
  const { tables } = await ledger.report({ ...MARCH, ...query });
  return Object.fromEntries(tables.map(({ name, rows }) => [name, rows]));
}

describe("a period's report", () => {
  it('measures each index from the close before the period, and keeps to the period', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    const { levels, closes: every, divisors, submitters } = await tablesOf(ledger, { from: TUE, to: TUE });
    // (1010 + 790) ÷ 1.8 = 1000, which is 4.76% below 1050.
    expect(levels[0]).toMatchObject({
      index: 'P',
      from: MON,
      fromLevel: '1050.00',
      change: '-50.00',
      changePercent: '-4.76',
    });
    expect(every.map(({ time, index }) => `${time} ${index}`)).toEqual([`${TUE} P`, `${TUE} G`]);
    expect(divisors).toMatchObject([{ effective: TUE, cause: 'special-dividend', before: '2', after: '1.8' }]);
    expect(submitters.map(({ type, count }) => `${count} ${type}`)).toEqual([
      '2 PriceClosed',
      '1 DayClosed',
      '1 DividendAnnounced',
    ]);
  });

  it('lists every judgement with who and why, however it came in', async () => {
    const ledger = await ledgerWith([...WEEK, defined('W', 'performance', { universe: 'P', baseValue: '1000' })], WED);
    const skip = { type: 'ReviewOverridden', index: 'W', month: '2025-03', skip: true, reason: 'Thin market' };
    const { id } = await ledger.proposals.propose({
      facts: [indicative('Feed down')],
      treatment: 'restate',
      reason: 'Recorded late',
      actor: 'ana',
    });
    await ledger.proposals.approve({ id, actor: 'ben' });
    await ledger.correct({
      facts: [{ type: 'FactCancelled', corrects: 'correction-1.1' }],
      treatment: 'restate',
      reason: 'It was up',
      actor: 'cy',
    });
    await ledger.import({ facts: [skip], actor: 'dee' });
    await ledger.close({ through: THU, allowNoPrices: true, actor: 'eve' });
    expect((await tablesOf(ledger, { from: MON })).judgements).toMatchObject([
      { type: 'ReviewOverridden', why: 'Thin market', by: 'dee', approvedBy: null },
      {
        why: 'Feed down — Recorded late',
        by: 'ana',
        approvedBy: 'ben',
        remark: 'by correction-1; later cancelled by correction-2',
      },
      { what: 'Withdrawn: The levels of P are marked indicative', why: 'It was up', by: 'cy' },
      { time: THU, what: 'Closed without any price for P, W on this day', by: 'eve' },
    ]);
  });

  it('names a deferral in every period that it reaches, and an approved decision with both its people', async () => {
    const ledger = await ledgerWith(WEEK, MON);
    await ledger.close({ through: WED, defer: ['G'], reason: 'A dividend is in doubt', actor: 'eve' });
    const wednesday = () => ledger.report({ from: WED, to: WED });
    expect((await wednesday()).cautions).toContain('Some closes of G are not on record yet, and are left out.');
    await ledger.close({ through: WED });
    const rebasing = { type: 'IndexRebased', index: 'P', afterCloseOf: THU, factor: '0.1' };
    await ledger.deciding.submit({ facts: [rebasing], propose: true, reason: 'Too high', actor: 'ana' });
    await ledger.deciding.approve({ id: 'proposal-1', actor: 'ben' });
    expect((await tablesOf(ledger, { from: WED })).judgements).toMatchObject([
      {
        time: TUE,
        why: 'A dividend is in doubt',
        by: 'eve',
        remark: `left out of the closes up to ${WED}; caught up since`,
      },
      { time: THU, what: 'Rebasing of P by a factor of 0.1', why: 'Too high', by: 'ana', approvedBy: 'ben' },
    ]);
    expect((await tablesOf(ledger, { from: THU })).judgements).toHaveLength(1);
  });

  it('gives the last verification on record, and says if it is older than the closes', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    const cautions = async () => (await ledger.report({ from: FRI, to: WED })).cautions.at(-1);
    expect(await cautions()).toMatch(/^No verification is on record/);
    const { position, hash } = await ledger.head();
    await ledger.verifications.record({ actor: 'audit' });
    await ledger.close({ through: WED });
    expect((await ledger.report(MARCH)).verification).toMatchObject({
      outcome: 'passed',
      through: position,
      hash,
      actor: 'audit',
    });
    expect(await cautions()).toMatch(/after the last verification/);
    await ledger.verifications.record();
    expect(await cautions()).toBeUndefined();
  });

  it('lists every input that did not count, under its own dates', async () => {
    const ledger = await ledgerWith(
      [...WEEK, trade('A', MON, '07:00:00', 12), { ...trade('B', TUE, '10:00:00', 200), id: 'fat' }],
      WED,
    );
    await ledger.correct({
      facts: [{ type: 'FactCancelled', corrects: 'fat' }],
      treatment: 'restate',
      reason: 'Busted',
    });
    const vendor = bytesInput('vendor.csv', Buffer.from(`Date,Instrument,Close\n${MON},A,99.99\n${THU},A,10\n`));
    await ledger.import({ files: [vendor], table: { as: 'closes' } });
    await refusalOf(ledger.import({ facts: closes(TUE, { NOBODY: 1 }), source: 'desk' }));
    const [monday, tuesday] = [
      await tablesOf(ledger, { from: MON, to: MON }),
      await tablesOf(ledger, { from: TUE, to: TUE }),
    ];
    expect(monday).toMatchObject({
      disregarded: [{ what: 'Trade of A at 12', why: 'Outside trading hours' }],
      'left-out': [{ what: 'Close of A at 99.99', source: 'vendor.csv, line 2' }],
      refused: [],
    });
    expect(tuesday).toMatchObject({
      disregarded: [{ what: 'Trade of B at 200', why: 'Cancelled by correction-1: Busted' }],
      'left-out': [],
      refused: [{ files: 'desk', why: expect.stringContaining('NOBODY') }],
    });
    const types = (await ledger.events({ disregarded: true, instrument: 'A' })).rows.map(({ type }) => type);
    expect(types).toEqual(['PriceTraded', 'FactsLeftOut']);
  });

  it('gives a run of carried inputs one line', async () => {
    const funding = [
      defined('FU', 'funding', { underlying: 'P' }),
      rate('EONIA', FRI, '3.6'),
      rate('EONIA', TUE, '3.5'),
    ];
    const ledger = await ledgerWith(
      [...SMALL, ...funding, ...[MON, TUE, WED].flatMap((day) => closes(day, { A: 11 }))],
      WED,
    );
    expect((await tablesOf(ledger)).carried).toMatchObject([
      { from: MON, to: WED, closes: '3', name: 'B', value: '20.00', dated: FRI, indices: 'P' },
      { from: TUE, to: TUE, input: 'Interest rate', name: 'EONIA', dated: FRI, indices: 'FU' },
    ]);
  });

  it('tells who proposed and approved a correction, what it cost, and what was not approved', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    const propose = (price: number) =>
      ledger.proposals.propose({
        facts: closes(WED, { A: price }),
        treatment: 'restate',
        reason: 'Wrong close',
        actor: 'ana',
      });
    await ledger.proposals.reject({ id: (await propose(99)).id, actor: 'ben', reason: 'No source' });
    await ledger.proposals.approve({ id: (await propose(11)).id, actor: 'ben' });
    const tables = await tablesOf(ledger);
    expect(tables).toMatchObject({
      corrections: [{ id: 'correction-1', by: 'ana', approvedBy: 'ben' }],
      'corrected-facts': [{ was: 'Close of A at 10.1', now: 'Close of A at 11' }],
      proposals: [{ id: 'proposal-1', status: 'rejected', decidedBy: 'ben', decisionReason: 'No source' }],
    });
    // 100 × 0.9 ÷ 1.8.
    expect(tables['correction-costs'][0]).toMatchObject({
      index: 'P',
      time: WED,
      difference: '50.00',
      basisPoints: '500.00',
    });
    expect(await tablesOf(ledger, { to: TUE })).toMatchObject({ corrections: [], proposals: [] });
    const published = await tablesOf(ledger, { published: true });
    expect([tables.levels[0].toLevel, published.levels[0].toLevel]).toEqual(['1050.00', '1000.00']);
    expect(published.corrections).toEqual(tables.corrections);
  });

  it('finds missed marks in the gaps of a live day, and says which controls were on', async () => {
    const clock = new FakeClock(instant(MON, '08:59:50'));
    const facts = [
      ...SMALL,
      defined('FU', 'funding', { underlying: 'P' }),
      trade('A', MON, '09:00:00', 10),
      trade('B', MON, '09:00:00', 20),
    ];
    const ledger = await ledgerWith(facts, FRI, undefined, { clock });
    await ledger.import({ facts: [{ type: 'ControlsSet', staleAfterSeconds: '120', reason: 'Going live' }] });
    const publish = async (until: string) => {
      const running = ledger.publish().subscribe();
      await clock.runTo(instant(MON, until));
      running.unsubscribe();
    };
    await publish('09:00:20');
    await ledger.import({ facts: [rate('EONIA', FRI, '3.6')] });
    clock.jumpTo(instant(MON, '09:01:10'));
    await publish('09:02:35');
    const spells = (rows: readonly any[]) =>
      rows.map(({ from, to, marks, indices }) => [from.slice(8, 19), to.slice(8, 19), marks, indices]);
    const early = [
      ['10T09:00:00', '10T09:00:15', '2', 'FU'],
      ['10T09:00:30', '10T09:01:00', '3', 'all'],
    ];
    expect(spells((await tablesOf(ledger))['missed-marks'])).toEqual(early);
    clock.jumpTo(instant(THU, '08:00:00'));
    await ledger.close({ through: WED, allowNoPrices: true });
    const tables = await tablesOf(ledger);
    expect(spells(tables['missed-marks'])).toEqual([
      ...early,
      ['10T09:02:45', '10T17:30:00', '2030', 'all'],
      ['11T09:00:00', '12T17:30:00', '4082', 'all'],
    ]);
    expect(tables['doubtful-marks']).toMatchObject([
      { from: instant(MON, '09:02:00'), marks: '3', what: 'Indicative, stale price' },
    ]);
    expect(tables.judgements.filter(({ type }) => type === 'ControlsSet')).toMatchObject([{ why: 'Going live' }]);
    expect(tables.controls).toMatchObject([
      { from: FRI, to: FRI, rules: '2', controls: 'No control is on.' },
      { from: MON, to: WED, controls: 'A feed is quiet after 120 s.', reason: 'Going live' },
    ]);
  });

  it('gives the same bytes at the same position, whatever came after', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    const before = await ledger.report(MARCH);
    await ledger.correct({ facts: closes(MON, { A: 12 }), treatment: 'restate', reason: 'Wrong close' });
    await ledger.close({ through: WED });
    expect(reportHtml(await ledger.report({ ...MARCH, knownAt: before.position }))).toBe(reportHtml(before));
    expect(reportHtml(await ledger.report(MARCH))).not.toBe(reportHtml(before));
  });

  it("keeps users' text as text, in the page and in a spreadsheet", async () => {
    const reason = '=HYPERLINK("x") <script>alert(1)</script> \u202e';
    const report = await (await ledgerWith([...WEEK, indicative(reason)], WED)).report(MARCH);
    expect(reportHtml(report)).toContain('=HYPERLINK(&quot;x&quot;) &lt;script&gt;alert(1)&lt;/script&gt; \ufffd');
    expect(reportHtml(report)).not.toMatch(/<script|src=|https?:/);
    expect((parse(reportCsv(report, 'judgements'), { columns: true }).at(-1) as any).why).toBe(`'${reason}`);
    expect(() => reportCsv(report, 'judgments')).toThrow(/Did you mean judgements/);
  });

  it('is made of an empty ledger too, and refuses a period that is none', async () => {
    const ledger = await ledgerAt();
    expect(reportHtml(await ledger.report(MARCH))).toContain('No day of the period is closed.');
    expect(await refusalOf(ledger.report({ from: TUE, to: MON }))).toMatch(/ends .* before it starts/);
  });
});
