import type { IndexLedger } from '#operations';
import type { FakeClock } from './clock';

/** Publishes one live mark, and closes nothing. */
export async function publishMark(ledger: IndexLedger, clock: FakeClock, at: string) {
  clock.jumpTo(new Date(Date.parse(at) - 1_000).toISOString());
  const publisher = ledger.publish({ closeDelaySeconds: 10 * 86_400 }).subscribe();
  await clock.runTo(at);
  publisher.unsubscribe();
}
