import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  listed,
  MON,
  SMALL,
  split,
  THU,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { ledgerWith, refusalOf, sharesOf } from '../support/ledgers';

const COMING = [
  listed('C'),
  listed('Z'),
  split('A', MON),
  dividend('A', TUE, '0.5', { status: 'forecast' }),
  dividend('B', WED, '2', { nature: 'special' }),
  dividend('Z', WED, '1'),
  dividend('B', TUE, '9', { dividend: 'dropped', status: 'cancelled' }),
  {
    type: 'CompanySpunOff',
    instrument: 'B',
    exDate: THU,
    child: 'C',
    held: '1',
    granted: '1',
    childPrice: '3',
    childStays: true,
  },
  composition(THU, { A: 100, B: 50 }),
];

/** The better of two gets 2/3 of 1,500. At launch that is B. Since the review's look-back date it is A. */
const RANKED = [
  ...SMALL,
  ...closes('2024-03-07', { A: 10, B: 10 }),
  ...closes('2024-03-13', { A: 8, B: 20 }),
  defined('W', 'performance', {
    universe: 'P',
    baseValue: '1000',
    notional: '1500',
    tiers: [{ count: 1, weight: '2' }, { weight: '1' }],
  }),
];

describe('upcoming', () => {
  it('gives each coming fact with its effect on the divisor, which the closes then bear out', async () => {
    const ledger = await ledgerWith([...SMALL, ...COMING], FRI);
    const { rows } = await ledger.upcoming({ to: THU });
    expect(
      rows.map((row) => [
        row.date,
        row.kind,
        row.instrument,
        row.index,
        row.divisorBefore,
        row.divisorAfter,
        row.points,
      ]),
    ).toEqual([
      [MON, 'split', 'A', 'P', '2', '2', null],
      // 200 shares × 0.5 ÷ 2.
      [TUE, 'dividend', 'A', 'P', '2', '2', '50.000000'],
      [WED, 'dividend', 'Z', null, null, null, null],
      // 2 × (2000 − 50 × 2) ÷ 2000.
      [WED, 'special-dividend', 'B', 'P', '2', '1.9', null],
      [THU, 'spin-off', 'B', 'P', '1.9', '1.9', null],
      // 1.9 × (100 × 5 + 50 × 15) ÷ 1900.
      [THU, 'composition', null, 'P', '1.9', '1.25', null],
    ]);
    await ledger.close({ through: THU, allowNoPrices: true });
    expect((await ledger.divisor({ index: 'P' })).rows.map(({ after }) => after)).toEqual(['2', '1.9', '1.25']);
    expect((await ledger.upcoming()).rows).toEqual([]);
  });

  it('gives reviews and rolls from the calendar, though the rates of the future are missing', async () => {
    const ledger = await ledgerWith([...RANKED, defined('X', 'ext', { underlying: 'P', product: 'F' }, MON)], FRI);
    const { rows } = await ledger.upcoming({ to: '2025-03-31' });
    expect(rows.map(({ date, when, kind, index }) => [date, when, kind, index])).toEqual([
      ['2025-03-19', 'after-close', 'review-weighting', 'W'],
      ['2025-03-20', 'before-open', 'roll', 'X'],
      ['2025-03-21', 'after-close', 'review', 'W'],
    ]);
    expect((await ledger.upcoming({ to: '2025-03-31', index: 'X' })).rows).toHaveLength(1);
  });

  it('says from when an effect cannot be foreseen, and still lists what follows', async () => {
    const ledger = await ledgerWith([...SMALL, listed('C'), composition(MON, { A: 1, C: 1 }), split('A', WED)], FRI);
    const { rows, lacks } = await ledger.upcoming({ to: THU });
    expect(lacks).toMatchObject([{ index: 'P', day: MON, message: expect.stringContaining('no price for C') }]);
    expect(rows.map(({ kind, divisorAfter }) => [kind, divisorAfter])).toEqual([
      ['composition', null],
      ['split', null],
    ]);
  });

  it('refuses to look more than a year ahead', async () => {
    expect(await refusalOf((await ledgerWith(SMALL, FRI)).upcoming({ to: '2027-01-01' }))).toMatch(/366 days/);
  });
});

describe('a review before its weighting date', () => {
  it('is a pro forma on the latest prices, until it is announced', async () => {
    const ledger = await ledgerWith([...RANKED, ...closes(MON, { A: 16, B: 16 })], MON);
    const proForma = await ledger.review({ index: 'W', proForma: true });
    // 50 A and 50 B are worth 1600: A gets 2/3 × 1600 ÷ 16 = 66.7, and B 33.3.
    expect(proForma).toMatchObject({
      status: 'pro-forma',
      month: '2025-03',
      pricesOf: MON,
      event: null,
      marketValue: '1600.00',
    });
    expect(proForma.rows.map(({ instrument, newShares }) => [instrument, newShares])).toEqual([
      ['A', '67'],
      ['B', '33'],
    ]);
    expect((await ledger.review({ index: 'W', month: '2025-04' })).status).toBe('pro-forma');
    await ledger.close({ through: '2025-03-19', allowNoPrices: true });
    expect((await ledger.review({ index: 'W' })).status).toBe('announced');
    expect((await ledger.review({ index: 'W', proForma: true })).month).toBe('2025-04');
    expect(await refusalOf(ledger.review({ index: 'W', month: '2025-01' }))).toMatch(/No review of W/);
  });
});

describe("tomorrow's opening basket", () => {
  it("has the evening's changes and the morning's actions, at adjusted prices", async () => {
    const ledger = await ledgerWith([...SMALL, split('A', MON), dividend('B', MON, '2', { nature: 'special' })], FRI);
    const opening = {
      time: MON,
      opening: true,
      marketValue: '1900',
      divisor: '1.9',
      rows: [
        { instrument: 'A', shares: '200', price: '5', carried: false },
        { instrument: 'B', shares: '50', price: '18' },
      ],
    };
    expect(await ledger.weights({ index: 'P', at: 'tomorrow' })).toMatchObject(opening);
    expect(await sharesOf(ledger, 'P', FRI)).toEqual({ A: '100', B: '50' });
    await ledger.import({ facts: [trade('A', MON, '09:00:01', 6)] });
    expect(await ledger.weights({ index: 'P', at: MON, opening: true })).toMatchObject(opening);
    expect((await ledger.weights({ index: 'P', at: 'tomorrow' })).time).toBe(TUE);
  });
});
