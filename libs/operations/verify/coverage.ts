import { BEGINNING, type Day, DETERMINATION_TYPES, END, FACT_TYPES } from '#events';
import type { Commit } from './commit';
import type { Verification } from './verification';

const [FACTS, DETERMINATIONS] = [new Set(FACT_TYPES), new Set(DETERMINATION_TYPES)];

type Counted = 'commits' | 'facts' | 'determinations' | 'closedDays' | 'restatedDays' | 'marks' | 'corrections';

/** Picks the commits that a verification admits again, and counts what they hold. */
export class Coverage {
  readonly counts: Record<Counted, number> & { -readonly [Day in 'firstDay' | 'lastDay']: Verification[Day] } = {
    commits: 0,
    facts: 0,
    determinations: 0,
    closedDays: 0,
    firstDay: null,
    lastDay: null,
    restatedDays: 0,
    marks: 0,
    corrections: 0,
  };

  constructor(private readonly period: { readonly from?: Day; readonly to?: Day }) {}

  takes({ entries }: Commit): boolean {
    const { from, to } = this.period;
    const bears = entries.some(
      ({ firstDay, lastDay }) => lastDay > BEGINNING && lastDay >= (from ?? '') && firstDay <= (to ?? END),
    );
    if (!bears && (from ?? to) !== undefined) return false;
    const { counts } = this;
    counts.commits += 1;
    for (const { type, count, lastDay } of entries) {
      if (FACTS.has(type)) counts.facts += count;
      if (DETERMINATIONS.has(type)) counts.determinations += 1;
      if (type === 'DayRestated') counts.restatedDays += 1;
      if (type === 'LevelsPublished') counts.marks += 1;
      if (type === 'CorrectionMade') counts.corrections += 1;
      if (type !== 'DayClosed') continue;
      counts.closedDays += 1;
      counts.firstDay ??= lastDay;
      counts.lastDay = lastDay;
    }
    return true;
  }
}
