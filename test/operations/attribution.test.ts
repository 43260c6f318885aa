import { Decimal, type IndexLedger } from '#operations';
import {
  closes,
  composition,
  CUMULATIVE,
  defined,
  dividend,
  FRI,
  fx,
  instant,
  listed,
  MON,
  NET,
  observedLevel,
  rate,
  SMALL,
  split,
  TAX,
  THU,
  TUE,
  WED,
} from '../support/facts';
import { ledgerWith, refusalOf } from '../support/ledgers';

/** Both tables as numbers, once it is seen that each adds up to the change. */
async function attributed(ledger: IndexLedger, index: string, from: string, to: string, asOf = {}) {
  const answer = await ledger.attribute({ index, from, to, ...asOf });
  for (const table of [answer.terms, answer.rows])
    expect(Decimal.sum(0, ...table.map(({ points }) => points)).toFixed(4)).toBe(new Decimal(answer.change).toFixed(4));
  return {
    ...answer,
    byTerm: Object.fromEntries(answer.terms.map(({ term, points }) => [term, Number(points)])),
    byRow: Object.fromEntries(answer.rows.map(({ instrument, term, points }) => [instrument ?? term, Number(points)])),
  };
}

describe('a basket', () => {
  it('gives no points for a special dividend, a split or a rights issue', async () => {
    const ledger = await ledgerWith(
      [
        ...SMALL,
        ...closes(MON, { A: 11, B: 20 }),
        dividend('B', TUE, '4.2', { nature: 'special' }),
        split('A', TUE),
        ...closes(TUE, { A: 5.05, B: 15.8 }),
        { type: 'RightsIssued', instrument: 'B', exDate: WED, value: '3.6' },
        ...closes(WED, { A: 5.05, B: 13.82 }),
      ],
      WED,
    );
    // The divisor goes 2, 1.8, 1.62. A: 100 ÷ 2, then 200 × −0.45 ÷ 1.8. B: 50 × (13.82 − 12.2) ÷ 1.62.
    expect((await attributed(ledger, 'P', MON, TUE)).byRow).toEqual({ A: -50, B: 0 });
    expect((await attributed(ledger, 'P', FRI, WED)).byRow).toEqual({ A: 0, B: 50 });
  });

  it('counts a share only while it is held, and a removal at zero as its loss', async () => {
    const ledger = await ledgerWith(
      [
        ...SMALL,
        listed('C'),
        ...closes(MON, { A: 10, B: 22, C: 11 }),
        composition(MON, { A: 100, C: 100 }),
        ...closes(TUE, { A: 10, B: 99, C: 12 }),
        { type: 'ConstituentRemoved', instrument: 'A', afterCloseOf: WED, price: '0', reason: 'Bankrupt' },
        ...closes(WED, { C: 12 }),
      ],
      WED,
    );
    const { byRow, rows } = await attributed(ledger, 'P', FRI, WED);
    expect(byRow).toEqual({ A: -500, B: 50, C: 50 });
    expect(rows.map(({ instrument, firstDay, lastDay }) => [instrument, firstDay, lastDay])).toEqual([
      ['B', MON, MON],
      ['C', TUE, WED],
      ['A', MON, WED],
    ]);
  });

  it('starts a spun-off company at its stated price, and its parent at what is left', async () => {
    const spinOff = { instrument: 'A', exDate: MON, child: 'K', held: '2', granted: '1', childPrice: '4' };
    const facts = [listed('K'), { type: 'CompanySpunOff', ...spinOff, childStays: false }];
    const ledger = await ledgerWith([...SMALL, ...facts, ...closes(MON, { A: 8.2, B: 20, K: 5 })], MON);
    // A: 100 × (8.2 − 8) ÷ 2. K: 50 × (5 − 4) ÷ 2.
    expect((await attributed(ledger, 'P', FRI, MON)).byRow).toEqual({ A: 10, B: 0, K: 25 });
  });

  it('sets the exchange rate apart from the price', async () => {
    const facts = SMALL.map((fact: any) => (fact.name === 'B' ? listed('B', 'USD') : fact));
    const rates = [fx('closing', FRI, '1'), fx('closing', MON, '1.25')];
    const ledger = await ledgerWith([...facts, ...rates, ...closes(MON, { A: 10, B: 22 })], MON);
    // 50 × 2 ÷ 2 at the old rate; then 1100 × (1 ÷ 1.25 − 1) ÷ 2.
    const { byTerm, rows } = await attributed(ledger, 'P', FRI, MON);
    expect(byTerm).toEqual({ price: 50, currency: -110 });
    expect(rows.at(-1)).toMatchObject({ instrument: 'B', price: '50.0000', currency: '-110.0000', points: '-60.0000' });
  });

  it('shows rounding and a rebasing as lines of their own', async () => {
    const rebased = { type: 'IndexRebased', index: 'P', afterCloseOf: MON, factor: '0.1' };
    const prices = [...closes(MON, { A: 10.00012, B: 20 }), ...closes(TUE, { A: 10.00012, B: 22 })];
    const ledger = await ledgerWith([...SMALL, rebased, ...prices], TUE);
    // 1000.006 is published as 1000.01.
    expect((await attributed(ledger, 'P', FRI, MON)).byRow).toEqual({ A: 0.006, B: 0, rounding: 0.004 });
    expect((await attributed(ledger, 'P', MON, TUE)).byRow).toEqual({
      A: 0,
      B: 5,
      rebasing: -900.0054,
      rounding: -0.0046,
    });
    expect((await attributed(ledger, 'G', MON, TUE)).byRow).toEqual({ A: 0, B: 50 });
  });
});

