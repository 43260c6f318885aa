import { join } from 'node:path';
import type { Explanation } from '#methodology';
import type { IndexLedger } from '#operations';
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
  rate,
  SMALL,
  split,
  TAX,
  THU,
  TUE,
  WED,
} from '../support/facts';
import { startOnFirstRules } from '../support/first-rules';
import { scratchFolder } from '../support/folders';
import { ledgerAt, ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';

const flagsOf = async (ledger: IndexLedger, index: string, at: string) => (await ledger.level({ index, at })).flags;
const rates = (...days: string[]) =>
  days.flatMap((day) => ['ESTR', 'EURIBOR_1W', 'EURIBOR_1M'].map((name) => rate(name, day, '0')));
const future = (day: string) => ({
  type: 'FutureTraded',
  product: 'F',
  month: '2025-03',
  at: instant(day, '17:00:00'),
  price: '1000',
});
const EXT = [
  defined('X', 'ext', { underlying: 'P', product: 'F' }),
  ...rates('2025-03-06', FRI, MON, TUE, WED),
  future(FRI),
];
const DERIVED = [
  CUMULATIVE,
  defined('FU', 'funding', { underlying: 'P' }),
  defined('SD', 'synthetic-dividend', { underlying: 'P', cumulative: 'CD', funding: 'FU' }),
  defined('S', 'short', { underlying: 'G', factor: '1', baseValue: '100' }),
  defined('AR', 'decrement', { underlying: 'S', percent: '5', basis: '365', baseValue: '100' }),
];

async function onFirstRules(facts: object[], through: string) {
  const file = join(scratchFolder(), 'ledger.db');
  await startOnFirstRules(file);
  return ledgerWith(facts, through, file);
}

describe('flags', () => {
  it('reach the indices that use the flagged level, and no others', async () => {
    const { indices } = await (
      await ledgerWith([...SMALL, ...DERIVED, ...rates(FRI), ...closes(MON, { A: 10 })], MON)
    ).status();
    const flagged = indices.filter(({ flags }) => flags.includes('carried-price')).map(({ index }) => index);
    expect(flagged.sort()).toEqual(['AR', 'G', 'P', 'S', 'SD']);
  });

  it("say that EXT rests on an earlier day's trade, in marks and closes", async () => {
    const ledger = await ledgerWith([...SMALL, ...EXT, dividend('A', '2025-06-02', '1'), future(TUE)], TUE);
    const times = [FRI, MON, instant(TUE, '16:59:45'), instant(TUE, '17:00:00'), TUE];
    expect(await Promise.all(times.map((at) => flagsOf(ledger, 'X', at)))).toEqual([
      [],
      ['stale-price'],
      ['stale-price'],
      [],
      [],
    ]);
  });

  it('say that EXT knows of no dividend, until one is announced', async () => {
    const announced = dividend('A', '2025-09-01', '1', { announcedOn: MON });
    const ledger = await ledgerWith([...SMALL, ...EXT, future(MON), dividend('B', '2023-05-02', '1')]);
    expect((await ledger.close({ through: FRI })).warnings).toEqual([
      expect.stringContaining('No dividend of P is known'),
    ]);
    await ledger.import({ facts: [announced] });
    await ledger.close({ through: MON, allowNoPrices: true });
    expect([await flagsOf(ledger, 'X', FRI), await flagsOf(ledger, 'X', MON)]).toEqual([['no-dividend-source'], []]);
  });

  it('stay as they were under rules 1, where the warnings still come', async () => {
    const ledger = await onFirstRules([...SMALL, ...EXT, ...closes(MON, { A: 10 })], FRI);
    expect(await ledger.close({ through: MON })).toMatchObject({
      warnings: expect.arrayContaining([expect.stringMatching(/F 2025-03 has not traded/)]),
    });
    const flags = await Promise.all(['P', 'G', 'X'].map((index) => flagsOf(ledger, index, MON)));
    expect(flags).toEqual([['carried-price'], [], []]);
  });
});

describe("a close's warnings", () => {
  it('are one line for each run of days', async () => {
    const prices = [MON, TUE, WED, THU].flatMap((day) => closes(day, day === WED ? { A: 10, B: 20 } : { A: 10 }));
    expect((await (await ledgerWith([...SMALL, ...prices])).close({ through: THU })).warnings).toEqual([
      '2025-03-10 to 2025-03-11 (2 days): B has no price: 20.00 is carried.',
      '2025-03-13: B has no price: 20.00 is carried.',
    ]);
  });

  it('stay one line across the commits of a long close', async () => {
    const ledger = await ledgerWith(SMALL);
    const { warnings, days } = await ledger.close({ through: '2026-04-30', allowNoPrices: true });
    expect(days).toBeGreaterThan(250);
    expect(warnings).toEqual(
      ['A', 'B'].map((name) => expect.stringContaining(`${MON} to 2026-04-30 (${days - 1} days): ${name}`)),
    );
  });

  it('compare a price with the adjusted close on the day of an action', async () => {
    const ledger = await ledgerWith([...SMALL, split('A', MON, '5', '1'), ...closes(MON, { A: 2, B: 20 })], FRI);
    expect((await ledger.close({ through: MON })).warnings).toEqual([
      expect.stringMatching(/from 50.00 to 2.00.*inverse ratio/),
    ]);
  });
});

describe('status', () => {
  it('lists every input that the next close would carry, as its dry run does', async () => {
    const ledger = await ledgerWith(
      [
        ...SMALL.filter(({ type }) => type !== 'CompositionSet'),
        listed('U', 'USD'),
        composition(FRI, { A: 1, B: 1, U: 1 }),
        ...closes(FRI, { U: 5 }),
        fx('ecb', FRI, '1.25'),
        defined('X', 'ext', { underlying: 'P', product: 'F' }),
        ...rates('2025-03-06'),
        future(FRI),
        ...closes(MON, { A: 10, U: 5 }),
      ],
      FRI,
    );
    const { wouldCarry } = await ledger.status();
    expect(wouldCarry.map(({ input, name, from, indices }) => `${indices} ${input} ${name} ${from}`)).toEqual([
      `P price B ${FRI}`,
      `P exchange-rate USD ${FRI}`,
      `X future F 2025-03 ${FRI}`,
      'X fixing EURIBOR_1W 2025-03-06',
      'X fixing EURIBOR_1M 2025-03-06',
    ]);
    const { carried, levels } = await ledger.close({ through: MON, dryRun: true });
    expect([carried, levels[1].flags]).toEqual([wouldCarry, ['carried-price', 'carried-exchange-rate']]);
  });

  it('foresees a missing tax rate', async () => {
    const ledger = await ledgerWith([...SMALL, NET], FRI);
    const taxes = async () => (await ledger.status()).missing.filter(({ table }) => table === 'taxes');
    expect(await taxes()).toMatchObject([{ indices: ['N'], stops: false }]);
    await ledger.import({ facts: [dividend('B', WED, '1'), { ...TAX, from: THU }] });
    expect(await taxes()).toMatchObject([{ day: WED, stops: true, message: expect.stringMatching(/FR .* B goes ex/) }]);
    await ledger.import({ facts: [TAX] });
    expect(await taxes()).toEqual([]);
  });

  it('names all that the first close lacks at once, each with its command', async () => {
    const ledger = await ledgerAt();
    await ledger.define({ presets: ['CAPWN', 'C4FU', 'CAEXT'], baseDate: FRI });
    const commands = async () =>
      new Set((await ledger.status()).missing.map(({ command }) => command.replace(/.*--as /, '')));
    expect(await commands()).toEqual(
      new Set([
        'levels --index CAC40',
        `compositions --index CAC40 --date ${FRI}`,
        'closes --list-unknown --tax-country COUNTRY',
        'dividends',
        'index-ledger import FILE.jsonl # of DividendPointsAnnounced facts',
        'rates',
        'taxes',
        'futures --product FCE',
      ]),
    );
    await ledger.import({ facts: [listed('L', 'GBX'), composition(FRI, { L: 1 }, 'CAC40')] });
    expect([...(await commands())]).toEqual(expect.arrayContaining(['closes', 'fx --currency GBP']));
  });
});

describe('pence', () => {
  const pound = (date: string, perEuro: string, source = 'ecb') => ({ ...fx(source, date, perEuro), currency: 'GBP' });
  const LONDON = [
    listed('L', 'GBX'),
    defined('P', 'market-cap', { baseDivisor: '1' }),
    composition(FRI, { L: 100 }),
    ...closes(FRI, { L: 800 }),
    pound(FRI, '0.8'),
  ];

  it("take a hundred times the pound's rate, live and at the close", async () => {
    const ledger = await ledgerWith(
      [...LONDON, pound(instant(MON, '10:00:00'), '0.64', 'live'), pound(MON, '0.5')],
      MON,
    );
    expect([...(await levelsOf(ledger, 'P')), await levelOf(ledger, 'P', instant(MON, '10:00:00'))]).toEqual([
      '1000.00',
      '1600.00',
      '1250.00',
    ]);
  });

  it('need no rate for a special dividend in pounds', async () => {
    const special = dividend('L', MON, '2', { currency: 'GBP', nature: 'special' });
    const ledger = await ledgerWith([...LONDON, pound(FRI, '0.5', 'closing'), special], MON);
    expect((await ledger.weights({ index: 'P', at: MON })).rows[0].price).toBe('600');
  });

  it('need a rate of their own under rules 1', async () => {
    expect(await refusalOf(onFirstRules(LONDON, FRI))).toMatch(/no closing or ECB rate for GBX/);
  });
});

describe('explain', () => {
  const nodesOf = (node: Explanation): Explanation[] => [node, ...(node.inputs ?? []).flatMap(nodesOf)];

  async function typesBehindShares(ledger: IndexLedger, index: string, at: string) {
    const { tree, events } = await ledger.explain({ index, at });
    return nodesOf(tree)
      .filter(({ label }) => label === 'Shares')
      .map((node) =>
        [
          node.value,
          ...(node.events ?? []).map((position) => events.find((each) => each.position === position)!.type),
        ].join(' '),
      );
  }

  it('cites the events behind each share count', async () => {
    const spinOff = {
      type: 'CompanySpunOff',
      instrument: 'A',
      exDate: TUE,
      child: 'C',
      held: '4',
      granted: '1',
      childPrice: '1',
      childStays: true,
    };
    const merger = {
      type: 'CompaniesMerged',
      instrument: 'A',
      acquirer: 'B',
      afterCloseOf: TUE,
      held: '4',
      granted: '1',
    };
    const W = defined('W', 'performance', { universe: 'P', baseValue: '100', notional: '400' });
    const ledger = await ledgerWith(
      [...SMALL, W, listed('C'), split('A', MON), spinOff, merger, composition(WED, { B: 7 })],
      THU,
    );
    expect(await typesBehindShares(ledger, 'W', MON)).toEqual(['40 ReviewApplied SharesSplit', '10 ReviewApplied']);
    expect(await typesBehindShares(ledger, 'P', WED)).toEqual([
      '100 CompositionSet SharesSplit CompaniesMerged',
      '50 CompositionSet SharesSplit CompanySpunOff',
    ]);
    expect(await typesBehindShares(ledger, 'G', THU)).toEqual(['7 CompositionSet']);
  });

  it("gives a reversed dividend's formula its sign", async () => {
    const ledger = await ledgerWith([...SMALL, dividend('A', MON, '1')], MON);
    await ledger.correct({ facts: [dividend('A', MON, '0.4')], treatment: 'forward', reason: 'Cut' });
    const reversed = nodesOf((await ledger.explain({ index: 'G', at: TUE })).tree).find(({ label }) =>
      label.startsWith('Reversed'),
    );
    expect(reversed).toMatchObject({ value: '-50', formula: expect.stringMatching(/^− \(dividend × shares/) });
  });
});
