import {
  canonicalJson,
  compareText,
  type Day,
  type Draft,
  draftOfCorrection,
  FIRST_RULES,
  later,
  type LateFacts,
  NO_LATE_FACTS,
  present,
  Refusal,
  withoutProse,
} from '#events';
import { once } from '#methodology';
import {
  addEffects,
  type DayRecord,
  Determinations,
  type Effects,
  type Fold,
  lacksOf,
  type LateFactSearch,
  noEffects,
  type Timeline,
} from '#projections';
import { draftsOfDay } from '../close/day-records';

export interface Restatement {
  readonly drafts: readonly Draft[];
  /** On closes. */
  readonly effects: Effects;
  readonly lateFacts: LateFacts;
}

/** Back-calculated indices are stored after the others, so order between indices must not count. */
function fingerprint({ levels, decided }: DayRecord): string {
  const byIndex = <T extends { readonly index: string }>(items: readonly T[]): T[] =>
    items.toSorted((a, b) => compareText(a.index, b.index));
  return canonicalJson([byIndex(levels), byIndex(decided).map(withoutProse)]);
}

function restatedDay(timeline: Timeline, day: Day, search: LateFactSearch | undefined): DayRecord {
  for (;;) {
    const [tradingDay, outcome] = present([...timeline.replay(day, day)][0]);
    if (search?.supplies(timeline, day)) continue;
    const lacks = lacksOf(tradingDay, outcome, tradingDay.indices, true);
    if (lacks.length === 0) return { levels: outcome.levels, decided: outcome.decided };
    throw new Refusal(
      'incalculable',
      `The correction was refused whole, since ${day}, which is closed, could not be calculated with it.`,
      lacks.map(({ indices, message, remedy }) => ({ message: `${indices.join(', ')}: ${message}`, remedy })),
    );
  }
}

/**
 * Refolds the closed days that a supposed correction can reach, and restates those that come out differently.
 * `search` watches the timeline. Rules 1 need none, since they show a restated day every late fact.
 */
export function restate(
  fold: Fold,
  timeline: Timeline,
  correction: string,
  search: LateFactSearch | undefined,
): Restatement {
  const { knowledge } = timeline;
  const { position, restatesFrom, lastClosed = '', firstDay, calendar } = knowledge;
  const official = new Determinations(fold, position, 'official');
  const records = new Map<Day, DayRecord>(
    official.days(restatesFrom, lastClosed).map((day) => [day, { levels: [], decided: [] }]),
  );
  for (const day of calendar.days(later(restatesFrom, firstDay), lastClosed))
    records.set(day, restatedDay(timeline, day, search));
  const lateFacts = search?.finish() ?? NO_LATE_FACTS;
  const usesLateFacts = lateFacts.positions.length + lateFacts.series.length > 0;
  const drafts = usesLateFacts
    ? [draftOfCorrection({ type: 'LateFactsUsed', correction, ...lateFacts }, 'engine')]
    : [];
  const effects = noEffects();
  const uncorrected = once(() => fold.supposing(position, {}));
  for (const [day, record] of [...records].sort(([a], [b]) => compareText(a, b))) {
    const before = official.record(day);
    if (fingerprint(before) === fingerprint(record)) continue;
    // Rules 1 could move a day's figures without recording it. Left standing by an upgrade, that is not this correction's doing.
    const isLeftOver = search && knowledge.rulesOn(day) === FIRST_RULES && uncorrected().knowledge.calendar.isOpen(day);
    if (isLeftOver && fingerprint(uncorrected().day(day).close()) === fingerprint(record)) continue;
    drafts.push(...draftsOfDay(knowledge, { type: 'DayRestated', day, causes: [correction] }, record));
    addEffects(effects, day, before, record);
  }
  return { drafts, effects, lateFacts };
}