describe('a derived index', () => {
  const DERIVED = [
    ...SMALL,
    TAX,
    NET,
    CUMULATIVE,
    defined('AR', 'decrement', { underlying: 'G', percent: '3.6', basis: '360', baseValue: '2000' }),
    defined('FU', 'funding', { underlying: 'P', resets: [TUE] }),
    defined('SD', 'synthetic-dividend', { underlying: 'P', cumulative: 'CD', funding: 'FU' }),
    defined('S', 'short', { underlying: 'G', factor: '2', financingPercent: '1.8', baseValue: '1000' }),
    rate('EONIA', FRI, '3.6'),
    dividend('A', MON, '1'),
    ...closes(MON, { A: 9, B: 22 }),
    ...closes(TUE, { A: 9, B: 22 }),
  ];

  // On Monday A loses 50 points, which are its dividend, and B gains 50. Three days have passed.
  it.each([
    ['G', { underlying: 0, dividends: 50 }, { A: 0, B: 50 }],
    ['N', { underlying: 0, dividends: 50, 'withholding-tax': -12.5 }, { A: -12.5, B: 50 }],
    ['AR', { underlying: 100, decrement: -0.6 }, { A: 0, B: 100, decrement: -0.6 }],
    ['CD', { dividends: 50 }, { A: 50 }],
    ['FU', { funding: 0.1 }, { funding: 0.1 }],
    ['SD', { underlying: 0, dividends: 50, funding: -0.1 }, { A: 0, B: 50, funding: -0.1 }],
    ['S', { underlying: -100, funding: 0.9, financing: -0.3 }, { A: 0, B: -100, funding: 0.9, financing: -0.3 }],
  ])('%s splits into its own terms, and is looked through', async (index, byTerm, byRow) => {
    const found = await attributed(await ledgerWith(DERIVED, MON), index, FRI, MON);
    expect([found.byTerm, found.byRow]).toEqual([byTerm, byRow]);
  });

  it('shows the dividends that a price index let go, and a reset of funding', async () => {
    const ledger = await ledgerWith(DERIVED, TUE);
    const { rows } = await attributed(ledger, 'P', FRI, MON);
    expect(rows.at(-1)).toMatchObject({
      instrument: 'A',
      points: '-50.0000',
      dividends: '0.0000',
      exDividend: '50.0000',
    });
    expect((await attributed(ledger, 'FU', FRI, TUE)).byTerm).toEqual({ funding: 0.1, reset: -0.1 });
  });

  it('gives each leg of a blend its share', async () => {
    const days = ['04', '05', '06'].map((day) => `2025-03-${day}`);
    const flat = [...days, FRI].flatMap((day) => [observedLevel('H', day, 100), observedLevel('L', day, 100)]);
    const blend = defined('V', 'var-blend', { high: 'H', low: 'L', baseValue: '1000', window: 1, horizon: 1 });
    const moves = [MON, TUE].flatMap((day, place) => [
      observedLevel('H', day, [70, 77][place]),
      observedLevel('L', day, [90, 99][place]),
    ]);
    const legs = ['H', 'L'].map((leg) => defined(leg, 'observed', {}, days[0]));
    const ledger = await ledgerWith([...legs, blend, ...flat, ...moves], TUE);
    // All is in H on Monday, which ends at 700. A VaR of 10% + W × 20% is then below 20% from W = 45%.
    expect((await attributed(ledger, 'V', FRI, TUE)).byTerm).toEqual({ 'high-leg': -268.5, 'low-leg': 38.5 });
  });

  it("splits EXT into the future's move, the roll and the dividends to come", async () => {
    const [before, after] = ['2025-03-19', '2025-03-20'];
    const future = (month: string, day: string, price: string) => ({
      type: 'FutureTraded',
      product: 'FCE',
      month,
      at: instant(day, '17:00:00'),
      price,
    });
    const ledger = await ledgerWith(
      [
        ...SMALL,
        defined('X', 'ext', { underlying: 'P', product: 'FCE' }, before),
        ...['EONIA', 'EURIBOR_1W', 'EURIBOR_1M'].map((name) => rate(name, '2025-03-18', '0')),
        dividend('A', '2025-04-01', '0.4'),
        future('2025-03', before, '1000'),
        future('2025-04', before, '981'),
        future('2025-04', after, '990'),
      ],
      after,
    );
    expect((await attributed(ledger, 'X', before, after)).byTerm).toEqual({ future: 9, roll: -19, dividends: 20 });
  });
});

