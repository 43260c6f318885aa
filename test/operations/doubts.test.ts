import fc from 'fast-check';
import { bytesInput } from '#operations';
import {
  closes,
  defined,
  dividend,
  FRI,
  fx,
  instant,
  listed,
  MON,
  observedLevel,
  rate,
  SMALL,
  split,
  THU,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { FakeClock, ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';

/** What each batch in turn is warned of. A closed at 10 and B at 20 on Friday. */
async function warningsOf(...batches: object[][]) {
  const ledger = await ledgerWith([...SMALL, defined('O', 'observed'), observedLevel('O', FRI, 5000)]);
  const warnings = [];
  for (const facts of batches) warnings.push((await ledger.import({ facts })).warnings);
  return warnings;
}

const second = (count: number) => new Date(36_000_000 + count * 1_000).toISOString().slice(11, 19);
const trades = (prices: (number | string)[], from = 0, day = MON) =>
  prices.map((price, place) => trade('A', day, second(from + place), price));
const table = (...lines: string[]) => [bytesInput('table.csv', Buffer.from(lines.join('\n')))];
const matching = (...patterns: (RegExp | string)[]) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('a price far from the last one', () => {
  it.each([
    ['12.51', /a rise of 25%\.$/],
    ['7.49', /a fall of 25%\.$/],
    ['5.1', /looks like a split of 2 for 1/],
    ['1.98', /looks like a split of 5 for 1/],
    ['40.4', /looks like a reverse split of 1 for 4/],
    ['98', /misplaced decimal mark, or a reverse split of 1 for 10/],
    ['1012', /pence for pounds/],
    ['0.101', /pounds for pence/],
    ['10120', /misplaced decimal mark\.$/],
  ])('is warned of at %s, as a close, as a trade and in a correction', async (price, cause) => {
    const wanted = matching(new RegExp(`^api, line 1: A goes from 10 on ${FRI} to ${price} .*${cause.source}`));
    expect(await warningsOf(closes(MON, { A: price }))).toEqual([wanted]);
    expect(await warningsOf(trades([price]))).toEqual([wanted]);
    const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: 10 })], MON);
    const facts = closes(MON, { A: price });
    expect((await ledger.correct({ facts, treatment: 'restate', reason: 'x' })).warnings).toEqual(wanted);
  });

  it.each([
    ['a move of just 25%', closes(MON, { A: '12.5', B: '15' })],
    ['a split of the same import', [split('A', MON, '1', '4'), ...trades([2.5]), ...closes(MON, { A: 2.6 })]],
    ['a special dividend', [dividend('A', MON, '6', { nature: 'special' }), ...closes(MON, { A: 4 })]],
    ['a large ordinary dividend', [dividend('A', MON, '4'), ...trades([6])]],
    ['a split on a day without a price', [split('A', MON), ...closes(TUE, { A: 5 })]],
    ['a drift', trades([11, 13, 15, 18, 21])],
    ['a price that is disregarded', [trade('A', MON, '08:00:00', 99), ...closes('2025-03-08', { A: 99 })]],
    ['a half more after a year', closes('2026-03-06', { A: 15 })],
    ['a price that was accepted', [{ type: 'PriceAccepted', instrument: 'A', date: MON, reason: 'x' }, ...trades([4])]],
  ])('is not seen in %s', async (_, facts) => {
    expect(await warningsOf(facts)).toEqual([[]]);
  });

  it('is held to the last stored trade, and the return from it is no news', async () => {
    expect(await warningsOf(trades([12]), trades([14.5], 1), trades([145], 2), trades([146], 3))).toEqual([
      [],
      [],
      matching(/from 14.5 earlier that day to 145/),
      [],
    ]);
    expect((await warningsOf(trades([100]), trades([10.1], 1)))[1]).toEqual([]);
  });

  it('is held to a close of the same import, and to the trades of the day before', async () => {
    const facts = [listed('C'), ...closes(FRI, { C: 3 }), trade('C', MON, '10:00:00', 30)];
    expect(await warningsOf(facts)).toEqual([matching(/C goes from 3 on/)]);
    expect(await warningsOf([...trades([10.5, 10.9]), ...trades([13.5], 0, TUE), ...trades([27], 0, WED)])).toEqual([
      matching(/from 13.5 at 2025-03-11T10:00:00\+01:00 to 27 /),
    ]);
  });

  it('is held to the next close where none comes before', async () => {
    expect(await warningsOf(closes('2025-03-06', { A: 1000, B: 21 }))).toEqual([
      matching(`A goes from 1000 on 2025-03-06 to 10 on ${FRI}`),
    ]);
  });

  it('is one line for a run, with its period', async () => {
    expect(await warningsOf(trades([10, 100, 101, 99, 10, 10, 100, 10]))).toEqual([
      matching(
        /^api, line 2: .* again: 2025-03-10T10:00:06\+01:00\. There are 4 values .* from 2025-03-10T10:00:01\+01:00 to 2025-03-10T10:00:06\+01:00\.$/,
      ),
    ]);
  });

  it('keeps to a tighter limit of the controls', async () => {
    const controls = { type: 'ControlsSet', maxMovePercent: '5', reason: 'x' };
    expect(await warningsOf([controls], trades([10.4, 11]))).toEqual([[], matching('from 10.4 .* a rise of 6%')]);
  });

  it('is found wherever it stands among thousands of trades, and only then', async () => {
    const ledger = await ledgerWith(SMALL);
    const slip = fc.record({ at: fc.nat(8_999), factor: fc.constantFrom(1, 0.01, 0.5, 1.4, 10), slope: fc.nat(9) });
    const property = fc.asyncProperty(slip, async ({ at, factor, slope }) => {
      const prices = Array.from(
        { length: 9_000 },
        (_, place) => (10 + (place * slope) / 1e4) * (place === at ? factor : 1),
      );
      const facts = trades(prices.map((price) => price.toFixed(4)));
      const { warnings } = await ledger.import({ facts, dryRun: true });
      expect(warnings).toEqual(factor === 1 ? [] : matching(`^api, line ${at + 1}: [^]*(?<!:00)\\.$`));
    });
    await fc.assert(property, { numRuns: 12, seed: 13 });
  });

  it('says when the inverse of a split would fit, whichever comes first', async () => {
    const [action, price] = [[split('A', MON, '4', '1')], closes(MON, { A: 2.5 })];
    const wanted = matching(/94% below the 40.00 .* The inverse ratio would fit/);
    expect((await warningsOf(action, price))[1]).toEqual(wanted);
    expect((await warningsOf(price, action))[1]).toEqual(wanted);
  });

  it('is warned of when a correction takes away the split that explained it', async () => {
    const ledger = await ledgerWith([...SMALL, { ...split('A', MON), id: 'split' }, ...closes(MON, { A: 5 })]);
    const { warnings } = await ledger.correct({ words: ['cancel', 'split'], treatment: 'restate', reason: 'x' });
    expect(warnings).toEqual(matching('looks like a split of 2 for 1'));
  });

  it('is never called a split in an index or a future', async () => {
    const future = (day: string, price: string) => ({
      type: 'FutureTraded',
      product: 'F',
      month: '2025-03',
      at: instant(day, '10:00:00'),
      price,
    });
    expect(await warningsOf([observedLevel('O', MON, 2500)], [future(MON, '5000')], [future(TUE, '500000')])).toEqual([
      matching(/O goes .* a fall of 50%\.$/),
      [],
      matching(/F 2025-03 goes .* like a misplaced decimal mark\.$/),
    ]);
  });
});

