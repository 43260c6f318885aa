import { LRUCache } from 'lru-cache';
import { addDays, type Day, earlier, END, FIRST_RULES, type LateFacts } from '#events';
import { type DayOutcome, type Definition, Incalculable, type Past, type States, TradingDay } from '#methodology';
import type { Cutoff } from '../known/chronicle';
import { Knowledge } from './knowledge';
import { isSnapshotDay, type SnapshotKey, type Snapshots, STATES_KEPT } from './snapshots';

const NO_STATES: States = new Map();
/** Opened days are kept, since opening one costs more than any level of it. This is a quarter's worth for 15 indices. */
const INDEX_DAYS_KEPT = 1_000;

export function keyOf(knowledge: Knowledge, day: Day): SnapshotKey {
  return { day, revision: knowledge.visibility.revision, rules: knowledge.rulesOn(day) };
}

/** A deferred index may yet come out otherwise, so its states are not shared. */
function recordedOf({ unrecorded }: Knowledge, day: Day, states: States): States {
  return unrecorded.size === 0
    ? states
    : new Map([...states].filter(([index]) => day < (unrecorded.get(index) ?? END)));
}

/** The fold: each day's states from those of the day before, starting at the nearest snapshot that still holds. */
export class Timeline {
  /** The first day that it folds anew for the indices that await their back-calculation, or are deferred. */
  private readonly pendingFrom: Day;
  /** Up to this day its states are those of the official history, and may be shared through snapshots. */
  private readonly settledThrough: Day;
  private readonly unsettled = new LRUCache<Day, States>({ max: STATES_KEPT });
  private readonly worthStoring = new Map<Day, States>();
  private readonly asSeen = new LRUCache<Cutoff, Timeline>({ max: 4 });
  private readonly days = new LRUCache<string, TradingDay>({
    maxSize: INDEX_DAYS_KEPT,
    sizeCalculation: ({ indices }) => Math.min(indices.length + 1, INDEX_DAYS_KEPT / 4),
  });

  /**
   * With `scope` 'recorded' it leaves out each index from the first day that closed without it, and with 'live' those
   * that await their back-calculation. With a `parent` it takes the states of closed days from that, and shares
   * none of its own.
   */
  constructor(
    readonly knowledge: Knowledge,
    private readonly snapshots: Snapshots,
    private readonly scope: 'all' | 'live' | 'recorded',
    private readonly parent?: Timeline,
  ) {
    const { unrecorded, lastClosed = '', visibility } = knowledge;
    const from = [...unrecorded].flatMap(([index, day]) => (this.leavesOut(index) ? [] : day)).reduce(earlier, END);
    const { stored, position, rules } = knowledge;
    this.pendingFrom =
      from === END ? END : stored.chronicle.revisionAt(position + 1, 'back-calculation', from, rules).statesFrom;
    const firstUnsettled = parent ? this.pendingFrom : earlier(this.pendingFrom, visibility.unsettledFrom);
    this.settledThrough = earlier(lastClosed, addDays(firstUnsettled, -1));
  }

  /** A trading day, ready to be asked for its close. */
  day(day: Day): TradingDay {
    return this.opened(day, this.widenedAtClose(day));
  }

  /** A trading day, ready to be asked for its marks. With a cutoff, it sees no more of itself than a live mark did. */
  marksOf(day: Day, cutoff?: Cutoff): TradingDay {
    return this.opened(day, this.knowledge.visibility.widenedTo(day, 'mark'), cutoff);
  }

  /** This history as far as a live mark saw it. */
  seenBy(cutoff: Cutoff): Timeline {
    let timeline = this.asSeen.get(cutoff);
    if (timeline === undefined) {
      const { stored, position, suppositions } = this.knowledge;
      const knowledge = new Knowledge(stored, position, { ...suppositions, seenBy: cutoff });
      this.asSeen.set(cutoff, (timeline = new Timeline(knowledge, this.snapshots, 'all', this)));
    }
    return timeline;
  }

  /** Closes each trading day of a period in turn. */
  *replay(from: Day, through: Day): Generator<[TradingDay, DayOutcome]> {
    const { calendar } = this.knowledge;
    let states: States | undefined;
    for (const day of calendar.days(from, through)) {
      const tradingDay = this.closed(day, states ?? this.statesBefore(day));
      const outcome = tradingDay.close();
      ({ states } = outcome);
      yield [tradingDay, outcome];
    }
  }

  /** Makes late facts part of the supposed restatement. The day that needs them must then be replayed again. */
  useLateFacts(late: LateFacts): void {
    this.knowledge.useLateFacts(late);
    this.days.clear();
  }

  statesBefore(day: Day): States {
    return this.statesAfter(this.knowledge.calendar.previous(day));
  }

