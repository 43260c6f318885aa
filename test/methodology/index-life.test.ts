import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  instant,
  listed,
  MON,
  NET,
  rate,
  SMALL,
  split,
  TAX,
  TUE,
  WED,
} from '../support/facts';
import { FakeClock, ledgerAt, ledgerWith, levelOf, levelsOf, refusalOf, sharesOf } from '../support/ledgers';

const held = (shares: Record<string, number>) => composition(FRI, shares).constituents;

describe('taking over a running index', () => {
  const taken = (baseDate: string) => [
    listed('A'),
    listed('B'),
    defined('U', 'market-cap', { baseDivisor: '0.8' }, baseDate),
    composition(baseDate, { A: 300, B: 100 }, 'U'),
    defined(
      'W',
      'performance',
      { universe: 'U', baseDivisor: '4', baseConstituents: held({ A: 70, B: 90 }) },
      baseDate,
    ),
  ];

  it('starts from the published shares, divisors and levels', async () => {
    const ledger = await ledgerWith(
      [
        ...taken(FRI),
        defined('CD', 'cumulative-dividend', { underlying: 'W', baseValue: '10.01' }),
        defined('FU', 'funding', { underlying: 'W', baseValue: '-0.05' }),
        rate('EONIA', FRI, '3.6'),
        dividend('A', MON, '1'),
        ...closes(FRI, { A: 10, B: 20 }),
        ...closes(MON, { A: 9, B: 20 }),
      ],
      MON,
    );
    // 5000 and 4700 over 0.8; 2500 and 2430 over 4; 70 ÷ 4 points of dividends; 625 × 3.6% ÷ 360 of interest.
    expect(await Promise.all(['U', 'W', 'CD', 'FU'].map((index) => levelsOf(ledger, index)))).toEqual([
      ['6250.00', '5875.00'],
      ['625.00', '607.50'],
      ['10.01', '27.51'],
      ['-0.0500', '0.0125'],
    ]);
    await ledger.verify();
  });

  it("holds the month's review even if the weighting date came before the takeover", async () => {
    const [weighting, base, effective] = ['2025-03-19', '2025-03-20', '2025-03-21'];
    const ledger = await ledgerWith(
      [...taken(base), split('A', base), ...closes(weighting, { A: 20, B: 10 }), ...closes(base, { A: 10, B: 10 })],
      '2025-03-24',
    );
    // On the weighting date it held 35 A and 90 B, worth 1600. Half each is 40 A, split into 80, and 80 B.
    expect([await sharesOf(ledger, 'W', effective), await sharesOf(ledger, 'W', '2025-03-24')]).toEqual([
      { A: '70', B: '90' },
      { A: '80', B: '80' },
    ]);
  });

  it.each([
    [defined('Q', 'market-cap'), /baseValue: It is missing/],
    [defined('Q', 'market-cap', { baseValue: '1', baseDivisor: '1' }), /cannot go with/],
    [defined('Q', 'performance', { universe: 'P', baseDivisor: '1' }), /baseConstituents: A divisor means nothing/],
    [
      defined('Q', 'performance', { universe: 'P', baseDivisor: '1', baseConstituents: [{ instrument: 'A' }] }),
      /share counts only/,
    ],
    [
      defined('Q', 'performance', { universe: 'P', baseDivisor: '1', baseConstituents: held({ Z: 1 }) }),
      /"Z" is not listed/,
    ],
    [defined('Q', 'cumulative-dividend', { underlying: 'P', baseValue: '1.234' }), /up to 2 places/],
  ])('refuses %j', async (fact, message) => {
    expect(await refusalOf(ledgerWith([...SMALL, fact]))).toMatch(message);
  });

  it('is offered by define', async () => {
    const ledger = await ledgerWith([listed('A')]);
    const { definitions } = await ledger.define({
      presets: ['CAPWG', 'C4SD'],
      baseDate: FRI,
      levels: { C4CD: '12.5', C4FU: '-1', CAPWG: '2500' },
      baseDivisor: '4',
      shares: [{ instrument: 'A', shares: '70' }],
    });
    expect(definitions.map(({ index, baseValue, baseDivisor }) => [index, baseValue ?? baseDivisor])).toEqual([
      ['CAC40', undefined],
      ['CAPW', '4'],
      ['CAPWG', '2500'],
      ['C4CD', '12.5'],
      ['C4FU', '-1'],
      ['C4SD', undefined],
    ]);
  });

  it.each([
    [{ presets: ['C4CD', 'C4FU'], baseValue: '5' }, /give them by name/],
    [{ presets: ['C4CD'], levels: { CAPW: '5' } }, /"CAPW" cannot be given a base value/],
    [{ presets: ['CAPW'], baseDivisor: '5' }, /goes with its share counts/],
    [{ presets: ['C4CD'], baseDivisor: '5' }, /only a basket/],
  ])('is refused by define for %j', async (request, message) => {
    expect(await refusalOf((await ledgerAt()).define({ ...request, baseDate: FRI }))).toMatch(message);
  });
});