describe('a rate', () => {
  it.each([
    [[rate('ESTR', MON, '2.664'), rate('ESTR', TUE, '3.4'), rate('EONIA', MON, '-0.5')], []],
    [
      [rate('ESTR', MON, '99.2'), rate('ESTR', TUE, '99.3')],
      [/ESTR is 99.2% .* 2 fixings like it, from 2025-03-10 to/],
    ],
    [[rate('ESTR', MON, '2.664'), rate('ESTR', TUE, '0.02664')], [/a change of 2.63736 points/]],
    [[fx('ecb', MON, '1.02'), fx('ecb', TUE, '0.995')], []],
    [
      [fx('ecb', MON, '1.08'), fx('ecb', TUE, '0.925'), fx('ecb', WED, '1.08')],
      [/to 0.925 .* about its reciprocal[^]*quoted\.$/],
    ],
    [[{ ...fx('ecb', MON, '0.0062'), currency: 'JPY' }], [/JPY ecb is 0.0062 .* its reciprocal/]],
  ])('is doubted where it is unlikely: %j', async (facts, wanted) => {
    expect(await warningsOf(facts)).toEqual([matching(...wanted)]);
  });

  it('of exchange is held to the other sources', async () => {
    const [, live] = await warningsOf([fx('ecb', MON, '1.08')], [fx('live', instant(TUE, '10:00:00'), '0.926')]);
    expect(live).toEqual(matching('reciprocal'));
  });
});

