import {
  type Day,
  type DayRecorded,
  type Draft,
  draftOfDetermination,
  type IndexDeferred,
  kebabCase,
  present,
} from '#events';
import {
  type ClosingDay,
  type DayRecord,
  type Knowledge,
  type LeftOut,
  type Timeline,
  unrecordedDays,
} from '#projections';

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

/** One day that a close records, for some of its indices. */
export interface DayToRecord extends ClosingDay {
  readonly record: DayRecord;
  drafts(): Draft[];
}

function recordOf({ outcome, indices }: ClosingDay): DayRecord {
  const recorded = new Set(indices);
  const isRecorded = ({ index }: { readonly index: string }): boolean => recorded.has(index);
  return { levels: outcome.levels.filter(isRecorded), decided: outcome.decided.filter(isRecorded) };
}

/** The first day that leaves an index out says so, unless an earlier close has. */
export function* openDays(
  timeline: Timeline,
  through: Day,
  leftOut: ReadonlyMap<string, LeftOut>,
): Generator<DayToRecord> {
  const { knowledge } = timeline;
  const { firstOpenDay, deferred, pending } = knowledge;
  const told = new Set(deferred.keys());
  for (const [tradingDay, outcome] of firstOpenDay ? timeline.replay(firstOpenDay, through) : []) {
    const { day } = outcome;
    const deferrals = [...leftOut]
      .filter(([index]) => !told.has(index) && (tradingDay.has(index) || pending.has(index)))
      .map(([index, { reason, waitsFor }]): IndexDeferred => ({
        type: 'IndexDeferred',
        index,
        day,
        reason,
        waitsFor,
        causes: [],
      }));
    deferrals.forEach(({ index }) => told.add(index));
    const closing = { tradingDay, outcome, indices: tradingDay.indices.filter((index) => !leftOut.has(index)) };
    const record = leftOut.size === 0 ? outcome : recordOf(closing);
    yield {
      ...closing,
      record,
      drafts: () => [
        ...deferrals.map((each) => draftOfDetermination(each, knowledge.rules)),
        ...draftsOfDay(knowledge, { type: 'DayClosed', day, causes: [] }, record),
      ],
    };
  }
}

/** The closed days of indices that were defined late or deferred. */
export function* pastDays(timeline: Timeline, catchingUp: readonly string[]): Generator<DayToRecord> {
  const { knowledge } = timeline;
  const causeOf = (index: string): string => {
    const deferral = knowledge.pending.has(index) ? undefined : knowledge.deferred.get(index);
    return deferral ? `${kebabCase(deferral.type)}-${deferral.position}` : present(knowledge.definition(index)).id;
  };
  for (const closing of unrecordedDays(timeline, catchingUp)) {
    const { outcome, indices } = closing;
    const record = recordOf(closing);
    const event = { type: 'DayBackCalculated', day: outcome.day, causes: indices.map(causeOf), indices } as const;
    yield { ...closing, record, drafts: () => draftsOfDay(knowledge, event, record) };
  }
}
