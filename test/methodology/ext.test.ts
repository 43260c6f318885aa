import { defined, dividend, FRI, instant, MON, observedLevel, rate, SMALL, split, TUE, WED } from '../support/facts';
import { ledgerWith, levelOf, refusalOf } from '../support/ledgers';

const future = (month: string, day: string, time: string, price: number) => ({
  type: 'FutureTraded',
  product: 'F',
  month,
  at: instant(day, time),
  price: String(price),
});
const curve = (date: string, ...percents: string[]) =>
  ['EONIA', 'EURIBOR_1W', 'EURIBOR_1M', 'EURIBOR_3M'].map((name, place) => rate(name, date, percents[place] ?? '0'));
const ext = (baseDate: string) => defined('X', 'ext', { underlying: 'P', product: 'F' }, baseDate);
const onObserved = (baseDate: string) => [
  defined('P', 'observed', {}, baseDate),
  observedLevel('P', baseDate, 8000),
  ext(baseDate),
];

describe('EXT (EXT §3)', () => {
  it('discounts at the rate between two tenors, with the brackets that §3.8.1 lacks', async () => {
    // 11 days to 21 March: r = 2 + (5 − 2) × (11 − 7) ÷ (31 − 7) = 2.5%, and 8000 × e^(−0.025 × 11 ÷ 360) = 7993.8912.
    const ledger = await ledgerWith(
      [
        ...onObserved(MON),
        ...curve(FRI, '9', '2', '5', '9'),
        ...curve(MON, '7', '7', '7', '7'),
        future('2025-03', MON, '10:00:00', 8000),
      ],
      MON,
    );
    expect(await levelOf(ledger, 'X', MON)).toBe('7993.89');
  });

  it('needs only the tenor that it is on, and names one that is missing', async () => {
    const [day, fixing] = ['2025-03-14', rate('EURIBOR_1W', '2025-03-13', '3.6')];
    const facts = [...onObserved(day), future('2025-03', day, '10:00:00', 8000)];
    // 8000 × e^(−0.0007) = 7994.402
    expect(await levelOf(await ledgerWith([...facts, fixing], day), 'X', day)).toBe('7994.40');
    expect(await refusalOf((await ledgerWith(facts)).close({ through: day }))).toMatch(
      'The EURIBOR_1W fixing of 2025-03-13 is missing',
    );
  });

  it('switches price, days and dividends together, on the day before expiry (§3.6)', async () => {
    const [wednesday, thursday] = ['2025-05-14', '2025-05-15'];
    const points = {
      type: 'DividendPointsAnnounced',
      index: 'P',
      announcedOn: '2025-05-02',
      exDate: '2025-06-02',
      points: '12',
    };
    const ledger = await ledgerWith(
      [
        ...onObserved(wednesday),
        ...curve('2025-05-13'),
        points,
        future('2025-05', wednesday, '10:00:00+02:00', 8000),
        future('2025-06', wednesday, '11:00:00+02:00', 8030),
      ],
      thursday,
    );
    expect([await levelOf(ledger, 'X', wednesday), await levelOf(ledger, 'X', `${thursday}T08:00`)]).toEqual([
      '8000.00',
      '8042.00',
    ]);
    expect((await ledger.explain({ index: 'X', at: thursday })).tree.inputs).toContainEqual({
      label: 'n, days to the expiry on 2025-06-20',
      value: '36',
    });
  });

  it.each([
    [[], '2025-04-16'],
    [
      [{ type: 'RolloverOverridden', index: 'X', month: '2025-04', rollOn: '2025-04-15', reason: 'Thin trading' }],
      '2025-04-15',
    ],
  ])('rolls before an expiry that Good Friday brings forward, unless overridden', async (override, day) => {
    const ledger = await ledgerWith([...onObserved('2025-04-14'), ...override], '2025-04-22');
    expect((await ledger.decisions({ index: 'X' })).rows).toMatchObject([
      { type: 'FuturesRolled', day, from: '2025-04', to: '2025-05' },
    ]);
  });

  it('has no level before its first trade, and gives a trade after 18:30 to the next day (§3.5)', async () => {
    const ledger = await ledgerWith(
      [
        ...onObserved(FRI),
        ...curve(FRI),
        future('2025-03', MON, '18:30:00', 8000),
        future('2025-03', MON, '18:30:01', 8100),
      ],
      TUE,
    );
    expect((await ledger.history({ indices: ['X'] })).rows.map(({ time, level }) => [time, level])).toEqual([
      [MON, '8000.00'],
      [TUE, '8100.00'],
    ]);
    const { rows } = await ledger.history({ indices: ['X'], intraday: true, from: TUE, to: TUE });
    expect([rows.length, rows[0].time, rows.at(-1)!.time]).toEqual([
      2521,
      instant(TUE, '08:00:00'),
      instant(TUE, '18:30:00'),
    ]);
  });

  it("adds a basket's dividends up to expiry, forecasts too, as announced by that day and scaled by a known split (§3.8.2)", async () => {
    const dividends = [
      dividend('A', WED, '1', { status: 'forecast' }),
      dividend('A', WED, '0.6', { announcedOn: TUE }),
      dividend('B', '2025-03-21', '0.1'),
      dividend('B', '2025-03-24', '5', { dividend: 'after expiry' }),
      dividend('B', '2025-03-14', '5', { dividend: 'special', nature: 'special' }),
    ];
    const ledger = await ledgerWith(
      [
        ...SMALL,
        ext(MON),
        ...curve(FRI),
        ...dividends,
        split('B', '2025-03-20'),
        future('2025-03', MON, '10:00:00', 1000),
      ],
      WED,
    );
    // A: 1 × 100 ÷ 2, then 0.6 × 100 ÷ 2, then gone ex. B: 0.1 × 100 ÷ 2.
    expect(await Promise.all([MON, TUE, WED].map((day) => levelOf(ledger, 'X', day)))).toEqual([
      '1055.00',
      '1035.00',
      '1005.00',
    ]);
  });

  it('goes on while its underlying is suspended, and closes at its last level when it is stopped itself (§3.7)', async () => {
    const suspended = (index: string, time: string) => ({
      type: 'PublicationSuspended',
      index,
      at: instant(MON, time),
      reason: 'Outage',
    });
    const trades = [future('2025-03', MON, '11:00:00', 1010), future('2025-03', MON, '13:00:00', 1020)];
    const ledger = await ledgerWith(
      [...SMALL, ext(MON), ...curve(FRI), ...trades, suspended('P', '10:00:00'), suspended('X', '12:00:00')],
      MON,
    );
    expect(await ledger.level({ index: 'X', at: `${MON}T11:30` })).toMatchObject({ level: '1010.00', status: 'live' });
    expect(await ledger.level({ index: 'X', at: `${MON}T14:00` })).toMatchObject({ level: null, status: 'suspended' });
    expect(await levelOf(ledger, 'X', MON)).toBe('1010.00');
  });
});