  statesAfter(day: Day): States {
    const { knowledge, snapshots, settledThrough, parent } = this;
    const { calendar, firstDay } = knowledge;
    const remembered = (of: Day): States | undefined => {
      if (of < firstDay) return NO_STATES;
      if (of > settledThrough) return this.unsettled.get(of);
      return parent ? parent.statesAfter(of) : snapshots.remembered(keyOf(knowledge, of));
    };
    let start = day;
    let states = remembered(day);
    if (states) return states;
    const stored = parent ? undefined : snapshots.nearest(earlier(day, settledThrough), (of) => keyOf(knowledge, of));
    while (states === undefined) {
      if (start === stored?.day) snapshots.remember(keyOf(knowledge, start), (states = snapshots.load(stored)));
      else states = remembered((start = calendar.previous(start)));
    }
    for (const each of calendar.days(addDays(start, 1), day)) ({ states } = this.closed(each, states).close());
    this.store(knowledge, settledThrough);
    return states;
  }

  /** Hands on the states that a commit has just made official, so that nothing is folded twice. */
  settle(official: Knowledge, to: 'this fold' | 'other processes too'): void {
    const { lastClosed = '', calendar } = official;
    for (const [day, states] of this.unsettled.rentries() as Iterable<[Day, States]>) {
      if (day > lastClosed) continue;
      this.snapshots.remember(keyOf(official, day), recordedOf(official, day, states));
      // The last two days are the ones that the next close, and the next correction, start from.
      if (to !== 'this fold' && calendar.next(day) >= lastClosed) this.worthStoring.set(day, states);
    }
    this.store(official, lastClosed);
  }

  /** Stores the states after the last closed day, so that the next process starts from there. */
  storeLastClose(): void {
    const { knowledge } = this;
    if (this.settledThrough === '') return;
    const day = knowledge.calendar.onOrBefore(this.settledThrough);
    this.worthStoring.set(day, this.statesAfter(day));
    this.store(knowledge, day);
  }

  private definitionsOn(day: Day): readonly Definition[] {
    const { definitions, unrecorded } = this.knowledge;
    if (this.scope === 'all' || unrecorded.size === 0) return definitions;
    return definitions.filter(({ fact: { index } }) => day < (unrecorded.get(index) ?? END) || !this.leavesOut(index));
  }

  private leavesOut(unrecorded: string): boolean {
    return this.scope === 'recorded' || (this.scope === 'live' && this.knowledge.pending.has(unrecorded));
  }

  /** Rules 1 folded every index afresh, from the base date on, for one that awaited its back-calculation. */
  private widenedAtClose(day: Day): Cutoff {
    const { visibility, rules } = this.knowledge;
    return visibility.widenedTo(day, rules === FIRST_RULES && day >= this.pendingFrom ? 'mark' : 'close');
  }

  private opened(day: Day, widenedTo: Cutoff, cutoff?: Cutoff): TradingDay {
    const key = `${day} ${widenedTo} ${cutoff}`;
    let tradingDay = this.days.get(key);
    if (tradingDay === undefined) {
      tradingDay = new TradingDay(
        day,
        this.definitionsOn(day),
        this.statesBefore(day),
        this.pastOf(day, widenedTo, cutoff),
      );
      this.days.set(key, tradingDay);
    }
    return tradingDay;
  }

  private closed(day: Day, before: States): TradingDay {
    const { knowledge, parent } = this;
    const tradingDay = new TradingDay(day, this.definitionsOn(day), before, this.pastOf(day, this.widenedAtClose(day)));
    const { states } = tradingDay.close();
    if (day > this.settledThrough) this.unsettled.set(day, states);
    else if (!parent) this.snapshots.remember(keyOf(knowledge, day), states);
    if (!parent && isSnapshotDay(day, knowledge.calendar.next(day))) this.worthStoring.set(day, states);
    return tradingDay;
  }

  private pastOf(today: Day, widenedTo: Cutoff, cutoffToday?: Cutoff): Past {
    const { knowledge } = this;
    const { visibility, calendar } = knowledge;
    const cutoff = (index: string, day: Day): Cutoff =>
      day === today && cutoffToday !== undefined ? cutoffToday : visibility.cutoff(day, index);
    // Rules 1 looked back on earlier days as widely as on the day itself.
    const looksBackWidely = visibility.view(cutoffToday ?? visibility.cutoff(today)).rules === FIRST_RULES;
    const widening = (day: Day): Cutoff => (looksBackWidely || day === today ? widenedTo : this.widenedAtClose(day));
    return {
      stateAfter: (index, day) => {
        const state = this.statesAfter(day).get(index);
        if (state instanceof Incalculable) throw state;
        return state;
      },
      indexDay: (index, day) => {
        const tradingDay = this.opened(day, widening(day));
        return tradingDay.has(index) ? tradingDay.index(index) : undefined;
      },
      marketOn: (index, day) => knowledge.market(visibility.view(cutoff(index, day), widening(day))),
      correctedForward: (index, day) =>
        knowledge.correctedForward(cutoff(index, calendar.previous(day)), cutoff(index, day)),
    };
  }

  private store(official: Knowledge, through: Day): void {
    const ready = [...this.worthStoring].filter(([day]) => day <= through);
    ready.forEach(([day]) => this.worthStoring.delete(day));
    this.snapshots.store(ready.map(([day, states]) => [keyOf(official, day), recordedOf(official, day, states)]));
  }
}
