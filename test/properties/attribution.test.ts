import { type Attribution, Decimal, Random, Refusal } from '#operations';
import { INDICES, randomCorrection, smallMarket } from '../support/invented';
import { ledgerAt, levelOf } from '../support/ledgers';
import { SEEDS } from '../support/seeds';

const total = (rows: readonly { points: string }[]) => Decimal.sum(0, ...rows.map(({ points }) => points));

function checkAddsUp({ index, change, terms, rows }: Attribution) {
  expect([index, total(terms).toFixed(4), total(rows).toFixed(4)]).toEqual([
    index,
    ...Array(2).fill(new Decimal(change).toFixed(4)),
  ]);
  // It would add up with a plug too, so what is left over must be no more than rounding can make.
  expect(rows.filter(({ term }) => term === 'unexplained')).toEqual([]);
  expect(
    total(terms.filter(({ term }) => term === 'rounding'))
      .abs()
      .toNumber(),
  ).toBeLessThan(0.013);
  for (const { instrument, points, price, currency, dividends, corrections } of rows)
    if (instrument) expect(Decimal.sum(price!, currency!, dividends!, corrections!).toFixed(4)).toBe(points);
}

describe.each(SEEDS)('attribution on the random market of seed %i', (seed) => {
  it('adds up for every kind, through actions, reviews and corrections, and period by period', async () => {
    const random = new Random(seed);
    const { facts, days, lastDay } = smallMarket(seed);
    const ledger = await ledgerAt();
    await ledger.import({ facts });
    for (const place of [12, 18, 24, 30]) {
      await ledger.close({ through: days[place].day });
      const { line } = randomCorrection(
        facts.filter(
          (fact: any) => (fact.date ?? fact.exDate ?? '9') <= days[place].day && !(fact.date < days[place - 2].day),
        ),
        random,
      );
      const treatment = place % 12 === 0 ? 'forward' : 'restate';
      await ledger.correct({ facts: [line], treatment, reason: 'Wrong' }).catch((error) => {
        if (!(error instanceof Refusal)) throw error;
      });
    }
    await ledger.close({ through: days.at(-3)!.day });
    expect((await ledger.corrections()).rows.length).toBeGreaterThan(0);
    const [first, middle] = [days[7].day, days[random.between(8, days.length - 2)].day];
    for (const index of INDICES) {
      const between = (from: string, to: string, published = false) => ledger.attribute({ index, from, to, published });
      const [whole, early, late] = [
        await between(first, lastDay),
        await between(first, middle),
        await between(middle, lastDay),
      ];
      [whole, early, late, await between(first, lastDay, true)].forEach(checkAddsUp);
      expect([whole.fromLevel, whole.toLevel]).toEqual([
        await levelOf(ledger, index, first),
        await levelOf(ledger, index, lastDay),
      ]);
      for (const { instrument, points } of whole.rows.filter((row) => row.instrument)) {
        const inHalves = total([...early.rows, ...late.rows].filter((row) => row.instrument === instrument));
        expect(inHalves.minus(points).abs().toNumber()).toBeLessThan(0.001);
      }
    }
  });
});
