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
  rate,
  SMALL,
  split,
  TAX,
  THU,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { ledgerWith, levelOf, levelsOf, refusalOf } from '../support/ledgers';

const restate = (...facts: unknown[]) =>
  ({ facts, treatment: 'restate', reason: 'Vendor notice', actor: 'desk' }) as const;
const forward = (...facts: unknown[]) => ({ ...restate(...facts), treatment: 'forward' }) as const;
const cancel = (corrects: string) => ({ type: 'FactCancelled', corrects });
const WEEK = [...SMALL, ...closes(MON, { A: 10, B: 20 }), ...closes(TUE, { A: 9, B: 20 })];

describe('a restatement', () => {
  it('of a cancelled trade leaves the published level readable, with actor and reason', async () => {
    const ledger = await ledgerWith(
      [...SMALL, trade('A', MON, '16:00:00', 10), { ...trade('A', MON, '17:00:00', '9.20'), id: 'bad' }],
      MON,
    );
    await ledger.correct(restate(cancel('bad')));
    expect(await ledger.level({ index: 'P', at: MON })).toMatchObject({
      level: '1000.00',
      publishedLevel: '960.00',
      flags: ['restated', 'carried-price'],
    });
    for (const at of [MON, `${MON}T17:15`])
      expect([await levelOf(ledger, 'P', at), await levelOf(ledger, 'P', at, { published: true })]).toEqual([
        '1000.00',
        '960.00',
      ]);
    expect((await ledger.weights({ index: 'P', at: MON, published: true })).rows[1].price).toBe('9.2');
    expect((await ledger.events({ id: 'bad' })).rows[0].correctedBy).toMatchObject([
      { actor: 'desk', reason: 'Vendor notice', treatment: 'restate' },
    ]);
  });

  it('of a missed dividend reaches every index that depends on it', async () => {
    const ledger = await ledgerWith(
      [
        ...WEEK,
        NET,
        TAX,
        defined('AR', 'decrement', { underlying: 'G', percent: '36.5', basis: '365', baseValue: '1000' }),
      ],
      TUE,
    );
    const preview = await ledger.correct({ ...restate(dividend('A', TUE, '1')), dryRun: true });
    // AR is 997 on Monday; then × (0.95 − 0.001), or × (1 − 0.001).
    const levels = [
      ['G', '950.00', '1000.00'],
      ['AR', '946.15', '996.00'],
      ['N', '950.00', '987.50'],
    ].map(([index, before, after]) => ({ index, day: TUE, before, after }));
    expect([preview.effects.levels, await levelOf(ledger, 'G', TUE)]).toEqual([levels, '950.00']);
    await ledger.correct({ ...restate(dividend('A', TUE, '1')), expectPosition: preview.position });
    expect(await ledger.notice({ id: '1' })).toMatchObject({
      from: TUE,
      to: TUE,
      reason: 'Vendor notice',
      effects: { levels },
      facts: [{ type: 'FactAdded' }],
    });
    expect(await levelOf(ledger, 'P', TUE)).toBe('950.00');
  });

  it('is refused if the ledger has moved since its preview', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    const { position } = await ledger.correct({ ...restate(...closes(TUE, { A: 8 })), dryRun: true });
    await ledger.import({ facts: [listed('C')] });
    expect(await refusalOf(ledger.correct({ ...restate(...closes(TUE, { A: 8 })), expectPosition: position }))).toMatch(
      `not ${position}`,
    );
  });

  it('is refused whole if a closed day could not be calculated', async () => {
    const ledger = await ledgerWith([...WEEK, NET], TUE);
    const head = await ledger.head();
    expect(await refusalOf(ledger.correct(restate(...closes(MON, { A: 11 }), dividend('A', TUE, '1'))))).toMatch(
      /refused whole, since 2025-03-11.*\nN: No withholding tax rate for FR/,
    );
    expect(await ledger.head()).toEqual(head);
  });

  it('sees old closes that were imported for it after those days had closed', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    await ledger.import({ facts: [listed('C'), ...closes(MON, { C: 10 }), split('C', TUE), ...closes(TUE, { C: 6 })] });
    await ledger.correct(restate(composition(MON, { C: 1 })));
    expect(await levelOf(ledger, 'P', TUE)).toBe('1200.00');
    await ledger.verify();
  });

  it('can make a closed day a holiday', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    await ledger.correct(
      restate({ type: 'CalendarAmended', calendar: 'trading', date: TUE, status: 'closed', reason: 'Void session' }),
    );
    await ledger.close({ through: WED, allowNoPrices: true });
    expect([await levelsOf(ledger, 'P'), await levelsOf(ledger, 'P', { published: true })]).toEqual([
      ['1000.00', '1000.00', '1000.00'],
      ['1000.00', '1000.00', '950.00', '1000.00'],
    ]);
    await ledger.verify();
  });

  it('shows in the divisor log and in a diff', async () => {
    const ledger = await ledgerWith(
      [...WEEK, { ...dividend('A', TUE, '2', { nature: 'special' }), id: 'special' }],
      TUE,
    );
    const since = (await ledger.head()).position;
    await ledger.correct({ ...restate(), facts: undefined, words: ['dividend', 'A-1', '1'] });
    expect((await ledger.divisor({ index: 'P', from: TUE })).rows).toMatchObject([
      { after: '1.9', restatedBy: 'correction-1', causes: [{ id: 'correction-1.1', actor: 'desk' }] },
    ]);
    expect((await ledger.divisor({ index: 'P', from: TUE, published: true })).rows).toMatchObject([
      { after: '1.8', causes: [{ id: 'special', correctedBy: [{ id: 'correction-1.1' }] }] },
    ]);
    await ledger.correct(restate(split('B', TUE)));
    expect(await ledger.diff({ since })).toMatchObject({
      corrections: [{ id: 'correction-1' }, { id: 'correction-2' }],
      levels: [{ index: 'P', before: '1055.56', after: '1526.32' }, { index: 'G' }],
      divisors: [{ cause: 'special-dividend', before: '1.8', after: '1.9' }],
      weights: [{ instrument: 'B', from: TUE, before: { shares: '50' }, after: { shares: '100' } }],
    });
  });
});

