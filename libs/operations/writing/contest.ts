import { Refusal } from '#events';
import { LedgerReserved, type PositionConflict } from '#ledger';

const LONGEST_PAUSE_MS = 250;
/** While the ledger is seen to move, a longer pause would only leave it idle, or to the other writer. */
const LONGEST_PAUSE_IN_A_RACE_MS = 4;
/** A write is given up once it has lost this many races, and has been trying for this long. */
const GIVE_UP_AFTER = { losses: 6, milliseconds: 30_000 };
/** A small write that has lost this many asks for a turn. A large one asks after its first. */
const LOSSES_BEFORE_RESERVING = 3;
/** How long a write waits while other writers keep the ledger reserved, before it races them. */
const LONGEST_WAIT_MS = 60_000;

/** How one write has fared against other writers so far, and what it should do next. */
export class Contest {
  private conflicts = 0;
  private losses = 0;
  private firstLoss: number | undefined;
  private firstWait: number | undefined;
  private hasWaited = false;
  private isLarge = false;
  private position: number | undefined;

  get hasBegun(): boolean {
    return this.conflicts > 0;
  }

  get isStarved(): boolean {
    return this.losses >= (this.isLarge ? 1 : LOSSES_BEFORE_RESERVING);
  }

  get isPatient(): boolean {
    return this.firstWait === undefined || performance.now() - this.firstWait < LONGEST_WAIT_MS;
  }

  /** Growing and jittered, since a leader refuses appends for writes that reads cannot see yet. */
  get pause(): number {
    const longest = Math.min(2 ** this.conflicts, LONGEST_PAUSE_MS);
    return (longest * (1 + Math.random())) / 2;
  }

  /** Notes a conflict, and gives the refusal if the write should be tried no more. */
  note(conflict: PositionConflict, isLarge: boolean, description: string): Refusal | undefined {
    const [now, isWaiting] = [performance.now(), conflict instanceof LedgerReserved];
    // The end of a wait is a fresh start.
    this.conflicts = this.hasWaited && !isWaiting ? 1 : this.conflicts + 1;
    if (conflict.expected !== this.position)
      this.conflicts = Math.min(this.conflicts, Math.log2(LONGEST_PAUSE_IN_A_RACE_MS));
    this.position = conflict.expected;
    this.hasWaited = isWaiting;
    this.isLarge ||= isLarge;
    if (isWaiting) return void (this.firstWait ??= now);
    this.losses += 1;
    const milliseconds = now - (this.firstLoss ??= now);
    if (this.losses < GIVE_UP_AFTER.losses || milliseconds < GIVE_UP_AFTER.milliseconds) return undefined;
    return new Refusal(
      'conflict',
      `Other writers got ahead of this write ${this.losses} times in ${Math.round(milliseconds / 1_000)} s. Nothing was stored. Repeat it when ${description} is quieter.`,
    );
  }
}
