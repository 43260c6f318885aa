import { bytesInput, type IndexLedger } from '#operations';
import * as f from '../support/facts';
import { closes, composition, dividend, FRI, instant, MON, SMALL, THU, trade, TUE, WED } from '../support/facts';
import { ledgerWith, refusalOf } from '../support/ledgers';

const file = (text: string, name = 'theirs.csv') => bytesInput(name, Buffer.from(text));
const levels = (byDay: Record<string, string | number>) =>
  file(['Date,Close', ...Object.entries(byDay).map((row) => row.join())].join('\n'));
const days = (...prices: [number, number][]) =>
  prices.flatMap(([A, B], place) => closes([MON, TUE, WED, THU][place], { A, B }));
const findings = ({ changes }: any) => changes.map(({ time, kind, points }: any) => `${time} ${kind} ${points}`);
const against = (ledger: IndexLedger, index: string, byDay: Record<string, string | number>, more = {}) =>
  ledger.reconcile({ index, file: levels(byDay), ...more });

/** P closes at 1050, 1100, 1200 and 1000. */
const RISING = [...SMALL, ...days([11, 20], [11, 22], [12, 24], [10, 20])];

describe('reconciling levels', () => {
  it('gives each difference, and the dates that one side lacks, which are none', async () => {
    const ledger = await ledgerWith(RISING, THU);
    const head = await ledger.head();
    const theirs = { '2025-03-06': 990, [MON]: '1050.00', [WED]: '1199.4' };
    const result = await against(ledger, 'P', theirs);
    expect(result).toMatchObject({ verdict: 'differs', compared: 2, onlyOurs: [FRI, TUE], onlyTheirs: ['2025-03-06'] });
    expect(result.first).toMatchObject({ time: WED, level: '1200.00', difference: '0.60', basisPoints: '5.00' });
    expect(await against(ledger, 'P', theirs, { tolerance: '0.6' })).toMatchObject({ verdict: 'agrees', changes: [] });
    expect(await against(ledger, 'P', theirs, { to: TUE })).toMatchObject({ verdict: 'agrees', onlyOurs: [FRI, TUE] });
    expect((await against(ledger, 'P', { '2024-01-02': 1 })).verdict).toBe('nothing-in-common');
    expect(await ledger.head()).toEqual(head);
  });

  it('names the one day of a missed dividend, though every later day differs', async () => {
    const ledger = await ledgerWith([...RISING, dividend('A', TUE, '1.1'), dividend('B', TUE, '0.4')], THU);
    // Without A's 55 points, but with B's 10: 1110, and then as P moves.
    const result = await against(ledger, 'G', { [MON]: 1050, [TUE]: 1110, [WED]: '1210.91', [THU]: '1009.09' });
    expect([result.differing, findings(result)]).toEqual([3, [`${TUE} equals 55.00`]]);
    expect(result.changes[0].happenings).toMatchObject([
      { kind: 'dividend', instrument: 'A', points: '55.00', equalsChange: true },
      { kind: 'dividend', instrument: 'B', points: '10.00', equalsChange: false },
    ]);
    const none = await against(ledger, 'G', { [MON]: 1050, [THU]: '1000.00' });
    expect(none.changes).toMatchObject([{ time: THU, since: MON, finding: expect.stringMatching('All 2 dividends') }]);
  });

  it('says so when the ledger did nothing that equals the change', async () => {
    const result = await against(await ledgerWith(RISING, THU), 'G', {
      [MON]: 1050,
      [TUE]: 1155,
      [WED]: '1260.00',
      [THU]: 1050,
    });
    expect(findings(result)).toEqual([`${TUE} unexplained -55.00`]);
  });

  it('tells a wrong price, which passes, from a missed event', async () => {
    const result = await against(await ledgerWith(RISING, THU), 'P', {
      [MON]: 1050,
      [TUE]: '1090.00',
      [WED]: 1200,
      [THU]: 1000,
    });
    expect(findings(result)).toEqual([`${TUE} passes 10.00`, `${WED} undoes -11.01`]);
  });

  it('lists a carried price', async () => {
    const facts = [...SMALL, ...days([11, 20]), ...closes(TUE, { A: 11 }), ...closes(WED, { A: 12, B: 24 })];
    const [change] = (await against(await ledgerWith(facts, WED), 'P', { [MON]: 1050, [TUE]: '1100.00', [WED]: 1200 }))
      .changes;
    expect(change).toMatchObject({
      finding: expect.stringMatching('carried'),
      happenings: [{ kind: 'carried-input', instrument: 'B' }],
    });
  });

  const halved = [...SMALL, ...days([11, 20], [5.5, 22], [6.5, 22], [6, 20])];
  const [WITH_SPLIT, WITHOUT] = [
    [1050, 1100, 1200, 1100],
    [1050, 825, 875, 800],
  ].map((each) => Object.fromEntries(each.map((level, place) => [[MON, TUE, WED, THU][place], level])));

  it('finds a split that they missed, and knows the later changes for its doing', async () => {
    const result = await against(await ledgerWith([...halved, f.split('A', TUE)], THU), 'P', WITHOUT);
    expect(findings(result)).toEqual([`${TUE} equals 275.00`, `${WED} follows 33.33`, `${THU} follows 2.86`]);
  });

  it('finds a split that the ledger missed', async () => {
    const result = await against(await ledgerWith(halved, THU), 'P', WITH_SPLIT);
    expect(result.changes.map(({ kind }) => kind)).toEqual(['equals', 'follows', 'follows']);
    expect(result.changes[0].finding).toMatch('split of A, 2 for 1, ex 2025-03-11, which the ledger lacks');
  });

  it('names the share that the gap moves with, where the ledger holds no sign of the fault', async () => {
    const dates = [MON, TUE, WED, THU, '2025-03-14'];
    const prices = [
      [10, 20],
      [12, 19],
      [9, 23],
      [11, 24],
      [14, 18],
    ];
    const ledger = await ledgerWith(
      [...SMALL, ...prices.flatMap(([A, B], place) => closes(dates[place], { A, B }))],
      dates[4],
    );
    // They value B at 0.7 of its price.
    const theirs = Object.fromEntries(
      prices.map(([A, B], place) => [dates[place], ((100 * A + 35 * B) / 2).toFixed(2)]),
    );
    const { changes } = await against(ledger, 'P', theirs);
    expect(changes.map(({ kind }) => kind)).toEqual(['equals', 'follows', 'follows', 'follows', 'follows']);
    expect(changes[0].finding).toMatch('moves with B, which the other side values at 0.700 times');
  });

  it('finds a composition that they missed, on the first day that it tells', async () => {
    const ledger = await ledgerWith([...RISING, composition(MON, { A: 100 })], THU);
    const [change] = (await against(ledger, 'P', { [MON]: 1050, [TUE]: '1100.00' })).changes;
    expect(change).toMatchObject({
      time: TUE,
      points: '-50.00',
      happenings: [{ kind: 'composition', equalsChange: true }],
    });
  });

  it('sees that they still have what was first published', async () => {
    const ledger = await ledgerWith([...RISING, dividend('A', TUE, '1.1')], THU);
    const { position } = await ledger.head();
    await ledger.correct({ treatment: 'restate', reason: 'Less', facts: [dividend('A', TUE, '0.44')] });
    const theirs = { [MON]: 1050, [TUE]: 1155, [WED]: '1260.00' };
    const { changes } = await against(ledger, 'G', theirs);
    expect(changes).toMatchObject([
      { time: TUE, points: '-33.00', finding: expect.stringMatching('restatement by correction-1') },
    ]);
    for (const asOf of [{ published: true }, { knownAt: position }])
      expect((await against(ledger, 'G', theirs, asOf)).verdict).toBe('agrees');
  });

  it('keeps a gap in a sum of points as points, reads zeros, and finds a forward correction', async () => {
    const ledger = await ledgerWith([...RISING, f.CUMULATIVE, dividend('A', MON, '1'), dividend('B', TUE, '2')], TUE);
    await ledger.correct({ treatment: 'forward', reason: 'Cut', facts: [dividend('B', TUE, '1')] });
    await ledger.close({ through: THU });
    const result = await against(ledger, 'CD', { [FRI]: '0.00', [MON]: 0, [TUE]: 50, [WED]: 50, [THU]: 50 });
    expect([result.compared, findings(result)]).toEqual([5, [`${MON} equals 50.00`, `${WED} equals -25.00`]]);
  });

  it('compares times within the day with the level then in force', async () => {
    const trades = [trade('A', MON, '09:00:05', 11), trade('B', MON, '09:00:20', 22)];
    const ledger = await ledgerWith([...RISING, ...trades, dividend('A', MON, '1')], TUE);
    const rows = ['07:59:00Z,1000', '08:00:15Z,1050', '08:00:29Z,1050', '08:01:00Z,1100'].map((row) => `${MON}T${row}`);
    const theirs = file(['Time,Level', ...rows].join('\n'));
    const same = await ledger.reconcile({ index: 'P', file: theirs });
    expect(same.rows.map(({ status }) => status)).toEqual(['only-theirs', 'agrees', 'agrees', 'agrees']);
    expect((await ledger.reconcile({ index: 'G', file: theirs })).changes).toMatchObject([
      { time: instant(MON, '09:01:00'), since: null, kind: 'equals', points: '50.00' },
    ]);
  });

  it.each([
    ['a French table', file('Date;Clôture\n13/02/2025;990,00\n10/03/2025;1 050,00\n'), undefined],
    ['a wide table', file(`Date,Q,P\n${MON},7,1050\n`), undefined],
    [
      'a long table, under its own name',
      file(`Date,Index,Level\n${MON},Mine,1050\n${MON},Other,7\n`),
      { index: 'Mine' },
    ],
    ['a file about an index that it replicates', file(`Date,Symbol,Close\n${MON},^FCHI,1050\n`), undefined],
    [
      'facts',
      file(
        [f.observedLevel('P', MON, 1050), f.observedLevel('Q', MON, 7)].map((each) => JSON.stringify(each)).join('\n'),
        'x.jsonl',
      ),
      undefined,
    ],
  ])('reads %s', async (_, theirs, table) => {
    const result = await (await ledgerWith(RISING, THU)).reconcile({ index: 'P', file: theirs, table });
    expect(result).toMatchObject({ verdict: 'agrees', compared: 1 });
  });

  it('refuses what it cannot read, with the line, and records no refusal', async () => {
    const ledger = await ledgerWith(RISING, THU);
    const head = await ledger.head();
    const refusal = (request: object) => refusalOf(against(ledger, 'P', { [MON]: 1050, [TUE]: 1100 }, request));
    expect(await refusal({ file: levels({ [MON]: 1050, [TUE]: '11oo', [WED]: 1200 }) })).toMatch('theirs.csv, line 3');
    expect(
      await refusal({ file: file('{"type":"IndexLevelObserved","index":"P","date":"x","level":"1"}', 'x.jsonl') }),
    ).toMatch('line 1');
    expect(await refusal({ tolerance: '-1' })).toMatch('tolerance');
    expect(await refusal({ index: 'Q' })).toMatch('no index "Q"');
    expect(await refusal({ from: THU })).toMatch('no figure in that period');
    expect(await refusal({ index: 'G', compare: 'weights' })).toMatch('holds no shares');
    expect(await ledger.head()).toEqual(head);
  });
});

