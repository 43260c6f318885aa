import { closes, defined, dividend, listed, observedLevel, split } from '../support/facts';
import { ledgerWith, levelOf, refusalOf, sharesOf, stepsOf } from '../support/ledgers';

// April 2025's third Friday is Good Friday: the weighting date is Wednesday the 16th, and the review is after Thursday.
const [BASE, LAUNCH_LOOK_BACK, LOOK_BACK, WEDNESDAY, THURSDAY, AFTER] = [
  '2025-04-14',
  '2024-04-12',
  '2024-04-17',
  '2025-04-16',
  '2025-04-17',
  '2025-04-22',
];

const members = (afterCloseOf: string, names: string[]) => ({
  type: 'CompositionSet',
  index: 'U',
  afterCloseOf,
  constituents: names.map((instrument) => ({ instrument })),
});

function universe(names: string[], parameters: object) {
  return [
    ...names.map((name) => listed(name)),
    defined('U', 'observed', {}, BASE),
    observedLevel('U', BASE, 1),
    members(BASE, names),
    defined('W', 'performance', { universe: 'U', baseValue: '1000', ...parameters }, BASE),
  ];
}

/** The better of two gets 2/3. At launch that is B: 50 A at 10, and 100 B at 10. By the review it is A. */
const TWO = [
  ...universe(['A', 'B'], { notional: '1500', tiers: [{ count: 1, weight: '2' }, { weight: '1' }] }),
  ...closes(LAUNCH_LOOK_BACK, { A: 10, B: 5 }),
  ...closes(LOOK_BACK, { A: 8, B: 9 }),
  ...closes(BASE, { A: 10, B: 10 }),
];

