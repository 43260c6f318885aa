import { LRUCache } from 'lru-cache';
import { addDays, type Day, earlier, type Fact } from '#events';
import {
  type DayOutcome,
  type Definition,
  type IndexDay,
  type IndexState,
  type Market,
  type Past,
  Incalculable,
  type States,
  TradingDay,
} from '#methodology';
import type { Knowledge } from './knowledge';
import { isSnapshotDay, type Snapshots, STATES_KEPT } from './snapshots';

const NO_STATES: States = new Map();
/** Opened days are kept, since opening one costs more than any level of it. This is a quarter's worth for 15 indices. */
const INDEX_DAYS_KEPT = 1_000;

/** The fold: each day's states from those of the day before, starting at the nearest snapshot that still holds. */
export class Timeline implements Past {
  readonly definitions: readonly Definition[];
  /** Up to this day its states are those of the official history, and may be shared through snapshots. */
  private readonly settledThrough: Day;
  private readonly unsettled = new LRUCache<Day, States>({ max: STATES_KEPT });
  private readonly worthStoring = new Map<Day, States>();
  private readonly days = new LRUCache<string, TradingDay>({
    maxSize: INDEX_DAYS_KEPT,
    sizeCalculation: ({ indices }) => Math.min(indices.length + 1, INDEX_DAYS_KEPT / 4),
  });

  /** With `scope` 'recorded' it leaves out the indices that await their back-calculation. */
  constructor(
    readonly knowledge: Knowledge,
    private readonly snapshots: Snapshots,
    scope: 'all' | 'recorded',
  ) {
    const { definitions, pending, lastClosed = '', suppositions, sources } = knowledge;
    this.definitions = definitions.filter(({ fact }) => scope === 'all' || !pending.has(fact.index));
    const restating = (suppositions.proposed ?? []).filter(({ treatment }) => treatment === 'restate');
    const firstUnsettled = [
      sources.book.firstDayAffected(restating),
      ...this.definitions.filter(({ fact }) => pending.has(fact.index)).map(({ fact }) => fact.baseDate),
    ];
    this.settledThrough = earlier(lastClosed, addDays(firstUnsettled.reduce(earlier), -1));
  }

  /** A trading day, ready to be asked. With a horizon, as a live mark at that position saw it. */
  day(day: Day, horizon?: number): TradingDay {
    const key = `${day} ${horizon}`;
    let tradingDay = this.days.get(key);
    if (tradingDay === undefined) {
      const before = this.statesAfter(this.knowledge.calendar.previous(day));
      this.days.set(
        key,
        (tradingDay = new TradingDay(
          day,
          this.definitions,
          before,
          horizon === undefined ? this : this.seenFrom(day, horizon),
        )),
      );
    }
    return tradingDay;
  }

  /** Closes each trading day of a period in turn. */
  *replay(from: Day, through: Day): Generator<[TradingDay, DayOutcome]> {
    const { calendar } = this.knowledge;
    let states: States | undefined;
    for (const day of calendar.days(from, through)) {
      const tradingDay = new TradingDay(
        day,
        this.definitions,
        states ?? this.statesAfter(calendar.previous(day)),
        this,
      );
      const outcome = tradingDay.close();
      this.keep(day, (states = outcome.states));
      yield [tradingDay, outcome];
    }
  }

  statesAfter(day: Day): States {
    const { calendar, revision, firstDay } = this.knowledge;
    const remembered = (of: Day): States | undefined =>
      of <= this.settledThrough ? this.snapshots.remembered({ day: of, revision }) : this.unsettled.get(of);
    let start = day;
    let states = day < firstDay ? NO_STATES : remembered(day);
    if (states) return states;
    const stored = this.snapshots.nearest({ day: earlier(day, this.settledThrough), revision });
    while (states === undefined) {
      if (start === stored?.day)
        this.snapshots.remember({ day: start, revision }, (states = this.snapshots.load(stored)));
      else states = (start = calendar.previous(start)) < firstDay ? NO_STATES : remembered(start);
    }
    for (const each of calendar.days(addDays(start, 1), day)) {
      this.keep(each, (states = new TradingDay(each, this.definitions, states, this).close().states));
    }
    this.storeThrough(this.settledThrough, revision);
    return states;
  }

  /** Hands on the states that a commit has just made official, so that nothing is folded twice. */
  settle({ revision, lastClosed = '', calendar }: Knowledge): void {
    for (const [day, states] of this.unsettled.rentries() as Iterable<[Day, States]>) {
      if (day > lastClosed) continue;
      this.snapshots.remember({ day, revision }, states);
      // The last two days are the ones that the next close, and the next correction, start from.
      if (calendar.next(day) >= lastClosed) this.worthStoring.set(day, states);
    }
    this.storeThrough(lastClosed, revision);
  }

  stateAfter(index: string, day: Day): IndexState | undefined {
    const state = this.statesAfter(day).get(index);
    if (state instanceof Incalculable) throw state;
    return state;
  }

  indexDay(index: string, day: Day): IndexDay | undefined {
    const tradingDay = this.day(day);
    return tradingDay.has(index) ? tradingDay.index(index) : undefined;
  }

  marketOn(index: string, day: Day): Market {
    return this.knowledge.marketAt(this.knowledge.horizon(index, day));
  }

  correctedForward(index: string, day: Day, horizon = this.knowledge.horizon(index, day)): Fact[] {
    const { knowledge } = this;
    return knowledge.correctedForward(knowledge.horizon(index, knowledge.calendar.previous(day)), horizon);
  }

  private seenFrom(today: Day, horizon: number): Past {
    return {
      stateAfter: (index, day) => this.stateAfter(index, day),
      indexDay: (index, day) => this.indexDay(index, day),
      marketOn: (index, day) => (day === today ? this.knowledge.marketAt(horizon) : this.marketOn(index, day)),
      correctedForward: (index, day) => this.correctedForward(index, day, horizon),
    };
  }

  private keep(day: Day, states: States): void {
    const { revision, calendar } = this.knowledge;
    if (day <= this.settledThrough) this.snapshots.remember({ day, revision }, states);
    else this.unsettled.set(day, states);
    if (isSnapshotDay(day, calendar.next(day))) this.worthStoring.set(day, states);
  }

  private storeThrough(through: Day, revision: number): void {
    const ready = [...this.worthStoring].filter(([day]) => day <= through);
    ready.forEach(([day]) => this.worthStoring.delete(day));
    this.snapshots.store(revision, new Map(ready));
  }
}