describe('a date', () => {
  const at = (time: string) => ledgerWith(SMALL, FRI, undefined, { clock: new FakeClock(instant(MON, time)) });

  it('in the future is one line for each type', async () => {
    const facts = [...closes(TUE, { A: 10, B: 20 }), ...closes(WED, { A: 10 }), ...trades([10, 10], 3_600)];
    expect((await (await at('10:00:00')).import({ facts })).warnings).toEqual(
      matching(
        `PriceClosed of A is dated ${TUE}, which is in the future: it is now ${MON}T10:00:00.* 3 like it, from ${TUE} to ${WED}`,
        `PriceTraded of A is dated ${MON}T11:00:00.* 2 like it`,
      ),
    );
  });

  it("allows for a feed's clock and for coming actions, but not for a close before the bell", async () => {
    const ledger = await at('10:00:00');
    const warnings = async (...facts: object[]) => (await ledger.import({ facts })).warnings;
    expect(await warnings(...trades([10], 30), split('B', THU), rate('ESTR', MON, '2'))).toEqual([]);
    expect(await warnings(...closes(MON, { A: 10 }))).toEqual(matching('trading has not ended'));
    expect(await warnings(dividend('A', THU, '1', { announcedOn: WED }))).toEqual(matching('announced .* future'));
    expect((await (await at('17:45:00')).import({ facts: closes(MON, { A: 10 }) })).warnings).toEqual([]);
  });
});

describe('the same dividend or split a day or two later', () => {
  const dividends = (exDate: string) => ({
    files: table('instrument,announcedOn,exDate,amount', `A,2025-02-10,${exDate},1.00`),
    table: { as: 'dividends' } as const,
  });
  const PRICES = [MON, TUE, WED].flatMap((day) => closes(day, { A: 10, B: 20 }));

  it('is warned of once, and a later announcement of one dividend is not', async () => {
    const first = dividend('A', TUE, '1');
    const again = dividend('A', WED, '1.004', { dividend: 'other' });
    expect(await warningsOf([first], [again])).toEqual([[], matching(`ex ${WED}, looks like the one .* ${TUE}`)]);
    expect(await warningsOf([again, first])).toEqual([matching('Both count')]);
    expect(await warningsOf([split('A', TUE)], [split('A', THU)])).toEqual([[], matching('SharesSplit')]);
    expect(await warningsOf([first], [dividend('A', WED, '1', { announcedOn: FRI })])).toEqual([[], []]);
    expect(await warningsOf([first], [{ ...again, amount: '0.5' }])).toEqual([[], []]);
  });

  // 100 shares at 1.00 over a divisor of 2 are 50 points.
  it.each([
    ['restate', ['1000.00', '1000.00', '1000.00', '1050.00']],
    ['forward', ['1000.00', '1000.00', '1050.00', '1050.00']],
  ] as const)('is moved by a table given to `correct`: %s', async (treatment, levels) => {
    const ledger = await ledgerWith([...SMALL, ...PRICES]);
    await ledger.import(dividends(TUE));
    await ledger.close({ through: WED });
    expect(await ledger.correct({ ...dividends(WED), treatment, reason: 'Moved' })).toMatchObject({
      facts: [{ was: { exDate: TUE }, fact: { exDate: WED } }],
      warnings: [],
    });
    for (const exDate of [TUE, WED])
      expect(await ledger.import(dividends(exDate))).toMatchObject({ added: 0, late: 0 });
    expect(await levelsOf(ledger, 'G', { to: WED })).toEqual(levels);
    expect(await levelOf(ledger, 'G', THU)).toBe('1050.00');
    await ledger.verify();
  });

  it('is paid once after that correction if both were imported, or if it had been forecast', async () => {
    const forecast = dividend('A', TUE, '0.9', { dividend: `A-${TUE}`, announcedOn: '2025-01-06', status: 'forecast' });
    for (const imported of [[TUE], [TUE, WED]]) {
      const ledger = await ledgerWith([...SMALL, ...PRICES, forecast]);
      for (const exDate of imported) await ledger.import(dividends(exDate));
      await ledger.close({ through: WED });
      await ledger.correct({ ...dividends(WED), treatment: 'restate', reason: 'Moved' });
      expect(await levelsOf(ledger, 'G')).toEqual(['1000.00', '1000.00', '1000.00', '1050.00']);
      await ledger.verify();
    }
  });

  it('is added, with a warning, where its author gave it a key of its own', async () => {
    const ledger = await ledgerWith([...SMALL, ...PRICES, dividend('A', TUE, '1')], WED);
    const facts = [dividend('A', WED, '1', { dividend: 'A-2' })];
    const { warnings } = await ledger.correct({ facts, treatment: 'restate', reason: 'Missed' });
    expect([warnings, await levelOf(ledger, 'G', WED)]).toEqual([matching('Both count'), '1102.50']);
  });
});