describe('the performance review (PW §5)', () => {
  it.each([
    [40, ['35000000', '30000000', '20000000', '15000000']],
    // 3.5 ÷ 98.5 × 10⁹ = 35,532,994.9
    [39, ['35532995', '30456853', '20304569', '15228426']],
  ])("gives %i members the rule book's tiers (§5.3.1)", async (count, tiers) => {
    const names = Array.from({ length: count }, (_, place) => `S${10 + place}`);
    const prices = (priceOf: (place: number) => number) =>
      Object.fromEntries(names.map((name, place) => [name, priceOf(place)]));
    const ledger = await ledgerWith(
      [
        ...universe(names, {}),
        ...closes(
          LAUNCH_LOOK_BACK,
          prices((place) => place + 1),
        ),
        ...closes(
          BASE,
          prices(() => 1),
        ),
      ],
      BASE,
    );
    const shares = await sharesOf(ledger, 'W', BASE);
    expect(names.map((name) => shares[name])).toEqual(names.map((_, place) => tiers[Math.floor(place / 10)]));
  });

  it("fixes the shares on Wednesday, scales them by Thursday's split, and takes effect without a jump", async () => {
    const ledger = await ledgerWith(TWO, WEDNESDAY);
    expect(await ledger.review({ index: 'W', month: '2025-04' })).toMatchObject({
      status: 'announced',
      lookBackDate: LOOK_BACK,
      afterCloseOf: THURSDAY,
      rows: [
        { rank: 1, instrument: 'A', performancePercent: '25.0000', oldShares: '50', newShares: '100' },
        { newShares: '50' },
      ],
    });
    await ledger.import({ facts: [split('A', THURSDAY)] });
    await ledger.close({ through: AFTER, allowNoPrices: true });
    expect([await sharesOf(ledger, 'W', THURSDAY), await sharesOf(ledger, 'W', AFTER)]).toEqual([
      { A: '100', B: '100' },
      { A: '200', B: '50' },
    ]);
    expect(await levelOf(ledger, 'W', AFTER)).toBe('1000.00');
    expect(await ledger.review({ index: 'W' })).toMatchObject({ status: 'applied', turnoverPercent: '33.3333' });
  });

  it.each([
    ['a split', split('B', '2024-06-03'), '4.5'],
    ['a special dividend', dividend('B', '2024-06-03', '3', { nature: 'special' }), '6'],
    ['rights', { type: 'RightsIssued', instrument: 'B', exDate: '2024-06-03', value: '1.8' }, '7.2'],
  ])('adjusts the look-back price for %s', async (_, action, adjustedPrice) => {
    const { rows } = await (await ledgerWith([...TWO, action], THURSDAY)).review({ index: 'W' });
    expect(rows[0]).toMatchObject({
      instrument: 'B',
      newShares: '100',
      lookBack: { price: '9', adjustedPrice, actions: [{ exDate: '2024-06-03' }] },
    });
  });

  it('ignores ordinary dividends, and breaks ties by id', async () => {
    const facts = TWO.map((fact: any) => (fact.date === LOOK_BACK ? { ...fact, price: '8' } : fact));
    const { rows, choices } = await (
      await ledgerWith([...facts, dividend('B', '2024-06-03', '3')], THURSDAY)
    ).review({ index: 'W' });
    expect(rows.map(({ instrument }) => instrument)).toEqual(['A', 'B']);
    expect(choices).toContain('Equal performances are ranked by instrument id.');
  });

  it.each([
    [{}, 'merger', '4'],
    [{ restartPerformance: false }, 'look-back date', '9'],
  ])('measures an acquirer from its merger: %j', async (more, basis, price) => {
    const merger = {
      type: 'CompaniesMerged',
      instrument: 'T',
      acquirer: 'B',
      afterCloseOf: '2024-09-02',
      held: '1',
      granted: '1',
      ...more,
    };
    const { rows } = await (
      await ledgerWith([...TWO, listed('T'), merger, ...closes('2024-09-02', { B: 4 })], THURSDAY)
    ).review({ index: 'W' });
    expect(rows.find(({ instrument }) => instrument === 'B')!.lookBack).toMatchObject({ basis, price });
  });

  it('drops a leaver at once, and lets a newcomer wait for the review, ranked from its first close (§6.2, §6.4)', async () => {
    const ledger = await ledgerWith(
      [
        ...TWO,
        listed('C'),
        ...closes('2025-01-06', { C: 1 }),
        ...closes(BASE, { C: 5 }),
        members('2025-04-15', ['B', 'C']),
      ],
      AFTER,
    );
    expect((await stepsOf(ledger, 'W'))[0]).toEqual([WEDNESDAY, 'removal', '1']);
    // 1000 is shared 2 to 1: 666.67 ÷ 5 and 333.33 ÷ 10.
    expect([await sharesOf(ledger, 'W', THURSDAY), await sharesOf(ledger, 'W', AFTER)]).toEqual([
      { B: '100' },
      { C: '133', B: '33' },
    ]);
  });

  it('lets a spin-off that is too new to rank follow its parent', async () => {
    const spinOff = {
      type: 'CompanySpunOff',
      instrument: 'A',
      exDate: THURSDAY,
      child: 'C',
      held: '4',
      granted: '1',
      childPrice: '8',
      childStays: true,
    };
    expect(await sharesOf(await ledgerWith([...TWO, listed('C'), spinOff], AFTER), 'W', AFTER)).toEqual({
      A: '100',
      B: '50',
      C: '25',
    });
  });

  it('announces again when the members change before it takes effect', async () => {
    const [wednesday, friday] = ['2025-05-14', '2025-05-16'];
    const ledger = await ledgerWith(TWO, wednesday);
    await ledger.import({ facts: [members(friday, ['A'])] });
    await ledger.close({ through: friday, allowNoPrices: true });
    const { rows } = await ledger.decisions({ index: 'W', from: '2025-05-01' });
    expect(rows.map((row: any) => [row.day, row.type, row.constituents.length])).toEqual([
      [wednesday, 'ReviewAnnounced', 2],
      ['2025-05-15', 'ReviewAnnounced', 1],
      [friday, 'ReviewApplied', 1],
    ]);
  });

  it.each([
    [{ skip: true }, { A: '50', B: '100' }],
    [{ constituents: [{ instrument: 'A', shares: '7' }] }, { A: '7' }],
  ])("follows the Compiler's override: %j", async (override, shares) => {
    const ledger = await ledgerWith(
      [...TWO, { type: 'ReviewOverridden', index: 'W', month: '2025-04', reason: 'Disorderly market', ...override }],
      AFTER,
    );
    expect([await sharesOf(ledger, 'W', AFTER), await levelOf(ledger, 'W', AFTER)]).toEqual([shares, '1000.00']);
  });

  it('names the members that have no price', async () => {
    const ledger = await ledgerWith(TWO.filter((fact: any) => fact.type !== 'PriceClosed' || fact.instrument === 'A'));
    expect(await refusalOf(ledger.close({ through: BASE }))).toMatch(`W: There is no price for B on or before ${BASE}`);
  });
});
