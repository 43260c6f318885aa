import { type Day, type DayRecorded, type Draft, draftOfDetermination, earlier, END } from '#events';
import type { DayOutcome, TradingDay } from '#methodology';
import type { DayRecord, Timeline } from '#projections';

/** A day's determinations, ending in the event that seals them. */
export function sealDay(
  type: DayRecorded['type'],
  day: Day,
  { levels, decided }: DayRecord,
  causes: readonly string[] = [],
  indices?: readonly string[],
): Draft[] {
  return [...decided, { type, day, levels, decided: decided.length, causes, indices }].map(draftOfDetermination);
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
      drafts: () => sealDay('DayClosed', outcome.day, outcome),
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
        sealDay(
          'DayBackCalculated',
          outcome.day,
          record,
          late.map(({ id }) => id),
          indices,
        ),
    };
  }
}
