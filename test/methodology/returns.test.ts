import {
  closes,
  CUMULATIVE,
  defined,
  dividend,
  FRI,
  MON,
  NET,
  observedLevel,
  rate,
  SMALL,
  TAX,
  THU,
  TUE,
  WED,
} from '../support/facts';
import { ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';

const observed = (index: string, levels: Record<string, string | number>, parameters = {}) => [
  defined(index, 'observed', parameters, Object.keys(levels)[0]),
  ...Object.entries(levels).map(([date, level]) => observedLevel(index, date, level)),
];

describe('return indices (PW §4.3 to §4.5)', () => {
  const exDay = [...SMALL, NET, dividend('A', MON, '1'), ...closes(MON, { A: 9, B: 20 })];

  it('reinvests dividends gross, and net of the tax in force', async () => {
    const ledger = await ledgerWith([...exDay, TAX, { ...TAX, from: TUE, percent: '50' }], MON);
    expect([await levelOf(ledger, 'G', MON), await levelOf(ledger, 'N', MON)]).toEqual(['1000.00', '987.50']);
  });

  it('names the country whose tax rate is missing', async () => {
    expect(await refusalOf((await ledgerWith(exDay)).close({ through: MON }))).toMatch(
      `N: No withholding tax rate for FR is in force on ${MON}`,
    );
  });

  it.each([
    [{ status: 'forecast' }, '1000.00'],
    [{ announcedOn: '2025-03-04', amount: '2' }, '1050.00'],
    [{ announcedOn: '2025-03-04', status: 'forecast' }, '950.00'],
    [{ announcedOn: '2025-03-04', status: 'cancelled' }, '950.00'],
    [{ announcedOn: '2025-03-04', exDate: TUE }, '950.00'],
  ])('counts the latest announcement, if confirmed: %j', async (change, level) => {
    expect(await levelOf(await ledgerWith([dividend('A', MON, '1', change), ...exDay, TAX], MON), 'G', MON)).toBe(
      level,
    );
  });

  it('deducts a yearly rate by calendar days, and follows an amendment', async () => {
    const amendment = {
      type: 'IndexAmended',
      index: 'AR',
      from: TUE,
      parameters: { percent: '36', basis: '360' },
      reason: 'New terms',
    };
    const ledger = await ledgerWith(
      [
        ...SMALL,
        defined('AR', 'decrement', { underlying: 'G', percent: '5', basis: '365', baseValue: '1000' }),
        amendment,
        ...closes(MON, { A: 11, B: 22 }),
      ],
      TUE,
    );
    // 1000 × (1.1 − 0.05 × 3 ÷ 365) = 1099.5890; then × 0.999 = 1098.4895.
    expect(await levelsOf(ledger, 'AR')).toEqual(['1000.00', '1099.59', '1098.49']);
  });
});

describe('the synthetic dividend indices (SD §4)', () => {
  it('carries the rounded sum of the points, and none on the base date', async () => {
    const dividends = [FRI, MON, TUE].map((day) => dividend('A', day, '0.0001', { dividend: day }));
    // Each is 0.005 points, which rounds up each day.
    expect(await levelsOf(await ledgerWith([...SMALL, CUMULATIVE, ...dividends], TUE), 'CD')).toEqual([
      '0.00',
      '0.01',
      '0.02',
    ]);
  });

  it("implies an observed index's points from its gross index, without the rounding noise", async () => {
    const gross = observed('GR', { [FRI]: 2000, [MON]: 2000, [TUE]: '2000.02', [WED]: '1998.02' });
    const ledger = await ledgerWith(
      [
        ...gross,
        ...observed('P', { [FRI]: 1000, [MON]: 990, [TUE]: 990, [WED]: 990 }, { grossIndex: 'GR' }),
        CUMULATIVE,
      ],
      WED,
    );
    expect(await levelsOf(ledger, 'CD')).toEqual(['0.00', '10.00', '10.00', '9.01']);
  });

  it("takes an observed index's latest announced points, and carries its level", async () => {
    const points = (announcedOn: string, value: string) => ({
      type: 'DividendPointsAnnounced',
      index: 'P',
      announcedOn,
      exDate: MON,
      points: value,
    });
    const ledger = await ledgerWith(
      [...observed('P', { [FRI]: 1000 }), CUMULATIVE, points('2025-03-05', '2.5'), points('2025-03-03', '9')],
      MON,
    );
    expect(await levelOf(ledger, 'CD', MON)).toBe('2.50');
    expect(await ledger.level({ index: 'P', at: MON })).toMatchObject({ level: '1000.00', flags: ['carried-level'] });
  });

  const funded = (resets: string[] = []) => [
    ...observed('P', { [FRI]: 3600 }),
    defined('FU', 'funding', { underlying: 'P', resets }),
  ];

  it('accrues funding over the days between settlements, and resets', async () => {
    // 3600 × 1% ÷ 360 is 0.1 a day. Wednesday settles on Friday, and Thursday on Monday: three days.
    const ledger = await ledgerWith(
      [
        ...funded([TUE]),
        ...[FRI, MON, TUE, WED].map((day) => rate('EONIA', day, '1')),
        CUMULATIVE,
        defined('SD', 'synthetic-dividend', { underlying: 'P', cumulative: 'CD', funding: 'FU' }),
      ],
      THU,
    );
    expect(await levelsOf(ledger, 'FU')).toEqual(['0.0000', '0.1000', '0.0000', '0.1000', '0.4000']);
    expect(await levelsOf(ledger, 'SD')).toEqual(['3600.00', '3599.90', '3600.00', '3599.90', '3599.60']);
  });

  it('counts settlement in TARGET days', async () => {
    const holiday = {
      type: 'CalendarAmended',
      calendar: 'target',
      date: WED,
      status: 'closed',
      reason: 'System outage',
    };
    expect(await levelOf(await ledgerWith([...funded(), rate('EONIA', FRI, '1'), holiday], MON), 'FU', MON)).toBe(
      '0.2000',
    );
  });

  it.each([
    [[rate('ESTR', FRI, '-0.585')], '-0.0500'],
    [[rate('ESTR', FRI, '5'), rate('EONIA', FRI, '-0.000')], '0.0000'],
    [[rate('EONIA', FRI, '-0.0001')], '0.0000'],
  ])('uses EONIA, else €STR plus 0.085: %j', async (rates, level) => {
    expect(await levelOf(await ledgerWith([...funded(), ...rates], MON), 'FU', MON)).toBe(level);
  });

  it('carries a fixing for 7 days, then stops and names it', async () => {
    const ledger = await ledgerWith([...funded(), rate('EONIA', FRI, '1')], '2025-03-17');
    expect((await ledger.level({ index: 'FU', at: '2025-03-17' })).flags).toEqual(['carried-rate']);
    expect(await refusalOf(ledger.close({ through: '2025-03-18', allowNoPrices: true }))).toMatch(
      `The EONIA fixing of 2025-03-17 is missing: the last is of ${FRI}`,
    );
  });
});

describe('a short index', () => {
  const short = (monday: number) => [
    ...observed('U', { [FRI]: 100, [MON]: monday }),
    rate('EONIA', FRI, '3'),
    defined('S', 'short', { underlying: 'U', factor: '3', financingPercent: '0.4', baseValue: '10000' }),
  ];

  it('follows the usual formula', async () => {
    // 1 − 3 × 2% + (4 × 3% − 3 × 0.4%) × 3 ÷ 360 = 0.9409
    expect(await levelOf(await ledgerWith(short(102), MON), 'S', MON)).toBe('9409.00');
  });

  it('stops the close at a level that is not positive', async () => {
    expect(await refusalOf((await ledgerWith(short(140))).close({ through: MON }))).toMatch(
      `S would not be above zero on ${MON}`,
    );
  });
});
