import { type Draft, draftOfAdministration, draftOfRules, NEWEST_RULES, Refusal } from '#events';
import { chainCommit, type Head, headOf, type LedgerRecord } from '#ledger';
import { type Current, entryOf, type Fold, type Rollback } from '#projections';
import type { Clock } from '../clock';
import type { Preceding, Written } from './plan';
import type { Decided, WaitingWrite } from './waiting-write';

/** So that a group is one append to EventStoreDB, and is cheap to hold in memory. */
const MOST_CHARACTERS = 600_000;
/** What a record takes besides its data. */
const HEADER_CHARACTERS = 400;
/** Each commit is recorded a millisecond after the last, so this also bounds how far that runs ahead of the clock. */
const MOST_WRITES = 64;

/** A write could not be recorded before its deadline, and stored nothing. */
export class DeadlinePassed extends Refusal {
  constructor() {
    super('conflict', 'It is too late to record this. Nothing was stored.');
  }
}

interface Member {
  readonly write: WaitingWrite;
  readonly decided: Decided;
  /** Absent if they are too many to hold, and are made again as they are stored. */
  readonly drafts: readonly Draft[] | undefined;
  /** Where its commit ends. */
  position: number;
  isTooLate?: boolean;
}

const sizeOf = (drafts: readonly Draft[]): number =>
  drafts.reduce((size, { data }) => size + data.length + HEADER_CHARACTERS, 0);

function heldIfWithin(room: number, drafts: Iterable<Draft>): Draft[] | undefined {
  const held: Draft[] = [];
  for (const draft of drafts) {
    if ((room -= sizeOf([draft])) < 0) return undefined;
    held.push(draft);
  }
  return held;
}

/**
 * Writes that go to the store in one append, each as a commit of its own. All were decided on the same head, and each
 * joined only because its plan survives every record before it. So the ledger is as if they had gone one by one.
 */
export class Group {
  private readonly members: Member[] = [];
  private readonly replays = new Map<WaitingWrite, Written<object>>();
  private readonly entries: Preceding[] = [];
  private described = 0;
  private size = 0;
  private chained: LedgerRecord[] = [];
  readonly head: Head;

  /** The first write's refusal is thrown. A later one that does not fit waits for the next group, as do all behind it. */
  constructor(
    private readonly current: Current,
    writes: readonly WaitingWrite[],
    /** How many of them were asked for before the head was read. Without an append, only those can be answered. */
    private readonly asked: number,
    private readonly clock: Clock,
    private readonly rollback: Rollback | undefined,
  ) {
    this.head = current.head;
    for (const [place, write] of writes.slice(0, MOST_WRITES).entries()) {
      try {
        if (!this.admit(write, place) || this.isFull) break;
      } catch (error) {
        if (place === 0) throw error;
        break;
      }
    }
  }

  get writes(): WaitingWrite[] {
    return [...this.replays.keys(), ...this.members.map(({ write }) => write)];
  }

  get appends(): boolean {
    return this.size > 0;
  }

  get isLarge(): boolean {
    return this.size > MOST_CHARACTERS;
  }

  get isUrgent(): boolean {
    return this.members.some(({ write }) => write.deadline !== undefined);
  }

  /** The position of its last record, once it is stored. */
  get end(): number {
    return (this.members.at(-1) ?? this.head).position;
  }

  /** What `records` gave, unless that was too much to hold. */
  get stored(): readonly LedgerRecord[] | undefined {
    return this.isLarge ? undefined : this.chained;
  }

  /** Lazy, so that a commit is stamped when the store takes it, and may be larger than memory. */
  *records(): Generator<LedgerRecord> {
    let { head } = this;
    this.chained = [];
    for (const member of this.members) {
      const { write, decided, drafts = write.draftsOf(decided.plan) } = member;
      const now = Math.max(this.clock.now(), decided.at);
      const isEmpty = member.drafts?.length === 0;
      // By the clock, not by the time of recording: one commit from a host that runs ahead must not stop the marks.
      member.isTooLate = !isEmpty && now >= (write.deadline ?? Infinity);
      const all = isEmpty || member.isTooLate ? [] : this.completed(drafts, head);
      for (const record of chainCommit(head, all, write.actor, now)) {
        head = headOf(record);
        if (!this.isLarge) this.chained.push(record);
        yield record;
      }
      member.position = head.position;
    }
  }

  settle(fold: Fold): void {
    for (const { decided, position, drafts } of this.members)
      if (drafts?.length !== 0 && decided.fold === fold)
        decided.plan.timeline?.settle(fold.knowledge(position), 'other processes too');
  }

  answer(): void {
    this.replays.forEach((written, { answer }) => answer.resolve(written));
    for (const { write, decided, position, isTooLate } of this.members) {
      if (isTooLate) write.answer.reject(new DeadlinePassed());
      else write.answer.resolve({ position, ...decided.plan.outcome });
    }
  }

  /** A new ledger's rules end its first commit, and may bear on any plan. An urgent write waits for no other's plan. */
  private get isFull(): boolean {
    return this.isLarge || this.isUrgent || (this.appends && this.head.position === 0);
  }

  private admit(write: WaitingWrite, place: number): boolean {
    if (!this.appends && place >= this.asked) return false;
    const replay = write.replay(this.current);
    if (replay) return Boolean(this.replays.set(write, replay));
    if (this.appends && !this.mayFollow(write)) return false;
    const decided = write.planAt(this.current, this.clock);
    const { plan } = decided;
    if (!this.before().every((record) => plan.survives?.(record))) return false;
    const drafts = heldIfWithin(MOST_CHARACTERS - this.size, write.draftsOf(plan));
    // Those that store nothing are not made to share the fate of an append behind them.
    if (place > 0 && (drafts === undefined || (drafts.length > 0 && !this.appends))) return false;
    this.size += drafts ? sizeOf(drafts) : Infinity;
    this.members.push({ write, decided, drafts, position: this.head.position });
    return true;
  }

  private mayFollow({ options, request }: WaitingWrite): boolean {
    const isRepeat = request && this.members.some(({ write }) => write.request?.id === request.id);
    return options.expectPosition === undefined && !isRepeat;
  }

  /** The records that are in the group so far. They are described only once another write needs to know of them. */
  private before(): readonly Preceding[] {
    for (const { write, drafts = [] } of this.members.slice(this.described)) {
      const last = this.entries.at(-1);
      const commitStart = last ? last.position + last.count : this.head.position + 1;
      let position = commitStart;
      for (const draft of drafts) {
        const entry = entryOf({ ...draft, position, actor: write.actor }, commitStart);
        this.entries.push({ ...entry, data: () => draft.data });
        position += draft.count;
      }
    }
    this.described = this.members.length;
    return this.entries;
  }

  /** The ledger's own events come last in a commit: a new ledger's rules, or a rollback that is not on record yet. */
  private *completed(drafts: Iterable<Draft>, after: Head): Generator<Draft> {
    yield* drafts;
    if (after.position === 0) yield draftOfRules(NEWEST_RULES);
    else if (this.rollback && after === this.head) {
      const { seenPosition, seenHash } = this.rollback;
      yield draftOfAdministration({ type: 'RollbackNoticed', seenPosition, seenHash }, 'ledger');
    }
  }
}
