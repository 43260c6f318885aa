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
  type ReferenceFact,
  seriesOf,
} from '#events';
import { attempt, compareAnnouncements, EXT_HOURS, filingsOf, standingAnnouncement, usualRollDay } from '#methodology';
import { DayMarks, type Intraday } from '../fold/day-marks';
import type { Fold } from '../fold/fold';
import type { Knowledge } from '../fold/knowledge';
import type { Timeline } from '../fold/timeline';
import { LookupLog, type Shelf } from './lookups';

/** A day's first and last marks between them look up every series that any of its marks reads. */
export function probeMarks({ tradingDay, feed }: Intraday, index: string): void {
  const { opens, lastMark } = tradingDay.hours(index);
  for (const stamp of [opens, lastMark]) attempt(() => tradingDay.index(index).level({ stamp, feed }));
}

/**
 * Tells whether a new fact would change a closed day. It replays those days, notes what their calculation looks up,
 * and sees whether the fact would have been found. What the calculation looks up by a key and not by a day (calendars,
 * rollovers, a dividend's standing announcement), and the Compiler's interventions, are judged by their dates.
 */
export class LateFactCheck {
  readonly lastClosed: Day;
  private readonly lookups = new LookupLog();
  private readonly knowledge: Knowledge;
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

  wouldChange({ type, name, day, stamp }: Observation): boolean {
    if (day > this.lastClosed) return false;
    if (stamp === undefined) return this.wasLookedUp('daily', seriesOf(type, name), day);
    const { calendar } = this.knowledge;
    // EXT §3.5: a futures trade after the session belongs to the next one.
    const session =
      type === 'FutureTraded' && stamp > EXT_HOURS.lastTrade ? calendar.next(day) : calendar.onOrAfter(day);
    return session <= this.lastClosed && this.wasLookedUp('ticks', seriesOf(type, name), day, session);
  }

  /** The closed day that a fact bears on, if there is one. */
  dayChangedBy(fact: ReferenceFact): Day | undefined {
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
        return this.exDatesChangedBy(fact).find((exDate) => this.wasLookedUp('dividend', fact.instrument, exDate));
      case 'RolloverOverridden':
        return ifClosed(earlier(day, usualRollDay(knowledge.market(), fact.month)), fact.index);
      case 'CalendarAmended':
        return ifClosed(day);
      case 'OpeningDelayed':
      case 'PublicationSuspended':
      case 'LevelsMarkedIndicative':
      case 'PublicationResumed':
        return ifClosed(day, fact.index);
      default:
        return filingsOf(fact).some(([topic, subject]) => this.wasLookedUp(topic, subject, day)) ? day : undefined;
    }
  }

  /** Whether the closed days looked for something on a day. `session` is the day whose marks would have read a tick. */
  wasLookedUp(shelf: Shelf, subject: string, day: Day, session = this.knowledge.calendar.onOrAfter(day)): boolean {
    if (day > this.lastClosed) return false;
    if (shelf === 'ticks' && session <= this.lastClosed) this.replayMarks(session);
    const isFound = (): boolean => this.lookups.covers(shelf, subject, day);
    const from = later(day, this.knowledge.firstDay);
    if (isFound() || from >= this.replayedFrom) return isFound();
    const replay = this.watched().replay(from, earlier(this.lastClosed, addDays(this.replayedFrom, -1)));
    // A fact that matters nearly always does so on its own day, so a refusal need not wait for all the days since.
    while (!replay.next().done) if (isFound()) return true;
    this.replayedFrom = from;
    return false;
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

  private replayMarks(day: Day): void {
    if (this.marked.has(day)) return;
    this.marked.add(day);
    const timeline = this.watched();
    const marks = new DayMarks(this.fold, this.position, day, timeline);
    for (const index of timeline.marksOf(day).indices) probeMarks(marks.calculated(index), index);
  }

  private watched(): Timeline {
    return (this.timeline ??= this.fold.supposing(this.position, { watch: () => this.lookups.note }));
  }
}
