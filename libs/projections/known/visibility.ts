import { type Day, END, FIRST_RULES, NEWEST_RULES, type RulesVersion, type Treatment } from '#events';
import { countWhile } from '../search';
import {
  type Adoption,
  type Chronicle,
  type Cutoff,
  cutoffAt,
  type DayEntry,
  type Deferral,
  type Revision,
  type RevisionId,
} from './chronicle';

/** A correction that is not stored. It is taken to start just after the standpoint's position. */
export interface Supposed {
  readonly treatment: Treatment;
  /** The position that its last change would take. */
  readonly end: number;
  /** The first day that it can restate. */
  readonly from: Day;
  readonly adopts?: RulesVersion;
}

/** From where the ledger is looked at. */
export interface Standpoint {
  readonly position: number;
  readonly supposed?: Supposed;
  /** To calculate a live mark again: the ledger as that mark saw it, plus the restatements since. */
  readonly seenBy?: Cutoff;
}

/** What one calculation may see. */
export interface View {
  readonly cutoff: Cutoff;
  /** Past the cutoff only under rules 1: the restatement before which every imported fact is seen too. */
  readonly widenedTo: Cutoff;
  readonly rules: RulesVersion;
}

export interface IndexStart {
  readonly index: string;
  readonly baseDate: Day;
  /** The position of its first definition, and whether that came by a correction. */
  readonly origin: number;
  readonly isFromCorrection: boolean;
}

/** Days that closed without an index, because it was deferred or not defined yet. */
interface Gap {
  readonly from: Day;
  /** The cutoff of the commit that recorded them afterwards, once there is one. */
  readonly filledAt: Cutoff | undefined;
  readonly deferral?: Deferral;
}

/** What `sees` needs to know of a compensating event. */
export interface Compensation {
  readonly position: number;
  readonly treatment: Treatment;
  /** The position of its `CorrectionMade`. */
  readonly madeAt: number;
}

/**
 * The one place that says what a day or a mark may see: the facts and forward corrections up to its cutoff, and
 * every restatement, under the rules in force at its cutoff unless an upgrade restated it. docs/promises.md draws this.
 */
export class Visibility {
  /** The view of days that are not closed. */
  readonly open: View;
  readonly lastClosed: Day | undefined;
  /** The stored history that this standpoint starts from. */
  readonly revision: RevisionId;
  /** The first day whose states the supposed correction can change. */
  readonly unsettledFrom: Day;
  private readonly closedCount: number;
  private readonly adoptions: readonly Adoption[];
  private readonly revisions: readonly Revision[];
  /** The revisions that still widen views, and the last restatement among them. */
  private readonly widening: readonly Revision[];
  private readonly widest: Cutoff;
  private gapsByIndex: ReadonlyMap<string, readonly Gap[]> | undefined;

  constructor(
    private readonly chronicle: Chronicle,
    private readonly standpoint: Standpoint,
    private readonly indices: () => readonly IndexStart[],
  ) {
    const { position, supposed, seenBy } = standpoint;
    const isStored = (item: { readonly position: number }): boolean => item.position <= position;
    const [adoptions, revisions] = [chronicle.adoptions.filter(isStored), chronicle.revisions.filter(isStored)];
    this.revision = (revisions.at(-1)?.position ?? 0) as RevisionId;
    if (position === 0) adoptions.push({ position, rules: NEWEST_RULES, treatment: 'forward' });
    if (supposed?.adopts)
      adoptions.push({ position: position + 1, rules: supposed.adopts, treatment: supposed.treatment });
    const rules = adoptions.at(-1)?.rules ?? FIRST_RULES;
    const isRestating = supposed?.treatment === 'restate';
    const revision = isRestating ? chronicle.revisionAt(position + 1, 'restatement', supposed.from, rules) : undefined;
    if (revision) revisions.push(revision);
    this.unsettledFrom = revision?.statesFrom ?? END;
    this.adoptions = adoptions;
    this.revisions = revisions;
    const isUpgradedWhole = adoptions.some(({ treatment }) => treatment === 'restate');
    this.widening = isUpgradedWhole ? [] : revisions.filter((revision) => revision.rules === FIRST_RULES);
    this.widest = this.wideningBy(Infinity);
    this.closedCount = countWhile(chronicle.closes, (close) => close.position <= (seenBy ?? position));
    this.lastClosed = chronicle.closes[this.closedCount - 1]?.day;
    this.open = this.view(seenBy ?? cutoffAt(supposed?.end ?? position));
  }

  isClosed(day: Day): boolean {
    return this.lastClosed !== undefined && day <= this.lastClosed;
  }

  /** The close that first reached a day. */
  closeOf(day: Day): DayEntry | undefined {
    const place = countWhile(this.chronicle.closes, (close) => close.day < day);
    return place < this.closedCount ? this.chronicle.closes[place] : undefined;
  }

  /** Indices defined with a base date in the closed past, whose back-calculation the next close will record. */
  get pending(): string[] {
    return [...this.gaps].flatMap(([index, [gap]]) => (gap && !gap.deferral && !gap.filledAt ? index : []));
  }

