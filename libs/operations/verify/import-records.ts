import {
  businessTimeOf,
  DATE,
  type Day,
  dayOfTime,
  type Draft,
  draftOfAdministration,
  type Fact,
  type FactsLeftOut,
  type ImportRefused,
  isObject,
  isObservation,
  LEFT_OUT_REASONS,
  type LeftOutReason,
  type LeftOutRow,
  observationOf,
  type ReferenceFact,
  Refusal,
  streamOf,
} from '#events';
import type { FactValidator } from '#events/validation';
import { once, shareRatio } from '#methodology';
import { type Entry, LateFactCheck, Versions } from '#projections';
import { judge } from '../import/conflicts';
import { STREAMS_RECORDED } from '../import/left-out';
import { isRepeatable } from '../doubts/twins';
import type { Commit } from './commit';
import { filesOf } from './provenance';

// An import's records of what it did not store. Each function gives the draft that such a record must equal.

function demand(holds: boolean, otherwise: string): void {
  if (!holds) throw new Refusal('invalid-input', otherwise);
}

const isProblem = (problem: unknown): boolean => isObject(problem) && typeof problem['message'] === 'string';

function checkPeriod(from: Day | undefined, to: Day | undefined): void {
  const isPeriod = from === undefined ? to === undefined : DATE.accepts(from) && DATE.accepts(to) && from <= (to ?? '');
  demand(isPeriod, 'Its business dates are not a period.');
}

export function refusalDraft(commit: Commit, entry: Entry): Draft {
  const { type, files, problems, from, to } = commit.event<ImportRefused>(entry);
  demand(problems.length > 0 && problems.every(isProblem), 'The refusal gives no reason.');
  checkPeriod(from, to);
  return draftOfAdministration({ type, files: filesOf(entry.position, files, 0), problems, from, to }, 'imports');
}

/** Tells whether a fact had the fault for which it is said to have been left out. `added` came in the same commit. */
function faultsAt(
  { fold, head }: Commit,
  added: readonly ReferenceFact[],
): (why: LeftOutReason, fact: Fact) => boolean {
  const versions = new Versions(fold, head.position);
  const lateFacts = once(() => new LateFactCheck(fold, head.position));
  return (why, fact) => {
    if (why === 'late')
      return isObservation(fact)
        ? lateFacts().wouldChange(observationOf(fact))
        : lateFacts().dayChangedBy(fact) !== undefined;
    if (why === 'conflicting')
      return (
        typeof judge(versions, fact, 'at' in fact && isObservation(fact) ? [] : versions.withKeyOf(fact)) !== 'string'
      );
    if (why !== 'adjusted' || fact.type !== 'PriceClosed') return false;
    const stored = fold.knowledge(head.position).facts.all('action', fact.instrument);
    return [...stored.map((known) => known.fact), ...added.filter(isRepeatable)].some(
      (action) => action.instrument === fact.instrument && action.exDate > fact.date && shareRatio(action),
    );
  };
}

export function leftOutDraft(
  commit: Commit,
  entry: Entry,
  validator: FactValidator,
  added: readonly ReferenceFact[],
): Draft {
  const { type, id, files, counts, from, to, streams, rows } = commit.event<FactsLeftOut>(entry);
  const isFirst = commit.fold.catalog.positionOfId(id, entry.position - 1) === undefined;
  demand(/^left-out-[0-9a-f]{32}$/.test(id) && isFirst, `${id} was on record already, or is no such id.`);
  checkPeriod(from, to);
  const isCounted = (why: LeftOutReason): boolean =>
    Number.isInteger(counts[why]) && counts[why] >= rows.filter((row) => row.why === why).length;
  demand(
    LEFT_OUT_REASONS.every(isCounted) &&
      Object.keys(counts).length === LEFT_OUT_REASONS.length &&
      LEFT_OUT_REASONS.some((why) => counts[why] > 0),
    'Its counts do not cover its rows.',
  );
  demand(Array.isArray(streams) && streams.every((stream) => typeof stream === 'string'), 'It names no streams.');
  const hasFault = faultsAt(commit, added);
  const isTrue = (row: LeftOutRow): boolean => {
    const { why, time, fact } = row;
    const day = time === undefined ? undefined : dayOfTime(time);
    if (!isProblem(row) || (day !== undefined && !(day >= (from ?? '~') && day <= (to ?? '')))) return false;
    if (fact === undefined) return why === 'invalid';
    return (
      validator.problems(fact).length === 0 &&
      businessTimeOf(fact) === (time ?? '') &&
      (streams.length === STREAMS_RECORDED || streams.includes(streamOf(fact))) &&
      hasFault(why, fact)
    );
  };
  const untrue = rows.find((row) => !isTrue(row));
  demand(untrue === undefined, `Line ${untrue?.line} was not left out as ${untrue?.why}, or not for that date.`);
  const event = { type, id, files: filesOf(entry.position, files, 1), counts, from, to, streams, rows };
  return draftOfAdministration(event, 'imports');
}
