import { join } from 'node:path';
import type { Day } from '#events';
import { DEMO, defineInventedIndices, InventedMarket, openLedger } from '#operations';
import { FactFile } from './market';
import { cli, type Cost, costOf, heading, row, times } from './measure';

interface Size {
  readonly constituents: number;
  readonly indices: number;
  readonly years: number;
}

const USUAL: Size = { constituents: 40, indices: 15, years: 2 };
const SIZES: Readonly<Record<string, Size>> = {
  '400 constituents': { ...USUAL, constituents: 400 },
  '100 indices': { ...USUAL, indices: 100 },
  '20 years': { ...USUAL, years: 20 },
};
const LARGEST = { 'All three': { constituents: 400, indices: 100, years: 20 } };

/** Further families of eight, so that baskets keep their share: a performance index, its returns, and five decrements. */
function moreIndices(count: number, baseDate: Day): object[] {
  const families = Array.from({ length: Math.ceil(count / 8) }, (_, family) => [
    {
      index: `P${family}`,
      kind: 'performance',
      universe: 'CAC40',
      tiers: [{ count: family + 1, weight: '2' }, { weight: '1' }],
    },
    { index: `N${family}`, kind: 'total-return', underlying: `P${family}`, dividends: 'net' },
    { index: `G${family}`, kind: 'total-return', underlying: `P${family}`, dividends: 'gross' },
    ...['1', '2', '3', '4', '5'].map((percent) => ({
      index: `A${family}-${percent}`,
      kind: 'decrement',
      underlying: `G${family}`,
      percent,
      basis: '365',
    })),
  ]);
  return families
    .flat()
    .slice(0, count)
    .map((definition) => ({ type: 'IndexDefined', baseDate, baseValue: '1000', ...definition }));
}

async function measure(folder: string, name: string, { constituents, indices, years }: Size): Promise<Cost[]> {
  const plan = {
    ...DEMO.plan,
    constituents,
    from: new InventedMarket(DEMO.plan).calendar.onOrAfter(`${2024 - years}-06-28`),
  };
  const market = new InventedMarket(plan);
  const baseDate = market.calendar.onOrAfter(`${2025 - years}-08-01`);
  const [address, facts] = [join(folder, `${name}.db`), new FactFile(join(folder, `${name}.jsonl`))];
  facts.add(moreIndices(indices - USUAL.indices, baseDate));
  for (const day of market.daysThrough(DEMO.lastDay)) facts.add(day.facts);
  facts.close();
  const ledger = await openLedger(address);
  await defineInventedIndices(ledger, plan, baseDate);
  await ledger.dispose();
  return [
    ['import', facts.path],
    ['close', '--through', DEMO.lastDay],
    ['verify'],
    ['weights', 'CAPW', '--at', '2024-05-15'],
  ].map((words) => cli(address, ...words));
}

/** Closes at the usual size, and at ten times it in each direction or, which takes minutes, in all at once. */
export async function benchScale(folder: string, isLargest: boolean): Promise<void> {
  heading('Size', '`import`', '`close`', '`verify`', '`weights`');
  const usual = await measure(folder, 'usual', USUAL);
  row('40 constituents, 15 indices, 2 years', ...usual.map(costOf));
  for (const [name, size] of Object.entries(isLargest ? LARGEST : SIZES)) {
    const costs = await measure(folder, name, size);
    row(
      name,
      ...costs.map((cost, place) => `${costOf(cost)} (${times(cost.seconds / (usual[place]?.seconds ?? NaN))})`),
    );
  }
}
