import { setTimeout as sleep } from 'node:timers/promises';
import type { WaitingWrite } from './waiting-write';

const LONGEST_WAIT_MS = 50;
/** Callers that send again at once are back within this many times what their group took. */
const ROUNDS_TO_RETURN = 3;
/** How often it looks again whether the other has had its turn, and after what part of its own last group's time. */
const PAUSES = { most: 2, rounds: 0.5 };
/** Another writer counts as busy if it has got in before two of this one's last three groups. */
const RIVALRY = { groups: 3, least: 2 };

/**
 * Two busy writers that race make many small appends, and lose half of them. So beside a busy writer this one waits a
 * moment for the callers that it has just answered, and for the other to have had its turn. That is only a courtesy:
 * each wait is short, a live mark has none, and a writer that is alone never waits.
 */
export class Turns {
  /** For each of the last groups: whether another writer had appended since the one before. */
  private overtaken: boolean[] = [];
  private last = { end: -1, milliseconds: 0 };
  private awaited = { writes: 0, until: 0 };
  private pauses = 0;
  private isPausing = false;
  private wake: AbortController | undefined;

  constructor(private readonly waiting: () => readonly WaitingWrite[]) {}

  /** Notes a group that was stored between two positions. Its writes are still among those waiting. */
  noteStored(after: number, end: number, milliseconds: number): void {
    this.overtaken = [...this.overtaken, after !== this.last.end].slice(-RIVALRY.groups);
    this.last = { end, milliseconds };
    const hasRival = this.overtaken.filter(Boolean).length >= RIVALRY.least;
    this.awaited = { writes: hasRival ? this.waiting().length : 0, until: this.inRounds(ROUNDS_TO_RETURN) };
    this.pauses = hasRival ? PAUSES.most : 0;
  }

  noteArrival(): void {
    if (this.isGathered) this.wake?.abort();
  }

  /** Whether to look again later, because the other writer has not appended since this one did, and is about to. */
  givesWayAt(position: number): boolean {
    const isRecent = performance.now() < this.awaited.until + LONGEST_WAIT_MS;
    if (position !== this.last.end || this.pauses === 0 || !isRecent || this.isUrgent) return false;
    this.pauses -= 1;
    return (this.isPausing = true);
  }

  async ready(): Promise<void> {
    const { isPausing } = this;
    this.isPausing = false;
    const left = (isPausing ? this.inRounds(PAUSES.rounds) : this.awaited.until) - performance.now();
    if (left <= 0 || (this.isGathered && !isPausing)) return;
    this.wake = new AbortController();
    await sleep(left, undefined, { signal: this.wake.signal }).catch(() => undefined);
  }

  private inRounds(rounds: number): number {
    return performance.now() + Math.min(this.last.milliseconds * rounds, LONGEST_WAIT_MS);
  }

  private get isUrgent(): boolean {
    return this.waiting().some(({ deadline }) => deadline !== undefined);
  }

  private get isGathered(): boolean {
    return this.waiting().length >= this.awaited.writes || this.isUrgent;
  }
}