describe('a correction of a correction', () => {
  it('replaces it, undoes it, or takes back a cancellation', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    const after = async (...facts: unknown[]) => (await ledger.correct(restate(...facts)), levelOf(ledger, 'P', TUE));
    expect(await after(...closes(TUE, { A: 8 }))).toBe('900.00');
    expect(await after({ ...closes(TUE, { A: 7 })[0], corrects: 'correction-1.1' })).toBe('850.00');
    expect(await refusalOf(ledger.correct(restate(cancel('correction-1'))))).toMatch('has been corrected again');
    expect(await after(cancel('correction-2'))).toBe('900.00');
    expect(await after(cancel('correction-3.1'))).toBe('1000.00');
    expect(await after(cancel('correction-4.1'))).toBe('900.00');
    expect((await ledger.verify()).corrections).toBe(5);
  });

  it('stores nothing when it is made twice', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    const request = restate(...closes(TUE, { A: 8 }), split('B', TUE), trade('A', MON, '10:00:00', 10));
    const { position } = await ledger.correct(request);
    expect(await ledger.correct(request)).toMatchObject({ id: null, unchanged: 3, position });
  });

  it.each([
    [[cancel('nothing')], 'No stored fact has the id "nothing"'],
    [[...closes(TUE, { A: 8 }), ...closes(TUE, { A: 7 })], 'is about the same fact'],
    [[{ ...closes(MON, { A: 8 })[0], corrects: 'own' }], 'Correct or cancel that one too'],
    [[{ ...split('A', TUE), corrects: 'own' }], 'A SharesSplit cannot replace a PriceClosed'],
    [[cancel('listing')], 'would no longer fit'],
    [[trade('A', MON, '10:00:00', 12)], '2 stored facts have this instant'],
  ])('is refused if it is unclear or inconsistent: %j', async (facts, message) => {
    const extras = [
      { ...listed('C'), id: 'listing' },
      split('C', MON),
      { ...closes(WED, { A: 1 })[0], id: 'own' },
      trade('A', MON, '10:00:00', 10),
      trade('A', MON, '10:00:00', 11),
    ];
    expect(await refusalOf((await ledgerWith([...WEEK, ...extras], TUE)).correct(restate(...facts)))).toMatch(message);
  });
});

