import {
  closes,
  composition,
  CUMULATIVE,
  defined,
  dividend,
  FRI,
  listed,
  MON,
  NET,
  SMALL,
  TAX,
  THU,
  TUE,
  WED,
} from '../support/facts';
import { FakeClock, ledgerAt, ledgerWith, levelOf, refusalOf } from '../support/ledgers';

const WEEK = [...SMALL, ...closes(MON, { A: 9, B: 20 }), dividend('A', MON, '1'), ...closes(TUE, { A: 9, B: 22 })];

describe('closing', () => {
  it('refuses a day that is not over, and keeps the days before it', async () => {
    const clock = new FakeClock(`${TUE}T17:40:00+01:00`);
    const ledger = await ledgerWith(WEEK, undefined, undefined, { clock });
    expect(await refusalOf(ledger.close({ through: THU }))).toMatch(
      /The 2 days before it, through 2025-03-10, closed.\nThe day is not over until 2025-03-11T17:40:00\+01:00/,
    );
    expect(await ledger.level({ index: 'P', at: TUE })).toMatchObject({ level: '1000.00', status: 'provisional' });
    clock.jumpTo(`${TUE}T17:40:01+01:00`);
    expect(await ledger.close({ through: TUE })).toMatchObject({ days: 1, from: TUE });
  });

  it('refuses a day without any price unless told that it is meant, as `status` foresees', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    expect(await ledger.status()).toMatchObject({
      lastClosed: TUE,
      nextClose: WED,
      lacks: [{ indices: ['P'], message: `There is no price or level at all for ${WED}.` }],
    });
    expect(await refusalOf(ledger.close({ through: WED }))).toMatch('--allow-no-prices');
    expect((await ledger.close({ through: WED, allowNoPrices: true })).days).toBe(1);
  });

  it('warns of a carried price and of a large move, and stores nothing in a dry run', async () => {
    const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: '12.51' })]);
    const { position } = await ledger.head();
    expect(await ledger.close({ through: MON, dryRun: true })).toMatchObject({
      position,
      days: 2,
      warnings: [expect.stringMatching(/A moved by more than 25%/), expect.stringMatching(/B has no price/)],
    });
    expect((await ledger.status()).lastClosed).toBeNull();
  });

  it('calculates back an index defined in the closed past, from facts that came with it', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    const before = (await ledger.head()).position;
    const early = '2025-03-06';
    await ledger.import({
      facts: [
        NET,
        TAX,
        CUMULATIVE,
        listed('C'),
        defined('Q', 'market-cap', { baseValue: '100' }, early),
        composition(early, { C: 1 }, 'Q'),
        ...[early, FRI, MON, TUE].flatMap((day, place) => closes(day, { C: 10 + place })),
      ],
    });
    expect(await ledger.level({ index: 'N', at: MON })).toMatchObject({
      level: '987.50',
      status: 'back-calculated',
      flags: ['provisional'],
    });
    expect(await ledger.close({ through: TUE })).toMatchObject({ days: 0, backCalculated: ['CD', 'N', 'Q'] });
    await ledger.import({ facts: closes(WED, { A: 9, B: 22, C: 20 }) });
    await ledger.close({ through: WED });
    const { rows } = await ledger.history({ indices: ['Q'] });
    expect(rows.map(({ level, status }) => `${level} ${status}`)).toEqual([
      '100.00 back-calculated',
      '110.00 back-calculated',
      '120.00 back-calculated',
      '130.00 back-calculated',
      '200.00 closed',
    ]);
    expect([await levelOf(ledger, 'CD', WED), (await ledger.level({ index: 'P', at: MON })).status]).toEqual([
      '50.00',
      'closed',
    ]);
    expect(await refusalOf(ledger.level({ index: 'Q', at: MON, knownAt: before }))).toMatch('has no index "Q"');
    await ledger.correct({ facts: closes(MON, { C: 15 }), treatment: 'restate', reason: 'Wrong close' });
    expect([await levelOf(ledger, 'Q', MON), await levelOf(ledger, 'Q', MON, { published: true })]).toEqual([
      '150.00',
      '120.00',
    ]);
    expect((await ledger.verify()).restatedDays).toBe(1);
  });
});

describe('presets', () => {
  const summary = ({ definitions }: any) =>
    definitions.map(({ index, kind, baseDate }: any) => `${index} ${kind} ${baseDate}`);

  it("have the rule books' bases and ISINs, and bring what they depend on", async () => {
    const defined = await (await ledgerAt()).define({ presets: ['CAPWA'] });
    expect(summary(defined)).toEqual([
      'CAC40 observed 2004-12-31',
      'CAPW performance 2004-12-31',
      'CAPWG total-return 2004-12-31',
      'CAPWA decrement 2004-12-31',
    ]);
    expect(defined.definitions[3]).toMatchObject({
      isin: 'FR0012790855',
      percent: '5',
      basis: '365',
      baseValue: '1000',
    });
  });

  it("start VAR's legs early enough, and link the price index to the gross one", async () => {
    const ledger = await ledgerAt();
    const request = { presets: ['C4SD', 'CAC3V'], calculated: ['CAC3S', 'CACSH'] };
    const defined = await ledger.define(request);
    expect(summary(defined)).toEqual(
      expect.arrayContaining(['CAC40GR observed 2016-12-19', 'CAC3S short 2018-12-07', 'CAC3V var-blend 2020-01-03']),
    );
    expect(defined.definitions[0]).toMatchObject({ index: 'CAC40', grossIndex: 'CAC40GR' });
    expect((await ledger.define(request)).added).toBe(0);
  });

  it.each([
    [{ presets: ['CAPV'] }, 'Did you mean CAPW?'],
    [{ presets: ['CAEXT'] }, '--base-date'],
    [{ presets: ['C4SD'], baseValue: '5' }, 'no base value to set'],
  ])('refuse %j', async (request, message) =>
    expect(await refusalOf((await ledgerAt()).define(request))).toMatch(message),
  );
});
