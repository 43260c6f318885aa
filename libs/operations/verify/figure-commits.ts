import { type Draft, draftOfDetermination, epochOf, formatMoment, type Moment, momentOfEpoch, present } from '#events';
import { VerificationFailure } from '#ledger';
import { MARK_INTERVAL } from '#methodology';
import type { Timeline } from '#projections';
import { endOfDay } from '../close/close-days';
import { type DayToRecord, openDays, pastDays } from '../close/day-records';
import { planMark } from '../live/mark';
import type { Commit } from './commit';
import { expectDrafts } from './comparison';

/** The publisher gives a mark up after 15 s. The rest allows for the wait for the store. */
const LATEST_MARK_MILLISECONDS = 60_000;

const recordedText = (commit: Commit): string => formatMoment(momentOfEpoch(commit.recordedAt));

function* draftsOfDays(days: Iterable<DayToRecord>): Generator<Draft> {
  for (const { outcome, indices, drafts } of days) {
    const failure = indices.map((index) => outcome.failures.get(index)).find(Boolean);
    if (failure) throw failure;
    yield* drafts();
  }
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
  const days = knowledge.pending.size > 0 ? pastDays(timeline) : openDays(timeline, last.lastDay);
  expectDrafts(commit, draftsOfDays(days), 'determination');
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