describe('reconciling weights', () => {
  const names = ['A', 'B', 'C', 'D'];
  const THREE = [
    ...names.map((name) => f.listed(name)),
    f.defined('P', 'market-cap', { baseValue: '1000' }),
    composition(FRI, { A: 100, B: 100, C: 100 }),
    ...[FRI, MON].flatMap((day) => closes(day, { A: 40, B: 35, C: 25 })),
    f.split('A', TUE),
    ...[TUE, WED].flatMap((day) => closes(day, { A: 20, B: 35, C: 25 })),
  ];
  const weights = async (text: string, more = {}) =>
    (await ledgerWith(THREE, WED)).reconcile({ index: 'P', compare: 'weights', file: file(text), ...more });

  it.each([
    [
      'percentages under a title, with a total',
      `Holdings as of ${MON}\n\nTicker,Weight (%)\nA,40.00\nB,35.00\nC,25.00\nTotal,100.00`,
      {},
    ],
    ['fractions', 'Instrument;Poids\nA;0,4\nB;0,35\nC;0,25', { table: { date: MON } }],
    [
      'a column that is named',
      `Date,Name,Part\n${MON},A,40%\n${MON},B,35%\n${MON},C,25%`,
      { table: { columns: 'weight=Part' } },
    ],
  ])('reads %s', async (_, text, more) => {
    expect(await weights(text, more)).toMatchObject({ verdict: 'agrees', compared: 3, changes: [] });
  });

  it('finds the one share that moved every weight, on its day', async () => {
    const missed = (day: string) => `${day},A,25.00\n${day},B,43.75\n${day},C,31.25`;
    const result = await weights(
      `Date,Ticker,Weight\n${MON},A,40.00\n${MON},B,35.00\n${MON},C,25.00\n${missed(TUE)}\n${missed(WED)}`,
    );
    expect([result.differing, result.largest?.difference, result.largest?.basisPoints]).toEqual([
      6,
      '15.00',
      '1500.00',
    ]);
    expect(result.changes).toMatchObject([
      { time: TUE, instrument: 'A', kind: 'equals', finding: expect.stringMatching('0.5000 .* Split of A') },
    ]);
  });

  it('sees that they still have a price that was restated', async () => {
    const ledger = await ledgerWith(THREE, WED);
    await ledger.correct({ treatment: 'restate', reason: 'Wrong', facts: closes(MON, { C: 20 }) });
    const theirs = file('Ticker,Weight\nA,40.00\nB,35.00\nC,25.00');
    const { changes } = await ledger.reconcile({ index: 'P', compare: 'weights', file: theirs, table: { date: MON } });
    expect(changes).toMatchObject([{ instrument: 'C', finding: expect.stringMatching('1.2500 .* A restatement') }]);
  });

  it('counts a share that one side lacks as a difference', async () => {
    const result = await weights('Ticker,Weight\nA,40.00\nB,35.00\nD,20.00\nNEW,5.00', { table: { date: MON } });
    expect(result.changes.map(({ finding }) => finding)).toEqual([
      'Only the ledger holds C.',
      'Only the file holds D.',
      'Only the file holds NEW.',
    ]);
    expect(result.differing).toBe(3);
  });

  it('refuses a table without a date, or with a share twice', async () => {
    expect(await refusalOf(weights('Ticker,Weight\nA,40\nB,60'))).toMatch('--date');
    expect(await refusalOf(weights('Ticker,Weight\nA,40\nA,60', { table: { date: MON } }))).toMatch(
      'on line 2 already',
    );
  });
});
