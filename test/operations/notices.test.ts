import { closes, CUMULATIVE, dividend, MON, SMALL, THU, TUE, WED } from '../support/facts';
import { ledgerWith, levelOf } from '../support/ledgers';

const WEEK = [
  ...SMALL,
  CUMULATIVE,
  dividend('A', MON, '1'),
  ...closes(MON, { A: 11, B: 20 }),
  ...closes(TUE, { A: 10, B: 20 }),
  ...closes(WED, { A: 10, B: 20 }),
];

const pointsOf = (notice: any) =>
  Object.fromEntries(notice.booking.indices.map(({ index, difference }: any) => [index, difference]));

describe('a restatement notice', () => {
  it('gives the worst day, not the last', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    const facts = [...closes(MON, { A: 10 }), ...closes(WED, { A: 10.01 })];
    await ledger.correct({ facts, treatment: 'restate', reason: 'Wrong closes' });
    const { indices, largest, booking, bookedOn, proposedBy } = await ledger.notice({ id: '1' });
    // 100 × (10 − 11) ÷ 2 = −50, which is 476.19 bp of 1050.
    const worst = { time: MON, before: '1050.00', after: '1000.00', difference: '-50.00', basisPoints: '-476.19' };
    expect(indices.find(({ index }) => index === 'P')).toMatchObject({ to: WED, after: '1000.50', largest: worst });
    expect({ largest, booking, bookedOn, proposedBy }).toEqual({
      largest: { index: 'P', ...worst },
      booking: null,
      bookedOn: null,
      proposedBy: null,
    });
  });

  it('names the proposer and the approver', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    const terms = { facts: closes(MON, { A: 10 }), treatment: 'restate', reason: 'Wrong close' } as const;
    const { id } = await ledger.proposals.propose({ ...terms, actor: 'ana' });
    await ledger.proposals.approve({ id, actor: 'ben' });
    const named = { proposal: 'proposal-1', proposedBy: 'ana', actor: 'ben' };
    expect(await ledger.notice({ id: '1' })).toMatchObject(named);
    expect((await ledger.corrections()).rows).toMatchObject([named]);
  });
});

describe('a forward notice', () => {
  const cut = (amount: string) =>
    ({ facts: [dividend('A', MON, amount)], treatment: 'forward', reason: 'Cut' }) as const;

  it('gives the day and the points, first as provisional and then as closed', async () => {
    const [ledger, twin] = [await ledgerWith(WEEK, WED), await ledgerWith(WEEK, WED)];
    await ledger.correct(cut('0.8'));
    const early = await ledger.notice({ id: '1' });
    // XD falls by 0.2 × 100 ÷ 2 = 10. G is at 1100 × 1000 ÷ 1050, so it loses 10 × 1047.62 ÷ 1000.
    expect(pointsOf(early)).toEqual({ CD: '-10.00', G: '-10.48' });
    expect(early.booking!.indices.map(({ dividendPoints }) => dividendPoints)).toEqual(['-10.0000', '-10.0000']);
    expect(early).toMatchObject({ bookedOn: THU, booking: { day: THU, provisional: true }, largest: { index: 'G' } });
    for (const each of [ledger, twin]) {
      await each.import({ facts: closes(THU, { A: 12, B: 21 }) });
      await each.close({ through: THU });
    }
    const { booking } = await ledger.notice({ id: '1' });
    expect(booking!.provisional).toBe(false);
    for (const { index, before, after } of booking!.indices)
      expect([before, after]).toEqual([await levelOf(twin, index, THU), await levelOf(ledger, index, THU)]);
    expect(booking!.indices).toHaveLength(2);
    expect(await ledger.notice({ id: '1', knownAt: early.position })).toEqual(early);
  });

  it('books nothing for a price that the day did not need after all', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    await ledger.correct({ facts: closes(WED, { A: 9 }), treatment: 'forward', reason: 'Wrong close' });
    expect(pointsOf(await ledger.notice({ id: '1' })).P).toBe('-50.00');
    await ledger.import({ facts: closes(THU, { A: 10, B: 20 }) });
    await ledger.close({ through: THU });
    expect(pointsOf(await ledger.notice({ id: '1' }))).toEqual({});
  });

  it('books it in a deferred index on the first day that this has yet to close', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    await ledger.close({ through: WED, defer: ['CD'], reason: 'A dividend is in doubt' });
    await ledger.correct(cut('0.8'));
    const days = async () =>
      (await ledger.notice({ id: '1' })).booking!.indices.map(({ index, time, after }) => [index, time, after]);
    const early = await days();
    await ledger.close({ through: THU, allowNoPrices: true });
    expect(early).toEqual([
      ['G', THU, await levelOf(ledger, 'G', THU)],
      ['CD', WED, '40.00'],
    ]);
    expect([await days(), await levelOf(ledger, 'CD', WED)]).toEqual([early, '40.00']);
  });

  it('gives each of two corrections of one dividend its own points', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    await ledger.correct(cut('0.8'));
    await ledger.correct(cut('0.5'));
    await ledger.close({ through: THU, allowNoPrices: true });
    const booked = async (id: string) => pointsOf(await ledger.notice({ id })).CD;
    expect([await booked('1'), await booked('2'), await levelOf(ledger, 'CD', THU)]).toEqual([
      '-10.00',
      '-15.00',
      '25.00',
    ]);
  });
});
