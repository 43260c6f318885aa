import { type Day, type Fact, type FactOf, present, Refusal } from '#events';
import { Decimal, fixed, STANDARD_CONTROLS } from '#methodology';
import type { IndexLedger } from '../index-ledger';
import type { WithProgress } from '../progress';
import { INVENTED_BASE_VALUE, InventedMarket, type MarketPlan } from './invented-market';

export const RULE_BOOK_INDICES: readonly string[] = [
  'CAPW',
  'CAPWN',
  'CAPWG',
  'CAPWA',
  'C4CD',
  'C4FU',
  'C4SD',
  'CAC3V',
  'CAEXT',
  'AEEXT',
];

/** VAR needs 272 closes of its legs, and a review a year of prices, so the ten indices start 13 months in. */
export const DEMO = {
  plan: { seed: 40, from: '2023-01-02', constituents: 40, daysBetweenActions: 13 },
  baseDate: '2024-02-01',
  wrongPrice: { instrument: 'X07', date: '2024-06-12' },
  correctedAfter: '2024-06-26',
  lastDay: '2024-06-28',
  nextDay: '2024-07-01',
  trades: 20_000,
} as const;

/** Defines the indices that an invented market stands in for, and from `baseDate` the ten that are built on them. */
export async function defineInventedIndices(
  ledger: IndexLedger,
  { from }: MarketPlan,
  baseDate: Day,
  presets = RULE_BOOK_INDICES,
): Promise<void> {
  const calculated = ['CAC40', 'CAC40GR', 'CAC3S', 'CACSH'];
  const actor = 'index-design';
  await ledger.define({
    presets: ['CAC40', 'CAC40GR'],
    calculated,
    baseDate: from,
    baseValue: INVENTED_BASE_VALUE,
    actor,
  });
  await ledger.define({ presets: ['CAC3S', 'CACSH', 'AEX'], calculated, baseDate: from, actor });
  await ledger.define({ presets, baseDate, actor });
}

export interface DemoOptions extends WithProgress {
  /** End by setting the standard controls, for a demo that goes on live. */
  readonly controls?: boolean;
}

/** Fills an empty ledger with an invented market, through the same use cases as real data. It returns that market, which can go on. */
export async function runDemo(
  ledger: IndexLedger,
  { onProgress, controls }: DemoOptions = {},
): Promise<InventedMarket> {
  if ((await ledger.head()).position > 0)
    throw new Refusal(
      'conflict',
      `${ledger.description} is in use, and the demo writes only to a new ledger. Name another.`,
    );
  const market = new InventedMarket(DEMO.plan);
  const feed = (facts: Fact[]): Promise<unknown> =>
    ledger.import({ facts, source: 'invented market', actor: 'market-feed' });
  const actor = 'operations-desk';
  await defineInventedIndices(ledger, DEMO.plan, DEMO.baseDate);

  const history = [...market.daysThrough(DEMO.correctedAfter)].flatMap(({ facts }) => facts);
  const { instrument, date } = DEMO.wrongPrice;
  const right = present(
    history.find(
      (fact): fact is FactOf<'PriceClosed'> =>
        fact.type === 'PriceClosed' && fact.instrument === instrument && fact.date === date,
    ),
  );
  await feed(
    history.map((fact) =>
      fact === right ? { ...right, price: fixed(new Decimal(right.price).times('1.2'), 3) } : fact,
    ),
  );
  await ledger.close({ through: DEMO.correctedAfter, actor, onProgress });

  await ledger.correct({
    facts: [right],
    treatment: 'restate',
    reason: `The vendor sent a wrong close for ${instrument}`,
    source: 'vendor notice',
    actor,
  });
  const held = new Set((await ledger.weights({ index: 'CAPW', at: date })).rows.map((row) => row.instrument));
  const dividend = present(
    history.findLast(
      (fact): fact is FactOf<'DividendAnnounced'> =>
        fact.type === 'DividendAnnounced' &&
        fact.nature === 'ordinary' &&
        fact.exDate <= date &&
        held.has(fact.instrument),
    ),
  );
  const cut = { ...dividend, amount: fixed(new Decimal(dividend.amount).div(2), 2) };
  await ledger.correct({
    facts: [cut],
    treatment: 'forward',
    reason: `${dividend.instrument} halved its dividend after the ex-date`,
    source: 'issuer notice',
    actor,
  });

  const lastDays = [...market.daysThrough(DEMO.lastDay)].flatMap(({ facts }) => facts);
  await feed([...lastDays, ...market.trades(DEMO.lastDay, DEMO.trades)]);
  await ledger.close({ through: DEMO.lastDay, actor });
  if (controls) await ledger.setControls({ ...STANDARD_CONTROLS, reason: 'Going live', actor });
  return market;
}
