import {
  addDays,
  businessDayOf,
  type Day,
  differingFields,
  earlier,
  END,
  type FactOf,
  later,
  type Observation,
  type Problem,
  type ReferenceFact,
  seriesOf,
} from '#events';
import { attempt, compareAnnouncements, EXT_HOURS, filingsOf, standingAnnouncement, usualRollDay } from '#methodology';
import { type Fold, type Knowledge, Questions, type Shelf, type Timeline } from '#projections';

/**
 * Tells whether a new fact would change a closed day. It replays those days, notes what their calculation asks,
 * and sees whether the fact would have been an answer. So it follows the rules exactly, without a second copy of them.
 */
export class ClosedDays {
  private readonly questions = new Questions();
  private readonly knowledge: Knowledge;
  private readonly lastClosed: Day;
  private readonly marked = new Set<Day>();
  private timeline: Timeline | undefined;
  private replayedFrom: Day = END;

  constructor(
    private readonly fold: Fold,
    private readonly position: number,
  ) {
    this.knowledge = fold.knowledge(position);
    this.lastClosed = this.knowledge.lastClosed ?? '';
  }

  observationProblem({ type, name, day, stamp }: Observation): Problem | undefined {
    if (day > this.lastClosed) return undefined;
    if (stamp !== undefined) {
      const { calendar } = this.knowledge;
      // EXT §3.5: a futures trade after the session belongs to the next one.
      const session =
        type === 'FutureTraded' && stamp > EXT_HOURS.lastTrade ? calendar.next(day) : calendar.onOrAfter(day);
      if (session > this.lastClosed) return undefined;
      this.replayMarks(session);
    }
    const isTick = stamp !== undefined;
    return this.wasAsked(isTick ? 'ticks' : 'daily', seriesOf(type, name), day)
      ? this.problem(type, isTick ? 'at' : 'date', day)
      : undefined;
  }

  factProblem(fact: ReferenceFact): Problem | undefined {
    const day = this.dayChangedBy(fact);
    const field = ['exDate', 'afterCloseOf', 'from', 'rollOn', 'month', 'date', 'at'].find((name) => name in fact);
    return day === undefined ? undefined : this.problem(fact.type, field, day);
  }

  private dayChangedBy(fact: ReferenceFact): Day | undefined {
    const { knowledge } = this;
    const ifClosed = (day: Day, index?: string): Day | undefined => {
      const start =
        index === undefined
          ? knowledge.firstDay
          : knowledge.pending.has(index)
            ? END
            : (knowledge.definition(index)?.fact.baseDate ?? END);
      return later(day, start) <= this.lastClosed ? day : undefined;
    };
    const day = businessDayOf(fact);
    switch (fact.type) {
      case 'InstrumentListed':
      case 'IndexDefined':
        return undefined;
      case 'DividendAnnounced':
        return this.exDatesChangedBy(fact).find((exDate) => this.wasAsked('dividend', fact.instrument, exDate));
      case 'RolloverOverridden':
        return ifClosed(earlier(day, usualRollDay(knowledge.marketAt(knowledge.openHorizon), fact.month)), fact.index);
      case 'CalendarAmended':
        return ifClosed(day);
      case 'OpeningDelayed':
      case 'PublicationSuspended':
      case 'LevelsMarkedIndicative':
      case 'PublicationResumed':
        return ifClosed(day, fact.index);
      default:
        return filingsOf(fact).some(([topic, subject]) => this.wasAsked(topic, subject, day)) ? day : undefined;
    }
  }

  /** Only a confirmed dividend bears on its ex-date. What EXT expects of the future changes from the first open day. */
  private exDatesChangedBy(fact: FactOf<'DividendAnnounced'>): Day[] {
    const standing = standingAnnouncement(this.knowledge.facts, fact)?.fact;
    if (
      standing &&
      (compareAnnouncements(fact, standing) < 0 ||
        differingFields(fact, standing).every((field) => field === 'announcedOn'))
    )
      return [];
    return [fact, standing].flatMap((version) => (version?.status === 'confirmed' ? version.exDate : []));
  }

  private wasAsked(shelf: Shelf, subject: string, day: Day): boolean {
    if (day > this.lastClosed) return false;
    const from = later(day, this.knowledge.firstDay);
    if (from < this.replayedFrom) {
      const replay = this.questioned().replay(from, earlier(this.lastClosed, addDays(this.replayedFrom, -1)));
      while (!replay.next().done);
      this.replayedFrom = from;
    }
    return this.questions.covers(shelf, subject, day);
  }

  /** A day's first and last marks between them ask about every series that any of its marks reads. */
  private replayMarks(day: Day): void {
    if (this.marked.has(day)) return;
    this.marked.add(day);
    const timeline = this.questioned();
    const tradingDay = timeline.day(day);
    for (const index of tradingDay.indices) {
      const feed = timeline.knowledge.feedAt(timeline.knowledge.horizon(index, day), day, false);
      const { opens, lastMark } = tradingDay.hours(index);
      for (const stamp of [opens, lastMark]) attempt(() => tradingDay.index(index).level({ stamp, feed }));
    }
  }

  private questioned(): Timeline {
    return (this.timeline ??= this.fold.supposing(this.position, { questions: this.questions }));
  }

  private problem(type: string, field: string | undefined, day: Day): Problem {
    return {
      field,
      message: `This ${type}, which bears on ${day}, would change a day that is closed (the last is ${this.lastClosed}).`,
      remedy: 'Give it to `correct`, with a reason and --restate or --forward.',
    };
  }
}
