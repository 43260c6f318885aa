import { closeSync, openSync, writeSync } from 'node:fs';
import { clockTime, type Day, epochOf, type Fact } from '#events';
import { DEMO, defineInventedIndices, InventedMarket, openLedger } from '#operations';
import { SetClock } from './live-days';

export const TRADES_A_DAY = 400_000;

/** Writes facts as JSON Lines, a batch at a time. */
export class FactFile {
  private readonly descriptor: number;

  constructor(readonly path: string) {
    this.descriptor = openSync(path, 'w');
  }

  add(facts: Iterable<Fact | object>): void {
    let text = '';
    for (const fact of facts) {
      text += `${JSON.stringify(fact)}\n`;
      if (text.length < 1_000_000) continue;
      writeSync(this.descriptor, text);
      text = '';
    }
    writeSync(this.descriptor, text);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

export interface TradedMarket {
  readonly market: InventedMarket;
  /** The days whose closes must come from their trades. */
  readonly days: readonly Day[];
}

/**
 * The demo's market and its ten indices in a ledger that is closed up to the last `dayCount` days. The trades of
 * those days go to a file.
 */
export async function prepareMarket(address: string, dayCount: number, tradesPath?: string): Promise<TradedMarket> {
  const market = new InventedMarket(DEMO.plan);
  const days = dayCount === 0 ? [] : [...market.calendar.days(DEMO.baseDate, DEMO.lastDay)].slice(-dayCount);
  const trades = tradesPath === undefined ? undefined : new FactFile(tradesPath);
  const others: Fact[] = [];
  for (const { day, facts } of market.daysThrough(DEMO.lastDay)) {
    others.push(...facts.filter(({ type }) => type !== 'PriceClosed' || !days.includes(day)));
    if (days.includes(day)) trades?.add(market.trades(day, TRADES_A_DAY));
  }
  trades?.close();
  const clock = new SetClock();
  clock.time = epochOf({ day: DEMO.lastDay, stamp: clockTime(20, 0) });
  const ledger = await openLedger(address, { clock });
  await defineInventedIndices(ledger, DEMO.plan, DEMO.baseDate);
  await ledger.import({ facts: others });
  await ledger.close({ through: market.calendar.previous(days[0] ?? DEMO.nextDay) });
  await ledger.dispose();
  return { market, days };
}
