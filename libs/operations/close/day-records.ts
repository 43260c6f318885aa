import { type Day, type DayRecorded, type Draft, draftOfDetermination, earlier, END } from '#events';
import type { DayOutcome, TradingDay } from '#methodology';
import type { DayRecord, Knowledge, Timeline } from '#projections';

/** A day's determinations, ending in the event that holds its levels. Each names the rules that made it. */
export function draftsOfDay(
  knowledge: Knowledge,
  event: Pick<DayRecorded, 'type' | 'day' | 'causes' | 'indices'>,
  { levels, decided }: DayRecord,
): Draft[] {
  const { day, indices } = event;
  return [
    ...decided.map((each) => draftOfDetermination(each, knowledge.rulesOn(day, each.index))),
    draftOfDetermination({ ...event, levels, decided: decided.length }, knowledge.rulesOn(day, indices?.[0])),
  ];
}

/** One day that a close records. */
export interface DayToRecord {
  readonly tradingDay: TradingDay;
  readonly outcome: DayOutcome;
  /** The indices that it is recorded for. */
  readonly indices: readonly string[];
  drafts(): Draft[];
}

export function* openDays(timeline: Timeline, through: Day): Generator<DayToRecord> {
  const { firstOpenDay } = timeline.knowledge;
  for (const [tradingDay, outcome] of firstOpenDay ? timeline.replay(firstOpenDay, through) : []) {
    yield {
      tradingDay,
      outcome,
      indices: tradingDay.indices,
      drafts: () => draftsOfDay(timeline.knowledge, { type: 'DayClosed', day: outcome.day, causes: [] }, outcome),
    };
  }
}

/** The closed days of the indices that await their back-calculation. */
export function* pastDays(timeline: Timeline): Generator<DayToRecord> {
  const { pending, lastClosed = '', definitions } = timeline.knowledge;
  const late = definitions.filter(({ fact }) => pending.has(fact.index));
  const indices = [...pending];
  const isLate = ({ index }: { readonly index: string }): boolean => pending.has(index);
  for (const [tradingDay, outcome] of timeline.replay(
    late.map(({ fact }) => fact.baseDate).reduce(earlier, END),
    lastClosed,
  )) {
    const record = { levels: outcome.levels.filter(isLate), decided: outcome.decided.filter(isLate) };
    yield {
      tradingDay,
      outcome,
      indices,
      drafts: () =>
        draftsOfDay(
          timeline.knowledge,
          { type: 'DayBackCalculated', day: outcome.day, causes: late.map(({ id }) => id), indices },
          record,
        ),
    };
  }
}
