import { setTimeout as sleep } from 'node:timers/promises';

/** How far a burst may take the time of recording ahead of the clock. */
const LEAD_MS = 100;

/**
 * Each commit is recorded at least a millisecond after the last. More than a thousand a second would take the ledger's
 * time ever further ahead of the clock, until it said nothing of when a live mark went out.
 */
export class Pace {
  private reached = 0;

  async after(commits: number): Promise<void> {
    const now = performance.now();
    this.reached = Math.max(this.reached, now) + commits;
    if (this.reached - now > LEAD_MS) await sleep(commits + 1);
  }
}
