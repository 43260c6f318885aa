import { type Draft, draftOfDetermination, type FactCorrected, isObject, present, Refusal } from '#events';
import { eventOf, sqliteCode, VerificationFailure } from '#ledger';
import { changeAt, type Entry, type Fold, type Timeline } from '#projections';
import { type DayToRecord, openDays, pastDays } from '../close/sealing';
import { restate } from '../correct/restatement';
import { planMark } from '../live/mark';

/** The first place at which two JSON values differ. */
export function firstDifference(
  expected: unknown,
  found: unknown,
  path = '',
): [path: string, expected: string, found: string] | undefined {
  const isNested = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
  if (!isNested(expected) || !isNested(found))
    return expected === found
      ? undefined
      : [path, JSON.stringify(expected) ?? 'nothing', JSON.stringify(found) ?? 'nothing'];
  for (const key of new Set([...Object.keys(expected), ...Object.keys(found)])) {
    const item = expected[key];
    const name = isObject(item) ? (item['index'] ?? item['instrument'] ?? key) : key;
    const difference = firstDifference(
      item,
      found[key],
      Array.isArray(expected) ? `${path}[${String(name)}]` : path ? `${path}.${key}` : key,
    );
    if (difference) return difference;
  }
  return undefined;
}

function* draftsOfDays(days: Iterable<DayToRecord>): Generator<Draft> {
  for (const { outcome, indices, drafts } of days) {
    const failure = indices.map((index) => outcome.failures.get(index)).find(Boolean);
    if (failure) throw failure;
    yield* drafts();
  }
}

/** What the engine would append after the events before this commit, by the code that the use cases run. */
function redo(fold: Fold, start: number, entries: readonly Entry[]): { drafts: Iterable<Draft>; timeline?: Timeline } {
  const before = start - 1;
  const [first, last] = [present(entries[0]), present(entries.at(-1))];
  if (first.role === 'correction') {
    const [made, ...changes] = entries
      .filter(({ role }) => role === 'correction')
      .map(({ position }) => changeAt(eventOf<FactCorrected>(fold.catalog.record(position)), position));
    const timeline = fold.supposing(before, { proposed: changes });
    return {
      drafts: restate(timeline, present(made).id).drafts,
      timeline: made?.treatment === 'restate' ? timeline : undefined,
    };
  }
  if (first.role === 'mark') {
    const { event } = planMark(fold, before, { day: first.lastDay, stamp: first.lastStamp ?? 0 });
    return { drafts: event ? [draftOfDetermination(event)] : [] };
  }
  const timeline = fold.timeline(before);
  return {
    drafts: draftsOfDays(timeline.knowledge.pending.size > 0 ? pastDays(timeline) : openDays(timeline, last.lastDay)),
    timeline,
  };
}

function compare(fold: Fold, { position }: Entry, expected: Draft | undefined): void {
  const found = fold.catalog.record(position);
  const title = ({ type, stream, time }: Draft): string => `${type} of ${time} on ${stream}`;
  if (expected === undefined || title(expected) !== title(found)) {
    throw new VerificationFailure(
      position,
      'this determination does not follow from the events before it.',
      expected ? title(expected) : 'no determination',
      title(found),
    );
  }
  if (expected.data === found.data) return;
  const [path, wanted, stored] = firstDifference(JSON.parse(expected.data), JSON.parse(found.data)) ?? [
    'its spelling',
    expected.data,
    found.data,
  ];
  throw new VerificationFailure(
    position,
    `${found.type} of ${found.time} does not follow from the events before it, in ${path}.`,
    wanted,
    stored,
  );
}

function checkCommit(fold: Fold, start: number, end: number): void {
  const entries = fold.catalog.all<Entry>(
    "SELECT * FROM records WHERE position BETWEEN ? AND ? AND role != 'other' ORDER BY position",
    start,
    end,
  );
  const fact = entries.find(({ role }) => ['ticks', 'daily', 'reference'].includes(role));
  if (fact)
    throw new VerificationFailure(
      fact.position,
      'a fact shares a commit with determinations or corrections.',
      'a commit of its own',
      fact.type,
    );
  let position = start;
  try {
    fold.book.advanceTo(start - 1);
    const { drafts, timeline } = redo(fold, start, entries);
    const expected = drafts[Symbol.iterator]();
    for (const entry of entries.filter(({ role }) => role !== 'correction')) {
      position = entry.position;
      compare(fold, entry, expected.next().value as Draft | undefined);
    }
    const missing = expected.next().value as Draft | undefined;
    if (missing)
      throw new VerificationFailure(
        end,
        'a determination is missing from the commit that ends here.',
        `${missing.type} of ${missing.time}`,
        'nothing',
      );
    fold.book.advanceTo(end);
    timeline?.settle(fold.knowledge(end));
  } catch (error) {
    if (
      error instanceof VerificationFailure ||
      (error instanceof Refusal && error.code === 'storage') ||
      sqliteCode(error)
    )
      throw error;
    throw new VerificationFailure(
      position,
      'this commit cannot be calculated from the events before it.',
      'a result',
      (error as Error).message,
    );
  }
}

/** Redoes every commit that holds a determination or a correction, in order. It yields the position reached. */
export function* recalculate(fold: Fold): Generator<number> {
  const sql =
    "SELECT DISTINCT commitStart AS start FROM records WHERE role IN ('decided', 'seal', 'mark', 'correction') ORDER BY commitStart";
  for (const { start } of fold.catalog.all<{ start: number }>(sql)) {
    const end = fold.catalog.endOfCommit(start);
    fold.catalog.reading(() => checkCommit(fold, start, end));
    yield end;
  }
}
