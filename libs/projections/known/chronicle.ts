import {
  type CorrectionMade,
  type Day,
  type DayRecorded,
  END,
  FIRST_RULES,
  type IndexDeferred,
  type RulesVersion,
  type Treatment,
} from '#events';
import { addTo } from '../search';
import { refoldedFrom } from './first-rules';

/** The last position whose facts a calculation sees: for a closed day, the head before the commit that closed it. */
export type Cutoff = number & { readonly brand: 'Cutoff' };

export const cutoffAt = (position: number): Cutoff => position as Cutoff;

/** Names one version of the official history, by the position of the revision that made it. The first is 0. */
export type RevisionId = number & { readonly brand: 'RevisionId' };

/** Where a `DayClosed`, `DayRestated` or `DayBackCalculated` is. */
export interface DayEntry {
  readonly type: DayRecorded['type'];
  readonly day: Day;
  readonly position: number;
  readonly cutoff: Cutoff;
}

export interface Correction extends CorrectionMade {
  readonly position: number;
}

/** A commit after which the official history from some day on is no longer the same. */
export interface Revision {
  readonly position: number;
  readonly cause: 'restatement' | 'back-calculation';
  /** The first day that it records anew, and the first whose states it can change. They differ only under rules 1. */
  readonly from: Day;
  readonly statesFrom: Day;
  /** The rules that it was made under. */
  readonly rules: RulesVersion;
}

export interface Adoption {
  /** 0 for the rules that a ledger started on. */
  readonly position: number;
  readonly rules: RulesVersion;
  readonly treatment: Treatment;
}

export interface BackCalculation {
  readonly cutoff: Cutoff;
  readonly indices: Set<string>;
}

export interface Deferral extends IndexDeferred {
  readonly position: number;
}

/** When days were closed, history was revised and rules were adopted. Every list is in order of position. */
export class Chronicle {
  /** Each `DayClosed`, so in order of day too. */
  readonly closes: DayEntry[] = [];
  readonly corrections: Correction[] = [];
  readonly revisions: Revision[] = [];
  readonly adoptions: Adoption[] = [];
  readonly backCalculations: BackCalculation[] = [];
  readonly deferrals: Deferral[] = [];
  private readonly entriesByDay = new Map<Day, DayEntry[]>();

  rulesAt(position: number): RulesVersion {
    return this.adoptions.findLast((adoption) => adoption.position <= position)?.rules ?? FIRST_RULES;
  }

  entriesOf(day: Day): readonly DayEntry[] {
    return this.entriesByDay.get(day) ?? [];
  }

  recordedDays(from: Day = '', through: Day = END): Day[] {
    return [...this.entriesByDay.keys()].filter((day) => day >= from && day <= through).sort();
  }

  /** `indices` are those that a `DayBackCalculated` adds. */
  addDay(entry: DayEntry, indices: readonly string[] = []): void {
    const { type, day, position, cutoff } = entry;
    addTo(this.entriesByDay, day, entry);
    if (type === 'DayClosed') this.closes.push(entry);
    if (type !== 'DayBackCalculated') return;
    const last = this.backCalculations.at(-1);
    if (last?.cutoff === cutoff) return indices.forEach((index) => last.indices.add(index));
    this.backCalculations.push({ cutoff, indices: new Set(indices) });
    this.revisions.push(this.revisionAt(position, 'back-calculation', day));
  }

  revisionAt(position: number, cause: Revision['cause'], from: Day, rules = this.rulesAt(position)): Revision {
    const statesFrom = rules === FIRST_RULES ? refoldedFrom(this, position - 1, from) : from;
    return { position, cause, from, statesFrom, rules };
  }
}