describe('discontinuing an index', () => {
  const ended = (index: string, afterCloseOf: string) => ({
    type: 'IndexDiscontinued',
    index,
    afterCloseOf,
    reason: 'Unused',
  });
  const days = [...SMALL, ...closes(MON, { A: 11, B: 20 }), ...closes(TUE, { A: 12, B: 20 })];

  it('keeps its history, and gives it no later level', async () => {
    const ledger = await ledgerWith([...days, ended('G', MON)], WED);
    expect(await levelsOf(ledger, 'G')).toEqual(['1000.00', '1050.00']);
    expect(await refusalOf(ledger.level({ index: 'G', at: instant(TUE, '10:00:00') }))).toMatch(
      /discontinued after the close of 2025-03-10/,
    );
    expect((await ledger.status()).indices[1]).toMatchObject({
      time: MON,
      level: '1050.00',
      discontinued: { afterCloseOf: MON },
    });
    await ledger.verify();
  });

  it('may name the last closed day, and no earlier one without a restatement', async () => {
    const ledger = await ledgerWith(days, TUE);
    expect(await refusalOf(ledger.import({ facts: [ended('G', MON)] }))).toMatch(/would change a day that is closed/);
    await ledger.import({ facts: [ended('G', TUE)] });
    const { effects } = await ledger.correct({ facts: [ended('G', MON)], treatment: 'restate', reason: 'A day out' });
    expect(effects.levels).toEqual([{ index: 'G', day: TUE, before: '1100.00', after: null }]);
    await ledger.verify();
  });

  it('keeps the marks that went out before the end was recorded', async () => {
    const [at, clock] = [instant(MON, '10:00:00'), new FakeClock(instant(MON, '09:59:59'))];
    const ledger = await ledgerWith(SMALL, FRI, undefined, { clock });
    const publisher = ledger.publish().subscribe();
    await clock.runTo(at);
    publisher.unsubscribe();
    await ledger.import({ facts: [ended('G', FRI)] });
    expect((await ledger.explain({ index: 'G', at })).level).toBe('1000.00');
  });

  it('leaves no index without its underlying', async () => {
    const ledger = await ledgerWith(days);
    expect(await refusalOf(ledger.import({ facts: [ended('P', MON), ended('G', TUE)] }))).toMatch(
      /G cannot be calculated without P/,
    );
    await ledger.import({ facts: [ended('P', MON), ended('G', MON)] });
    expect(await refusalOf(ledger.import({ facts: [NET] }))).toMatch(/P is discontinued/);
  });
});

describe('amending an instrument', () => {
  const amended = (from: string, more: object) => ({
    type: 'InstrumentAmended',
    instrument: 'A',
    from,
    reason: 'It moved',
    ...more,
  });
  const paying = [
    ...SMALL,
    NET,
    TAX,
    { ...TAX, country: 'NL', percent: '10' },
    dividend('A', MON, '1'),
    dividend('A', TUE, '1', { dividend: 'A-2' }),
  ];

  it('taxes each dividend by the country of its ex-date', async () => {
    // P stays at 1000. 50 points less 25%, then less 10%: 1037.5, and 1037.5 × 1.045.
    const ledger = await ledgerWith([...paying, amended(TUE, { taxCountry: 'NL' })], TUE);
    expect(await levelsOf(ledger, 'N')).toEqual(['1000.00', '1037.50', '1084.19']);
  });

  it('takes a late new name as it comes, and a late new country only as a correction', async () => {
    const ledger = await ledgerWith(paying, TUE);
    await ledger.import({ facts: [amended(FRI, { name: 'New A' })] });
    expect((await ledger.instruments()).rows[0]).toMatchObject({ name: 'New A', taxCountry: 'FR' });
    expect(await refusalOf(ledger.import({ facts: [amended(MON, { taxCountry: 'NL' })] }))).toMatch(
      /would change a day/,
    );
    await ledger.correct({ facts: [amended(MON, { taxCountry: 'NL' })], treatment: 'restate', reason: 'Missed' });
    expect(await levelOf(ledger, 'N', MON)).toBe('1045.00');
  });

  it('must amend something', async () => {
    expect(await refusalOf(ledgerWith([...SMALL, amended(MON, {})]))).toMatch(/amends nothing/);
  });
});
