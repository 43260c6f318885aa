import { type Day, earlier, END, FIRST_RULES, isObservation, type Observation, observationOf, seriesOf } from '#events';
import { attempt, kindOf } from '#methodology';
import type { Entry } from '../catalog/catalog';
import { DayMarks, type Intraday } from '../fold/day-marks';
import type { Fold } from '../fold/fold';
import type { Knowledge } from '../fold/knowledge';
import { settingOf } from '../fold/setting';
import { encodeStates } from '../fold/snapshots';
import type { Timeline } from '../fold/timeline';
import { probeMarks } from './late-fact-check';
import { LookupLog } from './lookups';

/** What the restatements between two versions of history changed. */
export interface RestatedFacts {
  /** No mark before this day can differ. */
  readonly from: Day;
  /** Every version of the prices, levels and rates concerned. Absent if anything else changed. */
  readonly observations?: readonly Observation[];
}

/** Under rules 1 any restatement also moves the marks that an earlier one reached, or that a late dividend bears on. */
function firstDayWidened({ stored: { chronicle, references }, position, facts, visibility }: Knowledge): Day {
  const lateExDates = facts
    .every('dividend')
    .flatMap(({ fact, position: imported }) =>
      references.exDatesOf(fact.dividend, position).filter((exDate) => visibility.cutoff(exDate) < imported),
    );
  const restated = chronicle.revisions.filter((revision) => revision.position <= position).map(({ from }) => from);
  return [...lateExDates, ...restated].reduce(earlier, END);
}

/** Nothing if there was no restatement. */
export function restatedBetween(before: Knowledge, after: Knowledge): RestatedFacts | undefined {
  const { chronicle, corrected, catalog } = before.stored;
  const supposed = after.suppositions.correction?.treatment === 'restate' ? after.suppositions.correction : undefined;
  const revisions = chronicle.revisions.filter(
    ({ cause, position }) => cause === 'restatement' && position > before.position && position <= after.position,
  );
  if (revisions.length === 0 && supposed === undefined) return undefined;
  const from = revisions.map((revision) => revision.from).reduce(earlier, after.restatesFrom);
  if (before.rules === FIRST_RULES) return { from: earlier(from, firstDayWidened(after)) };
  const usesLateFacts =
    supposed?.facts.hasLateFacts || catalog.entriesOfType('LateFactsUsed', after.position, before.position).length > 0;
  const facts = [...corrected.between(before.position, after.position), ...(supposed?.facts.changes ?? [])]
    .filter(({ treatment }) => treatment === 'restate')
    .flatMap((change) => [change, ...corrected.changesOf(change.origin, after.position)])
    .flatMap(({ was, fact }) => [was ?? [], fact ?? []].flat());
  const isPlain = !usesLateFacts && before.rules === after.rules && facts.every(isObservation);
  return { from, observations: isPlain ? facts.map(observationOf) : undefined };
}

/** Of live marks that start from the same facts, the first and the last between them look up all that any does. */
function probesOf(fold: Fold, day: Day, live: readonly Entry[]): Entry[] {
  const settings = live.map(({ position }) => settingOf(fold, position - 1, day));
  return live.filter((_, place) => settings[place] !== settings[place - 1] || settings[place] !== settings[place + 1]);
}

/** The indices whose marks of a day can differ: those that start from another state, or that read a restated fact. */
export function indicesReached(
  fold: Fold,
  before: Timeline,
  after: Timeline,
  { observations }: RestatedFacts,
  day: Day,
  live: readonly Entry[],
  indices: readonly string[],
): readonly string[] {
  if (observations === undefined) return indices;
  const lookups = new LookupLog();
  const watched = fold.supposing(before.knowledge.position, { watch: () => lookups.note });
  const [was, is] = [watched, after].map(
    (timeline) => new DayMarks(fold, timeline.knowledge.position, day, timeline),
  ) as [DayMarks, DayMarks];
  const reached = new Set<string>();
  const probe = (old: Intraday, now: Intraday, index: string): void => {
    if (!old.tradingDay.has(index)) return;
    probeMarks(old, index);
    // The controls compare a price with more than its level reads.
    const last = { stamp: old.tradingDay.hours(index).lastMark, feed: old.feed };
    attempt(() => old.tradingDay.index(index).doubts(last));
    const [first, second] = [old, now].map(({ timeline }) =>
      encodeStates(new Map([...timeline.statesBefore(day)].filter(([name]) => name === index))),
    );
    if (first !== second) reached.add(index);
  };
  for (const index of indices) probe(was.calculated(index), is.calculated(index), index);
  for (const entry of probesOf(fold, day, live)) {
    const [old, now] = [was.recalculated(entry), is.recalculated(entry)];
    for (const index of indices) probe(old, now, index);
  }
  const isRead = ({ type, name, day: on, stamp }: Observation): boolean =>
    lookups.covers(stamp === undefined ? 'daily' : 'ticks', seriesOf(type, name), on);
  if (observations.some(isRead)) return indices;
  for (const { fact } of before.knowledge.definitions)
    if (
      kindOf(fact)
        .dependencies(fact)
        .some(({ index }) => reached.has(index))
    )
      reached.add(fact.index);
  return indices.filter((index) => reached.has(index));
}