describe('after corrections', () => {
  const WEEK = [
    ...SMALL,
    CUMULATIVE,
    dividend('A', MON, '1'),
    ...[MON, TUE].flatMap((day) => closes(day, { A: 11, B: 20 })),
  ];

  it('shows what was corrected forward apart from the market', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    await ledger.correct({
      facts: [...closes(TUE, { A: 10 }), dividend('A', MON, '0.8')],
      treatment: 'forward',
      reason: 'Wrong',
    });
    await ledger.import({ facts: closes(WED, { A: 10.2, B: 20 }) });
    const { byTerm, provisional } = await attributed(ledger, 'P', TUE, WED);
    expect([byTerm, provisional]).toEqual([{ price: 10, 'price-correction': -50 }, true]);
    expect((await attributed(ledger, 'CD', FRI, WED)).byRow).toEqual({ A: 50, 'dividend-correction': -10 });
  });

  it('follows the official history, the published one, or that of a position', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    const { position } = await ledger.head();
    await ledger.correct({ facts: closes(TUE, { A: 10 }), treatment: 'restate', reason: 'Wrong close' });
    await ledger.import({ facts: closes(WED, { A: 10.2, B: 20 }) });
    await ledger.close({ through: WED });
    expect((await attributed(ledger, 'P', TUE, WED)).byTerm).toEqual({ price: 10 });
    expect((await attributed(ledger, 'P', TUE, WED, { published: true })).byTerm).toEqual({
      price: 10,
      restatement: -50,
    });
    expect((await attributed(ledger, 'P', FRI, TUE, { knownAt: position })).byTerm).toEqual({ price: 50 });
  });

  it('takes a weekend for the close before it, and refuses what has no close', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    expect(await attributed(ledger, 'P', '2025-03-08', '2025-03-09')).toMatchObject({ from: FRI, to: FRI, rows: [] });
    expect(await refusalOf(ledger.attribute({ index: 'P', from: '2025-03-06', to: TUE }))).toMatch(
      /starts on 2025-03-07/,
    );
    expect(await refusalOf(ledger.attribute({ index: 'P', from: THU, to: TUE }))).toMatch(/ends .* before it starts/);
    expect(await refusalOf(ledger.attribute({ index: 'P', from: FRI, to: '2031-01-02' }))).toMatch(/days past/);
  });
});
