import {
  closes,
  composition,
  dividend,
  FRI,
  fx,
  instant,
  listed,
  MON,
  SMALL,
  split,
  THU,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { ledgerWith, levelOf, levelsOf, refusalOf, sharesOf, stepsOf } from '../support/ledgers';

const priceOfA = async (ledger: any, at: string) =>
  (await ledger.weights({ index: 'P', at })).rows.find((row: any) => row.instrument === 'A');

describe('the price index (PW §4.1, §7)', () => {
  it('lets weights drift between reviews', async () => {
    const ledger = await ledgerWith(
      [...SMALL, ...closes(MON, { A: 20, B: 20 }), ...closes(TUE, { A: 10, B: 20 })],
      TUE,
    );
    expect(await levelsOf(ledger, 'P')).toEqual(['1000.00', '1500.00', '1000.00']);
    expect((await priceOfA(ledger, MON)).weight).toBe('0.666666666667');
  });

  it('counts free float and capping', async () => {
    const constituents = [
      { instrument: 'A', shares: '100', freeFloat: '0.5' },
      { instrument: 'B', shares: '50', capping: '0.25' },
    ];
    const facts = SMALL.map((fact) => (fact.type === 'CompositionSet' ? { ...fact, constituents } : fact));
    // 500 + 250 at the start; 600 + 250 on Monday.
    expect(await levelOf(await ledgerWith([...facts, ...closes(MON, { A: 12, B: 20 })], MON), 'P', MON)).toBe(
      '1133.33',
    );
  });

  it('rounds an exact half away from zero', async () => {
    // (100 × 10.0001 + 1000) ÷ 2 = 1000.005
    expect(await levelOf(await ledgerWith([...SMALL, ...closes(MON, { A: '10.0001', B: 20 })], MON), 'P', MON)).toBe(
      '1000.01',
    );
  });

  it('takes the close, else the last counting trade, else the adjusted previous close', async () => {
    const trades = [
      trade('A', MON, '17:00:00', 99),
      trade('B', MON, '17:40:00', 22),
      trade('B', MON, '17:40:00.001', 50),
    ];
    const ledger = await ledgerWith(
      [...SMALL, ...closes(MON, { A: 11 }), ...trades, split('A', TUE), ...closes(TUE, { B: 22 })],
      TUE,
    );
    expect(await levelsOf(ledger, 'P')).toEqual(['1000.00', '1100.00', '1100.00']);
    expect(await priceOfA(ledger, TUE)).toMatchObject({ shares: '200', price: '5.5', carried: true });
    expect((await ledger.level({ index: 'P', at: TUE })).flags).toEqual(['carried-price']);
  });
});

describe('corporate actions (PW §6)', () => {
  it('applies a split and a bonus issue of the same day (§6.7)', async () => {
    const ledger = await ledgerWith(
      [...SMALL, split('A', MON), { type: 'BonusIssued', instrument: 'A', exDate: MON, held: '4', granted: '1' }],
      MON,
    );
    expect(await priceOfA(ledger, MON)).toMatchObject({ shares: '250', price: '4' });
    expect([await levelOf(ledger, 'P', MON), await stepsOf(ledger)]).toEqual(['1000.00', []]);
  });

  it('keeps the fractions of a reverse split', async () => {
    const ledger = await ledgerWith([...SMALL, split('A', MON, '8', '1')], MON);
    expect(await priceOfA(ledger, MON)).toMatchObject({ shares: '12.5', price: '80' });
  });

  it('leaves earlier days as they were when a share later goes ex and splits', async () => {
    const ledger = await ledgerWith(
      [
        ...SMALL,
        ...closes(MON, { A: 10, B: 20 }),
        dividend('A', TUE, '1'),
        ...closes(TUE, { A: 9, B: 20 }),
        split('A', WED),
      ],
      WED,
    );
    expect((await priceOfA(ledger, MON)).price).toBe('10');
    expect([await levelOf(ledger, 'P', TUE), await levelOf(ledger, 'G', TUE)]).toEqual(['950.00', '1000.00']);
    expect((await ledger.explain({ index: 'G', at: TUE })).tree.inputs![2]).toMatchObject({
      label: 'XD of P, gross',
      value: '50',
    });
  });

  it('takes a special dividend off the price, with no dividend points (§6.5.2)', async () => {
    const ledger = await ledgerWith([...SMALL, dividend('A', MON, '2', { nature: 'special' })], MON);
    expect((await priceOfA(ledger, MON)).price).toBe('8');
    expect([await levelOf(ledger, 'P', MON), await levelOf(ledger, 'G', MON)]).toEqual(['1000.00', '1000.00']);
    expect((await ledger.explain({ index: 'P', at: MON })).events).toContainEqual(
      expect.objectContaining({ type: 'DivisorChanged', time: MON }),
    );
    expect((await ledger.divisor({ index: 'P' })).rows.slice(1)).toMatchObject([
      {
        before: '2',
        after: '1.8',
        valueBefore: '2000',
        valueAfter: '1800',
        level: '1000.00',
        clause: 'PW §6.5.2',
        sentence: 'Special dividend of EUR 2.00 on A lowered its close from 10.00 to 8.00.',
        causes: [{ type: 'DividendAnnounced', actor: 'tester' }],
      },
    ]);
  });

  it('refuses a special dividend that is not below the price: on import if that is known, else at the close', async () => {
    const special = dividend('A', MON, '12', { nature: 'special' });
    expect(await refusalOf((await ledgerWith(SMALL, FRI)).import({ facts: [special] }))).toMatch(
      /field amount: .*EUR 12.00.*not below its price of 10.00/,
    );
    expect(
      await refusalOf((await ledgerWith([...SMALL, special])).close({ through: MON, allowNoPrices: true })),
    ).toMatch(/not below its price/);
  });

  it("reads an amount on a split's ex-date as per new share", async () => {
    // 200 shares at 5, less 1: 800 + 1000.
    const ledger = await ledgerWith([...SMALL, dividend('A', MON, '1', { nature: 'special' }), split('A', MON)], MON);
    expect(await stepsOf(ledger)).toEqual([[MON, 'special-dividend', '1.8']]);
  });

  it.each([
    [{ held: '4', offered: '1', subscriptionPrice: '5' }, [[MON, 'rights', '1.9']]],
    [{ value: '0.5' }, [[MON, 'rights', '1.95']]],
    [{ held: '4', offered: '1', subscriptionPrice: '11' }, []],
  ])('adjusts for the value of a right alone (§6.6): %j', async (terms, steps) => {
    const ledger = await ledgerWith([...SMALL, { type: 'RightsIssued', instrument: 'A', exDate: MON, ...terms }], MON);
    expect([await stepsOf(ledger), await sharesOf(ledger, 'P', MON)]).toEqual([steps, { A: '100', B: '50' }]);
  });

  const spinOff = (childStays: boolean, child = 'C') => ({
    type: 'CompanySpunOff',
    instrument: 'A',
    exDate: MON,
    child,
    held: '2',
    granted: '1',
    childPrice: '4',
    childStays,
  });

  it('takes in a spin-off at its stated price, and keeps the divisor (§6.3)', async () => {
    const ledger = await ledgerWith([...SMALL, listed('C'), spinOff(true), ...closes(TUE, { A: 8, B: 20, C: 6 })], WED);
    expect(await levelsOf(ledger, 'P')).toEqual(['1000.00', '1000.00', '1050.00', '1050.00']);
    expect([await stepsOf(ledger), await sharesOf(ledger, 'P', WED)]).toEqual([[], { A: '100', B: '50', C: '50' }]);
  });

  it('lets a spin-off that does not stay leave after its first priced day', async () => {
    const ledger = await ledgerWith(
      [...SMALL, listed('C'), spinOff(false), ...closes(TUE, { A: 8, B: 20, C: 4 })],
      WED,
    );
    expect([await stepsOf(ledger), await sharesOf(ledger, 'P', WED)]).toEqual([
      [[WED, 'spin-off-removal', '1.8']],
      { A: '100', B: '50' },
    ]);
  });

  it('keeps the level when the company spun off is a constituent already', async () => {
    const ledger = await ledgerWith([...SMALL, spinOff(false, 'B')], TUE);
    expect([await levelOf(ledger, 'P', TUE), await sharesOf(ledger, 'P', TUE)]).toEqual([
      '1000.00',
      { A: '100', B: '100' },
    ]);
  });

  const merger = (acquirer: string) => ({
    type: 'CompaniesMerged',
    instrument: 'A',
    acquirer,
    afterCloseOf: MON,
    held: '5',
    granted: '2',
  });

  it("replaces a target by the acquirer's shares (§6.2.1)", async () => {
    const ledger = await ledgerWith([...SMALL, merger('B')], TUE);
    expect([await stepsOf(ledger), await sharesOf(ledger, 'P', TUE)]).toEqual([[[TUE, 'merger', '1.8']], { B: '90' }]);
  });

  it('only drops a target whose acquirer is outside the index', async () => {
    const ledger = await ledgerWith([...SMALL, listed('C'), merger('C')], TUE);
    expect([await stepsOf(ledger), await sharesOf(ledger, 'P', TUE)]).toEqual([[[TUE, 'merger', '1']], { B: '50' }]);
  });

  const removal = (more = {}) => ({
    type: 'ConstituentRemoved',
    instrument: 'B',
    afterCloseOf: MON,
    reason: 'delisted',
    ...more,
  });

  it('removes a constituent at its price, and still shows it the day before (§6.2.2)', async () => {
    const ledger = await ledgerWith([...SMALL, removal({ price: '20' })], TUE);
    expect([await stepsOf(ledger), await levelOf(ledger, 'P', TUE)]).toEqual([[[TUE, 'removal', '1']], '1000.00']);
    expect([await sharesOf(ledger, 'P', MON), await sharesOf(ledger, 'P', TUE)]).toEqual([
      { A: '100', B: '50' },
      { A: '100' },
    ]);
  });

  it('lowers the level by a removal at zero, whatever closed', async () => {
    const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: 10, B: 20 }), removal({ price: '0' })], TUE);
    expect([await levelsOf(ledger, 'P'), await stepsOf(ledger)]).toEqual([['1000.00', '500.00', '500.00'], []]);
  });

  it('adapts the divisor to a new composition', async () => {
    const ledger = await ledgerWith(
      [
        ...SMALL,
        listed('C'),
        ...closes(MON, { C: 30 }),
        composition(MON, { A: 100, C: 100 }),
        ...closes(TUE, { A: 10, C: 33 }),
      ],
      TUE,
    );
    expect([await stepsOf(ledger), await levelOf(ledger, 'P', TUE)]).toEqual([[[TUE, 'composition', '4']], '1075.00']);
  });

  it('moves an ex-date on a weekend to Monday, and warns', async () => {
    const ledger = await ledgerWith(SMALL);
    expect((await ledger.import({ facts: [split('A', '2025-03-08')] })).warnings).toEqual([
      expect.stringContaining(`It counts as ${MON}`),
    ]);
    expect(await sharesOf(ledger, 'P', MON)).toEqual({ A: '200', B: '50' });
  });

  it('launches from an earlier composition with the splits since', async () => {
    const facts = SMALL.map((fact) =>
      fact.type === 'CompositionSet' ? composition('2025-03-03', { A: 50, B: 50 }) : fact,
    );
    expect(await sharesOf(await ledgerWith([...facts, split('A', '2025-03-05')], FRI), 'P', FRI)).toEqual({
      A: '100',
      B: '50',
    });
  });

  it('rebases a basket without giving its return index a return', async () => {
    const ledger = await ledgerWith(
      [
        ...SMALL,
        { type: 'IndexRebased', index: 'P', afterCloseOf: MON, factor: '10' },
        ...closes(TUE, { A: 11, B: 22 }),
      ],
      TUE,
    );
    expect([await levelsOf(ledger, 'P'), await levelOf(ledger, 'G', TUE)]).toEqual([
      ['1000.00', '1000.00', '11000.00'],
      '1100.00',
    ]);
  });
});

