import { filter, firstValueFrom, type Observable, of } from 'rxjs';
import { businessTimeOf, clockTime, type Day, epochOf, type Fact, MILLISECOND, parseInstant, present } from '#events';
import { EXT_HOURS, MARK_INTERVAL } from '#methodology';
import { Clock, type IndexLedger, type InventedMarket, type LiveReport } from '#operations';

export const LIVE_TRADES_A_DAY = 120_000;
const COMMIT_EVERY = clockTime(0, 0, 5);

/** A clock that stands until it is set, so that a day takes only as long as its work. */
export class SetClock extends Clock {
  time = 0;

  override now(): number {
    return this.time;
  }

  override at(): Observable<unknown> {
    return of(0);
  }
}

/** Publishes the mark that is due, and fails if there is none. As in the server, closing is not this thread's work. */
export async function publishMark(ledger: IndexLedger): Promise<LiveReport> {
  const report = await firstValueFrom(
    ledger
      .publish({ closeElsewhere: async () => [] })
      .pipe(filter((each) => each.kind !== 'missed' || each.cause !== 'restart')),
  );
  if (report.kind !== 'published') throw new Error(`No mark: ${JSON.stringify(report)}`);
  return report;
}

/** Runs a day as a desk does: a commit of trades every 5 s, a mark every 15 s, then the closing prices and the close. */
export async function liveDay(
  ledger: IndexLedger,
  clock: SetClock,
  market: InventedMarket,
  day: Day,
  facts: readonly Fact[],
): Promise<void> {
  const midnight = epochOf({ day, stamp: 0 });
  const setTo = (stamp: number): number => (clock.time = midnight + stamp / MILLISECOND);
  const isClosing = (fact: Fact): boolean => 'date' in fact;
  setTo(clockTime(7, 0));
  await ledger.import({ facts: facts.filter((fact) => !isClosing(fact)) });
  const trades = market.trades(day, LIVE_TRADES_A_DAY);
  let next = trades.next();
  for (let stamp = EXT_HOURS.opens; stamp <= EXT_HOURS.lastMark; stamp += COMMIT_EVERY) {
    const batch: Fact[] = [];
    for (; !next.done && present(parseInstant(businessTimeOf(next.value))).stamp <= stamp; next = trades.next())
      batch.push(next.value);
    setTo(stamp);
    if (batch.length > 0) await ledger.import({ facts: batch, source: 'feed', actor: 'market-feed' });
    if (stamp % MARK_INTERVAL === 0) await publishMark(ledger);
  }
  setTo(clockTime(19, 0));
  await ledger.import({ facts: facts.filter(isClosing) });
  await ledger.close({ through: day });
}