describe('a forward correction', () => {
  const removal = { type: 'ConstituentRemoved', instrument: 'B', afterCloseOf: MON, reason: 'delisted' };
  const PAID = [...SMALL, NET, TAX, { ...TAX, from: TUE, percent: '0' }, CUMULATIVE, dividend('A', MON, '1'), removal];

  it("books a dividend's difference on the first open day, at the ex-date's divisor and tax (SD §3.2)", async () => {
    const ledger = await ledgerWith(PAID, TUE);
    await ledger.correct(forward(dividend('A', MON, '0.80')));
    await ledger.close({ through: THU, allowNoPrices: true });
    expect(await levelsOf(ledger, 'CD')).toEqual(['0.00', '50.00', '50.00', '40.00', '40.00']);
    // 1050 × (1000 − 10) ÷ 1000, and 1037.5 × (1000 − 7.5) ÷ 1000.
    expect([await levelOf(ledger, 'G', WED), await levelOf(ledger, 'N', WED)]).toEqual(['1039.50', '1029.72']);
    await ledger.verify();
  });

  it('books a missed dividend, and reverses a cancelled one', async () => {
    const ledger = await ledgerWith(PAID, TUE);
    await ledger.correct(
      forward(dividend('B', MON, '4'), dividend('A', MON, '1', { status: 'cancelled', announcedOn: TUE })),
    );
    expect(await levelOf(ledger, 'CD', WED)).toBe('100.00');
  });

  it('is booked no longer once the same change is restated', async () => {
    const ledger = await ledgerWith(PAID, TUE);
    await ledger.correct(forward(dividend('A', MON, '0.80')));
    await ledger.close({ through: WED, allowNoPrices: true });
    await ledger.correct(restate(dividend('A', MON, '0.80')));
    expect(await levelsOf(ledger, 'CD')).toEqual(['0.00', '40.00', '40.00', '40.00']);
  });

  it('lets a price or a rate serve only from now on', async () => {
    const ledger = await ledgerWith(
      [...WEEK, defined('FU', 'funding', { underlying: 'P' }), rate('EONIA', FRI, '0')],
      TUE,
    );
    await ledger.correct(forward(...closes(TUE, { A: 12 }), rate('EONIA', FRI, '36')));
    await ledger.close({ through: WED, allowNoPrices: true });
    expect([await levelsOf(ledger, 'P'), await levelsOf(ledger, 'FU')]).toEqual([
      ['1000.00', '1000.00', '950.00', '1100.00'],
      ['0.0000', '0.0000', '0.0000', '0.9500'],
    ]);
    expect((await ledger.explain({ index: 'P', at: TUE })).level).toBe('950.00');
  });

  it.each([split('A', MON), composition(MON, { A: 1 }), dividend('A', MON, '1', { nature: 'special' })])(
    'is refused for %j',
    async (fact) => {
      expect(await refusalOf((await ledgerWith(WEEK, TUE)).correct(forward(fact)))).toMatch(
        /cannot be corrected forward.*--restate/,
      );
    },
  );
});

describe('an answer as known at a position', () => {
  it('is refused for a position or time that the ledger has not reached, and is otherwise for ever', async () => {
    const ledger = await ledgerWith(WEEK);
    const { position, recordedAt } = await ledger.head();
    const then = await ledger.level({ index: 'P', at: WED, knownAt: position });
    expect(await refusalOf(ledger.level({ index: 'P', at: WED, knownAt: position + 2 }))).toMatch(
      'has not reached position',
    );
    expect(await refusalOf(ledger.level({ index: 'P', at: WED, knownAt: '2099-01-01T00:00' }))).toMatch(
      'has not reached 2099',
    );
    await ledger.import({ facts: closes(WED, { A: 20, B: 40 }) });
    await ledger.close({ through: WED });
    for (const knownAt of [position, position + 1, recordedAt!])
      expect(await ledger.level({ index: 'P', at: WED, knownAt })).toEqual(then);
    expect(then).toMatchObject({ position, level: '950.00', status: 'provisional' });
  });
});
