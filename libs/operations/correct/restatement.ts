import { canonicalJson, compareText, type Day, type Draft, later, Refusal } from '#events';
import { addEffects, type DayRecord, Determined, type Effects, lacksOf, noEffects, type Timeline } from '#projections';
import { sealDay } from '../close/sealing';

export interface Restatement {
  readonly drafts: readonly Draft[];
  readonly effects: Effects;
}

/** Back-calculated indices are stored after the others, so order between indices must not count. */
function fingerprint({ levels, decided }: DayRecord): string {
  const byIndex = <T extends { readonly index: string }>(items: readonly T[]): T[] =>
    items.toSorted((a, b) => compareText(a.index, b.index));
  return canonicalJson([byIndex(levels), byIndex(decided)]);
}

/** Refolds the closed days that a proposed correction can reach, and restates those that come out differently. */
export function restate(timeline: Timeline, correction: string): Restatement {
  const { sources, position, suppositions, lastClosed = '', firstDay } = timeline.knowledge;
  const from = sources.book.firstDayAffected(
    (suppositions.proposed ?? []).filter(({ treatment }) => treatment === 'restate'),
  );
  const official = new Determined(sources, position, 'official');
  const records = new Map<Day, DayRecord>(
    official.days(from, lastClosed).map((day) => [day, { levels: [], decided: [] }]),
  );
  for (const [tradingDay, outcome] of timeline.replay(later(from, firstDay), lastClosed)) {
    const lacks = lacksOf(tradingDay, outcome, tradingDay.indices, true);
    if (lacks.length > 0) {
      const problems = lacks.map(({ indices, message, remedy }) => ({
        message: `${indices.join(', ')}: ${message}`,
        remedy,
      }));
      throw new Refusal(
        'incalculable',
        `The correction was refused whole, since ${outcome.day}, which is closed, could not be calculated with it.`,
        problems,
      );
    }
    records.set(outcome.day, { levels: outcome.levels, decided: outcome.decided });
  }
  const drafts: Draft[] = [];
  const effects = noEffects();
  for (const [day, record] of [...records].sort(([a], [b]) => compareText(a, b))) {
    const before = official.record(day);
    if (fingerprint(before) === fingerprint(record)) continue;
    drafts.push(...sealDay('DayRestated', day, record, [correction]));
    addEffects(effects, day, before, record);
  }
  return { drafts, effects };
}
