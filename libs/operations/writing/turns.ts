import type { WaitingWrite } from './waiting-write';

const LONGEST_WAIT_MS = 50;
/** How long it waits for its callers and then for the other writer, as multiples of what its last group took. */
const ROUNDS = { callers: 5, rival: 1.5 };
/** Another writer is a rival if it has got in before two of this one's last three groups, each soon after the last. */
const RIVALRY = { groups: 3, least: 2, withinMs: 250 };

/**
 * Two busy writers that race make many small appends, and lose half of them. So beside a rival this one waits a moment
 * for the callers that it has just answered, and for the rival to have had its turn. That is only a courtesy: each
 * wait is short, a live mark has none, and a writer that is alone never waits.
 */
export class Turns {
  /** For each of the last groups: whether another writer had appended in the short time since the one before. */
  private overtaken: boolean[] = [];
  private last = { end: -1, at: -Infinity, milliseconds: 0, callers: 0 };
  private lookAgain: (() => void) | undefined;

  constructor(
    private readonly waiting: () => readonly WaitingWrite[],
    /** The last position that this process knows of. */
    private readonly position: () => number,
  ) {}

  get hasRival(): boolean {
    return this.overtaken.filter(Boolean).length >= RIVALRY.least;
  }

  /** After a lull it is nobody's turn. */
  get isRivalsTurn(): boolean {
    return this.position() <= this.last.end && performance.now() - this.last.at < 2 * LONGEST_WAIT_MS;
  }

  /** Notes a group that was stored between two positions. Its writes are still among those waiting. */
  noteStored(after: number, end: number, milliseconds: number): void {
    const at = performance.now();
    const isOvertaken = after !== this.last.end && at - this.last.at < RIVALRY.withinMs;
    this.overtaken = [...this.overtaken, isOvertaken].slice(-RIVALRY.groups);
    this.last = { end, at, milliseconds, callers: this.waiting().length };
  }

  /** A write has been asked for, or the position has moved. */
  noteChange(): void {
    this.lookAgain?.();
  }

  callersAreBack(): Promise<void> {
    const { at, callers } = this.last;
    return this.until(() => this.waiting().length >= callers, at + this.inRounds(ROUNDS.callers) - performance.now());
  }

  /** For a writer that hears of the rival's commits without asking. */
  rivalHasAppended(): Promise<void> {
    return this.until(() => !this.isRivalsTurn, this.inRounds(ROUNDS.rival));
  }

  private inRounds(rounds: number): number {
    return Math.min(this.last.milliseconds * rounds, LONGEST_WAIT_MS);
  }

  private async until(isDue: () => boolean, milliseconds: number): Promise<void> {
    const isOver = (): boolean => isDue() || this.waiting().some(({ deadline }) => deadline !== undefined);
    if (!this.hasRival || milliseconds <= 0 || isOver()) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, milliseconds);
      this.lookAgain = () => isOver() && resolve();
    });
    clearTimeout(timer);
    this.lookAgain = undefined;
  }
}
