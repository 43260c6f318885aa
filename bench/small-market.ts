import {
  DEMO,
  defineInventedIndices,
  type IndexLedger,
  InventedMarket,
  openLedger,
  type ShiftedClock,
} from '#operations';
import { createKeys, Feed, openSession } from './serving';

const TRADES_A_WRITE = 10;

export interface FedLedger {
  readonly ledger: IndexLedger;
  readonly market: InventedMarket;
  readonly keys: readonly string[];
  readonly feed: Feed;
  /** How many facts it had before it was fed. */
  readonly facts: number;
}

/** Forty shares with a week behind them and a session open. The store is what is measured, so few indices will do. */
export async function fedLedger(
  address: string,
  clock: ShiftedClock,
  cacheFolder: string,
  feeders: number,
): Promise<FedLedger> {
  const plan = { ...DEMO.plan, from: '2024-06-24' };
  const [market, ledger] = [new InventedMarket(plan), await openLedger(address, { clock, cacheFolder })];
  await defineInventedIndices(ledger, plan, plan.from, ['C4CD']);
  await ledger.import({ facts: [...market.daysThrough(DEMO.lastDay)].flatMap(({ facts }) => facts) });
  await ledger.close({ through: DEMO.lastDay });
  const feed = new Feed(await openSession(ledger, market, 1_000), clock, TRADES_A_WRITE);
  return {
    ledger,
    market,
    feed,
    keys: await createKeys(ledger, 'feeder', feeders),
    facts: (await ledger.verify()).facts,
  };
}
