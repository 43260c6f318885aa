import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { NAME, present, quoted, Refusal } from '#events';
import { LedgerReserved, type LedgerStore, PositionConflict } from '#ledger';
import { type Current, type Entry, LEDGER_STORE, Projector } from '#projections';
import { Clock } from '../clock';
import { Contest } from './contest';
import { Group } from './group';
import { Lookout } from './lookout';
import { Pace } from './pace';
import type { WriteOptions, WritePlan, Written } from './plan';
import { Turns } from './turns';
import { WaitingWrite } from './waiting-write';

export { DeadlinePassed } from './group';
export type { WriteOptions, WritePlan, Written };

/** The actor of writes that name none. */
export const DEFAULT_ACTOR = Symbol('DefaultActor');

/** Live marks, receipts and the ticks of days after `day` have no bearing on that day. */
export function isAfterDay(day: string): (entry: Entry) => boolean {
  return ({ role, firstDay }) => role === 'mark' || role === 'other' || (role === 'ticks' && firstDay > day);
}

/** The one way into the ledger: decide on what is known, then append at the position that was seen. */
@Injectable()
export class LedgerWriter {
  private waiting: WaitingWrite[] = [];
  private draining: Promise<void> | undefined;
  private contest = new Contest();
  private readonly pace = new Pace();
  private readonly turns = new Turns(
    () => this.waiting,
    () => this.projector.position,
  );
  private readonly lookout: Lookout;

  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    @Inject(DEFAULT_ACTOR) private readonly defaultActor: string,
    private readonly projector: Projector,
    private readonly clock: Clock,
  ) {
    this.lookout = new Lookout(store, projector, () => this.turns.noteChange());
  }

  /**
   * Writes of one process are decided in the order in which they were asked for, and those that wait together are stored
   * together. One with a `deadline` is recorded before that time or fails with `DeadlinePassed`, and waits for no other
   * process's large write.
   */
  async write<Outcome extends object>(
    options: WriteOptions,
    decide: (current: Current) => WritePlan<Outcome>,
    deadline?: number,
  ): Promise<Written<Outcome>> {
    const { actor = this.defaultActor } = options;
    if (!NAME.accepts(actor))
      throw new Refusal('usage', `${quoted(actor)} will not do as an actor. Write ${NAME.expected}.`);
    const written = await new Promise<Written<object>>((resolve, reject) => {
      this.waiting.push(new WaitingWrite(actor, options, decide, deadline, { resolve, reject }));
      this.turns.noteChange();
      this.draining ??= this.drain();
    });
    return written as Written<Outcome>;
  }

  async idle(): Promise<void> {
    await this.draining;
    this.lookout.end();
  }

  private async drain(): Promise<void> {
    do {
      await this.turns.callersAreBack();
      if (this.isKeptInformed) await this.giveWay();
      // Lets the requests that have arrived meanwhile join in.
      await nextTurn();
      const answered = await this.round();
      if (answered.length === 0) await sleep(this.contest.pause);
      else {
        this.waiting = this.waiting.filter((write) => !answered.includes(write));
        this.contest = new Contest();
        await this.store.release?.();
        await this.pace.after(answered.length);
      }
    } while (this.waiting.length > 0);
    this.draining = undefined;
  }

  /** Tries to store the writes at the front. It gives those that it answered, which are none after a conflict. */
  private async round(): Promise<readonly WaitingWrite[]> {
    // Whom a failure is about: all if the ledger cannot be read, the first if it is refused, then the group.
    let concerned = [...this.waiting];
    const [asked, first] = [concerned.length, present(concerned[0])];
    const started = performance.now();
    let isLarge = false;
    try {
      const yields = first.deadline === undefined && this.contest.isPatient;
      if (this.contest.isStarved) await this.store.reserve?.({ yields });
      const group =
        (await this.groupWithoutAsking()) ??
        (await this.projector.read((current) => {
          concerned = [first];
          return this.groupAt(current, asked);
        }));
      [concerned, isLarge] = [group.writes, group.isLarge];
      if (group.appends) {
        await this.store.append(group.head.position, group.records(), { yields: yields && !group.isUrgent });
        await this.takeIn(group, started);
      }
      group.answer();
      return concerned;
    } catch (error) {
      if (!(error instanceof PositionConflict)) return rejected(concerned, error);
      if (error instanceof LedgerReserved) this.putUrgentFirst();
      const refusal = this.contest.note(error, isLarge, this.store.description);
      return refusal ? rejected(concerned, refusal) : [];
    }
  }

  private async takeIn(group: Group, started: number): Promise<void> {
    const [after, end] = [group.head.position, group.end];
    await this.projector.takeIn(group.stored, (fold) => {
      group.settle(fold);
      this.pace.noteStored(fold.catalog, after, end);
    });
    this.turns.noteStored(after, end, performance.now() - started);
    if (this.turns.hasRival) this.lookout.keepOn();
    else this.lookout.end();
  }

  /** A conflict shows that what the store sends is not enough to go by. */
  private get isKeptInformed(): boolean {
    return this.lookout.isOn && !this.contest.hasBegun;
  }

  /** The plans that it makes meanwhile mostly survive the rival's commits, so its own turn is the shorter. */
  private async giveWay(): Promise<void> {
    if (this.turns.isRivalsTurn) await this.groupWithoutAsking();
    await this.turns.rivalHasAppended();
  }

  /** Only an append shows that the head was still the head, so a refusal or a repeat is decided again after a read. */
  private async groupWithoutAsking(): Promise<Group | undefined> {
    if (!this.isKeptInformed) return undefined;
    const group = await this.projector.readTakenIn((current) => this.groupAt(current, 1)).catch(() => undefined);
    return group?.appends ? group : undefined;
  }

  private groupAt(current: Current, asked: number): Group {
    return new Group(current, this.waiting, asked, this.clock, this.projector.unrecorded[0]);
  }

  private putUrgentFirst(): void {
    this.waiting.sort((a, b) => Number(a.deadline === undefined) - Number(b.deadline === undefined));
  }
}

function rejected(writes: readonly WaitingWrite[], error: unknown): readonly WaitingWrite[] {
  writes.forEach(({ answer }) => answer.reject(error));
  return writes;
}
