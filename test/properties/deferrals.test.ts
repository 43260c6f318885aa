import { type IndexLedger, Random } from '#operations';
import { DAYS, LATER_INDICES, Market, START } from '../life/market';
import { FRI } from '../support/facts';
import { ledgerWith } from '../support/ledgers';
import { SEEDS } from '../support/seeds';

it.each(SEEDS)('deferring indices at random changes no close and no divisor, with seed %i', async (seed) => {
  const market = new Market(new Random(seed));
  const start = [...START, ...LATER_INDICES, ...market.rates(FRI)];
  const [plain, deferring] = [await ledgerWith(start, FRI), await ledgerWith(start, FRI)];
  const indices = (await plain.status()).indices.map(({ index }) => index);
  for (const through of DAYS) {
    const paid = market.dividend(market.pick(['A', 'B', 'C']), through, { announcedOn: through });
    const facts = [...market.opening(through), ...market.evening(through), ...market.rates(through), paid];
    for (const ledger of [plain, deferring]) await ledger.import({ facts });
    await plain.close({ through });
    await deferring.close({ through, defer: [market.pick(indices), market.pick(indices)], reason: 'At random' });
  }
  expect((await deferring.close({ through: DAYS.at(-1)! })).caughtUp).not.toEqual([]);
  const figuresOf = async (ledger: IndexLedger) => [
    (await ledger.history({ indices })).rows.map(({ time, index, level, status }) => [time, index, level, status]),
    (await ledger.divisor({ index: 'W' })).rows.map(({ effective, after, event }) => [
      effective,
      after,
      event !== null,
    ]),
  ];
  expect(await figuresOf(deferring)).toEqual(await figuresOf(plain));
  await deferring.verify();
});
