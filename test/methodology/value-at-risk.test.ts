import fc from 'fast-check';
import { Calendar, Decimal } from '#methodology';
import { selectWeight } from '../../libs/methodology/value-at-risk';
import { defined, observedLevel } from '../support/facts';
import { ledgerWith, levelOf, refusalOf } from '../support/ledgers';

const DAYS = [...new Calendar().days('2024-01-02', '2025-03-31')];
const [BASE, FIRST, SECOND] = DAYS.slice(271);

/** Both legs stand at 100, but for the days given by their number. A one-day dip is one negative 20-day return. */
function legs(high: Record<number, number>, low: Record<number, number> = {}, baseDate = BASE) {
  const levels = DAYS.slice(0, 274).flatMap((day, place) => [
    observedLevel('H', day, high[place] ?? 100),
    observedLevel('L', day, low[place] ?? 100),
  ]);
  return [
    defined('H', 'observed', {}, DAYS[0]),
    defined('L', 'observed', {}, DAYS[0]),
    defined('V', 'var-blend', { high: 'H', low: 'L', baseValue: '10000' }, baseDate),
    ...levels,
  ];
}

const weightOf = async (ledger: any, day: string) =>
  (await ledger.decisions({ index: 'V', from: day, to: day })).rows[0];

describe('X3 Short GR VAR (VAR §3)', () => {
  it('stays where it is on a flat day, unlike the printed formula (§3.1)', async () => {
    expect(await levelOf(await ledgerWith(legs({}), FIRST), 'V', FIRST)).toBe('10000.00');
  });

  it('takes the third worst of 252 returns as the VaR, and names its dates (§3.2)', async () => {
    const ledger = await ledgerWith(legs({ 30: 70, 60: 75, 90: 81, 120: 90 }), FIRST);
    expect(await weightOf(ledger, FIRST)).toMatchObject({ weight: '1', valueAtRisk: '0.19' });
    const weight = (await ledger.explain({ index: 'V', at: FIRST })).tree.inputs![1];
    expect(weight.choice).toMatch('ranked 3 from the bottom, of 252');
    expect(weight.inputs![0].label).toBe(`VaR at a weight of 100% passes: the return from ${DAYS[70]} to ${DAYS[90]}`);
  });

  it('needs a VaR strictly below 20%, and blends the returns by the weight', async () => {
    // At 50% the VaR is exactly 20%, so 45%: 1 + 0.45 × 10% + 0.55 × 2%.
    const ledger = await ledgerWith(
      legs({ 30: 70, 60: 70, 90: 70, 272: 110 }, { 30: 90, 60: 90, 90: 90, 272: 102 }),
      FIRST,
    );
    expect([(await weightOf(ledger, FIRST)).weight, await levelOf(ledger, 'V', FIRST)]).toEqual(['0.45', '10560.00']);
  });

  it('rolls its window by a day', async () => {
    const ledger = await ledgerWith(legs({ 20: 60, 60: 60, 90: 60 }), SECOND);
    expect([(await weightOf(ledger, FIRST)).weight, (await weightOf(ledger, SECOND)).weight]).toEqual(['0.45', '1']);
  });

  it('holds the low leg alone, flagged, if no weight passes', async () => {
    const dips = { 30: 50, 60: 50, 90: 50 };
    const ledger = await ledgerWith(legs(dips, dips), FIRST);
    expect([(await weightOf(ledger, FIRST)).weight, (await ledger.level({ index: 'V', at: FIRST })).flags]).toEqual([
      '0',
      ['no-weight-passes'],
    ]);
  });

  it.each([100, 271, 272])("does not take a leg's rebasing after day %i for a return", async (day) => {
    const before = Object.fromEntries(DAYS.slice(0, day + 1).map((_, place) => [place, 1000]));
    const ledger = await ledgerWith(
      [...legs(before), { type: 'IndexRebased', index: 'H', afterCloseOf: DAYS[day], factor: '0.1' }],
      SECOND,
    );
    expect([await weightOf(ledger, SECOND), await levelOf(ledger, 'V', SECOND)]).toMatchObject([
      { weight: '1', valueAtRisk: '0' },
      '10000.00',
    ]);
  });

  it('says how many closes it lacks', async () => {
    expect(await refusalOf((await ledgerWith(legs({}, {}, DAYS[268]))).close({ through: FIRST }))).toMatch(
      /needs 272 closes of H and L .* lacks 3 closes/,
    );
  });

  it('chooses as a full sort in whole numbers does', () => {
    const pairs = fc.array(fc.tuple(fc.integer({ min: -60, max: 20 }), fc.integer({ min: -25, max: 20 })), {
      minLength: 252,
      maxLength: 252,
    });
    const property = fc.property(pairs, (percents) => {
      const lossAt = (weight: number) =>
        -percents.map(([high, low]) => weight * high + (100 - weight) * low).sort((a, b) => a - b)[2];
      const expected =
        Array.from({ length: 21 }, (_, step) => 100 - 5 * step).find((weight) => lossAt(weight) < 2000) ?? 0;
      const returns = percents.map(([high, low]) => ({
        from: '',
        day: '',
        high: new Decimal(high).div(100),
        low: new Decimal(low).div(100),
      }));
      const { value, valueAtRisk } = selectWeight(returns, { confidence: '99', limit: '20', step: '5' });
      expect([value.times(100).toString(), valueAtRisk.times(10_000).toString()]).toEqual([
        String(expected),
        String(lossAt(expected)),
      ]);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