  /** The indices that closes leave out for now, each with the event that says so. */
  get deferred(): Map<string, Deferral> {
    const gaps = [...this.gaps.values()].flat();
    return new Map(
      gaps.flatMap(({ deferral, filledAt }) => (deferral && !filledAt ? [[deferral.index, deferral]] : [])),
    );
  }

  /** Whether the close of a day left an index out by a deferral, whether or not it has caught up since. */
  wasDeferred(day: Day, index: string): boolean {
    return this.gapOn(day, index)?.deferral !== undefined;
  }

  /** Whether the ledger holds the index's determinations for that day. If not, its figures are provisional. */
  isRecorded(day: Day, index: string): boolean {
    const gap = this.gapOn(day, index);
    return this.isClosed(day) && (gap === undefined || gap.filledAt !== undefined);
  }

  /** Without an index: the cutoff of the day's own close. An index that it left out has a later one. */
  cutoff(day: Day, index?: string): Cutoff {
    const gap = index === undefined ? undefined : this.gapOn(day, index);
    return (gap ? gap.filledAt : this.closeOf(day)?.cutoff) ?? this.open.cutoff;
  }

  view(cutoff: Cutoff, widenedTo: Cutoff = cutoff): View {
    const adoption = this.adoptions.findLast(
      ({ position, treatment }) => position <= cutoff || treatment === 'restate',
    );
    return { cutoff, widenedTo: cutoffAt(Math.max(cutoff, widenedTo)), rules: adoption?.rules ?? FIRST_RULES };
  }

  sees({ position, treatment, madeAt }: Compensation, { cutoff, widenedTo }: View): boolean {
    return position <= cutoff || (treatment === 'restate' && (madeAt <= widenedTo || madeAt > this.widest));
  }

  /** Whether a restatement after a live mark can reach that mark's day. */
  isRestatedSince(cutoff: Cutoff, day: Day): boolean {
    return this.revisions.some(reaches(cutoff, day));
  }

  /**
   * Rules 1 showed a day every fact imported before the last restatement. A close keeps what it saw when it was last
   * calculated, and marks, which are calculated when they are asked for, follow the latest.
   */
  widenedTo(day: Day, figure: 'close' | 'mark'): Cutoff {
    const close = figure === 'close' ? this.closeOf(day) : undefined;
    if (close === undefined) return this.wideningBy(this.standpoint.seenBy ?? Infinity);
    return this.wideningBy(
      Math.max(close.position, this.widening.findLast(({ statesFrom }) => statesFrom <= day)?.position ?? 0),
    );
  }

  /**
   * How far the days before a restated live mark are seen: as the mark saw them. Rules 1 took them as they are now,
   * or as they were when those rules were left.
   */
  seenByMark(cutoff: Cutoff, day: Day): Cutoff | undefined {
    if (!this.widening.some(reaches(cutoff, day))) return cutoff;
    const upgrade = this.adoptions.find(({ position }) => position > cutoff);
    return upgrade && cutoffAt(upgrade.position - 1);
  }

  private wideningBy(position: number): Cutoff {
    const last = this.widening.findLast(
      (revision) => revision.cause === 'restatement' && revision.position <= position,
    );
    return cutoffAt(last?.position ?? 0);
  }

  private gapOn(day: Day, index: string): Gap | undefined {
    const gaps = this.gaps.get(index);
    const close = gaps?.length ? this.closeOf(day) : undefined;
    return close && gaps?.find(({ from, filledAt = Infinity }) => from <= day && close.cutoff < filledAt);
  }

  private get gaps(): ReadonlyMap<string, readonly Gap[]> {
    return (this.gapsByIndex ??= new Map(this.indices().map((start) => [start.index, this.gapsOf(start)])));
  }

  private gapsOf({ index, baseDate, origin, isFromCorrection }: IndexStart): Gap[] {
    const { position, seenBy = position } = this.standpoint;
    const filledAfter = (opened: number): Cutoff | undefined =>
      this.chronicle.backCalculations.find(
        ({ cutoff, indices }) => cutoff >= opened && cutoff < seenBy && indices.has(index),
      )?.cutoff;
    const deferrals = this.chronicle.deferrals.filter(
      (each) => each.index === index && each.position > origin && each.position <= seenBy,
    );
    const filledAt = filledAfter(origin);
    const wasDefinedLate =
      (filledAt !== undefined && filledAt < (deferrals[0]?.position ?? Infinity)) ||
      (!isFromCorrection && (this.closeOf(baseDate)?.position ?? Infinity) < origin);
    return [
      ...(wasDefinedLate ? [{ from: '', filledAt }] : []),
      ...deferrals.map((deferral) => ({ from: deferral.day, filledAt: filledAfter(deferral.position), deferral })),
    ];
  }
}

function reaches(cutoff: Cutoff, day: Day): (revision: Revision) => boolean {
  return ({ cause, position, from }) => cause === 'restatement' && position > cutoff && from <= day;
}
