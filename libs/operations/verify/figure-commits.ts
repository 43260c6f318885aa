import {
  type DayRecorded,
  type Draft,
  draftOfDetermination,
  epochOf,
  FIRST_RULES,
  formatMoment,
  type IndexDeferred,
  TEXT,
  type Moment,
  momentOfEpoch,
  present,
} from '#events';
import { VerificationFailure } from '#ledger';
import { describeDoubt, MARK_INTERVAL } from '#methodology';
import { type Knowledge, type LeftOut, suspectCloses, type Timeline, withDependants } from '#projections';
import { endOfDay } from '../close/close-days';
import { type DayToRecord, openDays, pastDays } from '../close/day-records';
import { planMark } from '../live/mark';
import type { Commit } from './commit';
import { expectDrafts } from './comparison';

/** The publisher gives a mark up after 15 s. The rest allows for the wait for the store. */
const LATEST_MARK_MILLISECONDS = 60_000;

const recordedText = (commit: Commit): string => formatMoment(momentOfEpoch(commit.recordedAt));

function* draftsOfDays(commit: Commit, { controls }: Knowledge, days: Iterable<DayToRecord>): Generator<Draft> {
  for (const day of days) {
    const failure = day.indices.map((index) => day.outcome.failures.get(index)).find(Boolean);
    if (failure) throw failure;
    const [suspect] = suspectCloses(day, controls);
    if (suspect) {
      const what = `${suspect.day} was closed against the controls of position ${controls?.position}.`;
      throw new VerificationFailure(
        commit.start,
        what,
        'an accepted or corrected price',
        describeDoubt(suspect),
        'determination',
      );
    }
    yield* day.drafts();
  }
}

/** Whom to defer and when to catch up are an operator's choices, so they are read from the commit. All else follows. */
function daysOf(commit: Commit, timeline: Timeline): Iterable<DayToRecord> {
  const { knowledge } = timeline;
  const { unrecorded, deferred, pending, rules } = knowledge;
  const last = present(commit.entries.at(-1));
  const behind = [...unrecorded.keys()];
  if (last.type === 'DayBackCalculated') {
    const { indices = [] } = commit.event<DayRecorded>(last);
    const others = rules === FIRST_RULES ? [] : behind.filter((index) => !indices.includes(index));
    const leftOut = withDependants(knowledge, new Map(others.map((index) => [index, { reason: '' }])));
    return pastDays(
      timeline,
      behind.filter((index) => !leftOut.has(index)),
    );
  }
  const named = commit.entries
    .filter(({ type }) => type === 'IndexDeferred' && rules > FIRST_RULES)
    .map((entry) => commit.event<IndexDeferred>(entry))
    .filter(({ reason, waitsFor }) => waitsFor === undefined && TEXT.accepts(reason))
    .map(({ index, reason }): [string, LeftOut] => [index, { reason }]);
  const leftOut = withDependants(knowledge, new Map([...deferred, ...named]));
  const isOverdue = [...pending].some((index) => !leftOut.has(index));
  return isOverdue ? pastDays(timeline, behind) : openDays(timeline, last.lastDay, leftOut);
}

/** Closes the days of a stored commit again, or calculates them back. It gives the history that this made official. */
export function checkClose(commit: Commit): Timeline {
  const timeline = commit.fold.timeline(commit.start - 1);
  const { knowledge } = timeline;
  const last = present(commit.entries.at(-1));
  const end = endOfDay(knowledge, last.lastDay);
  if (last.type === 'DayClosed' && commit.recordedAt <= epochOf(end)) {
    const what = `${last.lastDay} was closed before it was over.`;
    throw new VerificationFailure(
      last.position,
      what,
      `recorded after ${formatMoment(end)}`,
      recordedText(commit),
      'close-time',
    );
  }
  expectDrafts(commit, draftsOfDays(commit, knowledge, daysOf(commit, timeline)), 'determination');
  return timeline;
}

function checkMarkTime(commit: Commit, moment: Moment): 'timed' | 'untimed' {
  const delay = commit.recordedAt - epochOf(moment);
  const isOnMark = moment.stamp % MARK_INTERVAL === 0 && delay >= 0;
  if (isOnMark && delay < LATEST_MARK_MILLISECONDS) return 'timed';
  // A host whose clock is behind the last commit records one millisecond after it, which says nothing of the time.
  if (isOnMark && commit.recordedAt === Date.parse(commit.head.recordedAt ?? '') + 1) return 'untimed';
  const what = `the live mark of ${formatMoment(moment)} was not recorded as it fell due.`;
  throw new VerificationFailure(
    commit.start,
    what,
    'a 15 s mark, recorded within a minute',
    `recorded at ${recordedText(commit)}`,
    'mark-time',
  );
}

/** Publishes a stored live mark again. It says whether the time of recording could vouch for it. */
export function checkMark(commit: Commit): 'timed' | 'untimed' {
  const { lastDay: day, lastStamp } = present(commit.entries[0]);
  const moment = { day, stamp: lastStamp ?? 0 };
  const { event } = planMark(commit.fold, commit.start - 1, moment);
  expectDrafts(commit, event ? [draftOfDetermination(event, commit.rules)] : [], 'determination');
  return checkMarkTime(commit, moment);
}
