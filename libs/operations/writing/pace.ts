import { setTimeout as sleep } from 'node:timers/promises';
import type { Catalog } from '#projections';

/** How far a burst may take the time of recording ahead of the clock. */
const LEAD_MS = 100;

/**
 * Each commit is recorded at least a millisecond after the last. More than a thousand a second, from all writers
 * together, would take the ledger's time ever further ahead of the clock, until it said nothing of when a live mark went out.
 */
export class Pace {
  private reached = 0;
  private ofOthers = 0;
  private last = { end: 0, at: -Infinity };

  /** Notes a group that was stored between two positions, and what others have stored if its last was a moment ago. */
  noteStored(catalog: Catalog, after: number, end: number): void {
    const at = performance.now();
    if (after > this.last.end && at - this.last.at < 2 * LEAD_MS)
      this.ofOthers = catalog.commitsBetween(this.last.end, after);
    this.last = { end, at };
  }

  async after(ownCommits: number): Promise<void> {
    const now = performance.now();
    this.reached = Math.max(this.reached, now) + ownCommits + this.ofOthers;
    const excess = Math.min(this.reached - now - LEAD_MS, ownCommits + this.ofOthers + 1);
    this.ofOthers = 0;
    if (excess > 0) await sleep(Math.ceil(excess));
  }
}