describe('a download that is back-adjusted for a known split', () => {
  const LEDGER = [...SMALL, ...closes(MON, { A: 11, B: 20 }), split('A', WED, '1', '5')];
  const download = (...prices: number[]) => ({
    files: table('Date,Close', ...[FRI, MON, TUE, WED].map((day, place) => `${day},${prices[place]}`)),
    table: { as: 'closes', instrument: 'A' } as const,
  });

  it.each([
    ['the split', [2, 2.2, 2.4, 2.3]],
    ['dividends too', [1.94, 2.13, 2.33, 2.3]],
  ])('gives only its closes from the ex-date on, when adjusted for %s', async (_, prices) => {
    const ledger = await ledgerWith(LEDGER, MON);
    const imported = await ledger.import(download(...prices));
    expect(imported).toMatchObject({ added: 1, adjusted: 3, conflicting: 3, warnings: [] });
    expect(imported.leftOut[1].message).toMatch(`back-adjusted for the split of 5 for 1 on ${WED}`);
    expect(JSON.stringify(imported.leftOut)).not.toMatch('`correct`');
    // A is carried at 11 on Tuesday; on Wednesday it has 500 shares at 2.3.
    expect([await levelOf(ledger, 'P', TUE), await levelOf(ledger, 'P', WED)]).toEqual(['1050.00', '1075.00']);
    await ledger.verify();
  });

  it('is refused by `correct` unless that is meant, and is named in facts too', async () => {
    const ledger = await ledgerWith(LEDGER, MON);
    const terms = { treatment: 'restate', reason: 'Vendor', dryRun: true } as const;
    const request = { ...download(2, 2.2, 2.4, 2.3), ...terms };
    expect(await refusalOf(ledger.correct(request))).toMatch(/--allow-adjusted[^]*line 2.*back-adjusted for the split/);
    expect((await ledger.correct({ ...request, allowAdjusted: true })).warnings?.[0]).toMatch('back-adjusted');
    const facts = closes(MON, { A: 2.2 });
    expect((await ledger.correct({ facts, ...terms })).warnings?.[0]).toMatch('back-adjusted');
    expect(await refusalOf(ledger.import({ facts }))).toMatch('back-adjusted');
  });

  it('is not seen in an ordinary difference, nor in true prices that replace adjusted ones', async () => {
    const ledger = await ledgerWith(LEDGER, MON);
    expect(await ledger.import(download(10, 11.5, 12, 2.3))).toMatchObject({ added: 2, adjusted: 0, conflicting: 1 });
    const { facts } = await ledger.correct({ ...download(50, 55, 60, 12), treatment: 'restate', reason: 'True' });
    expect(facts).toHaveLength(4);
  });
});

it('a dry run says of each name once that it is not listed', async () => {
  const ledger = await ledgerWith(SMALL);
  const facts = [dividend('Q', MON, '1'), split('Q', THU), ...closes(MON, { Q: 1, R: 1 })];
  expect((await ledger.import({ facts, dryRun: true })).warnings).toEqual(matching('"Q" is not listed', '"R" is not'));
  const files = table('instrument,exDate,amount', `Q,${MON},1`, 'Q,2025-06-02,1');
  const { warnings, reports } = await ledger.import({ files, table: { as: 'dividends' }, dryRun: true });
  expect([...warnings, ...reports[0].warnings]).toEqual(matching('Not listed in the ledger: "Q"'));
});