describe('foreign currencies (PW §4.2, §4.3.4)', () => {
  // B costs USD 20, which is EUR 10: 1000 + 500, so the divisor is 1.5.
  const dollars = [
    ...SMALL.map((fact) => (fact === SMALL[1] ? listed('B', 'USD', 'US') : fact)),
    fx('closing', FRI, '2'),
    fx('ecb', FRI, '2.5'),
  ];

  it("closes at the closing rate, else that day's ECB rate, else the previous", async () => {
    const ledger = await ledgerWith(
      [...dollars, fx('closing', MON, '1'), fx('ecb', MON, '9'), fx('ecb', TUE, '5')],
      WED,
    );
    expect(await levelsOf(ledger, 'P')).toEqual(['1000.00', '1333.33', '800.00', '800.00']);
  });

  it('uses the previous closing rate until there is a live one', async () => {
    const ledger = await ledgerWith([...dollars, fx('live', instant(MON, '10:00:00'), '1')], FRI);
    expect([await levelOf(ledger, 'P', `${MON}T09:59:59`), await levelOf(ledger, 'P', `${MON}T10:00`)]).toEqual([
      '1000.00',
      '1333.33',
    ]);
  });

  it.each([
    [{}, '1066.67'],
    [{ euroAmount: '3' }, '1100.00'],
  ])("converts a dividend at the cum-day's ECB rate, unless it has a euro amount: %j", async (more, level) => {
    // USD 5 ÷ 2.5 × 50 ÷ 1.5 = 66.67 points
    const ledger = await ledgerWith(
      [...dollars, fx('closing', MON, '2'), fx('ecb', MON, '9'), dividend('B', MON, '5', { currency: 'USD', ...more })],
      MON,
    );
    expect(await levelOf(ledger, 'G', MON)).toBe(level);
  });

  it('names the missing rate', async () => {
    const ledger = await ledgerWith(dollars.slice(0, -2));
    expect(await refusalOf(ledger.close({ through: THU }))).toMatch(
      `P: There is no closing or ECB rate for USD on or before ${FRI}`,
    );
  });
});
