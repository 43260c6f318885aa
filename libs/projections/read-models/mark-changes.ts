import { type Day, earlier, formatMoment, later, type MarkLevel, type MarkStatus, present, type Stamp } from '#events';
import { Decimal, Incalculable, MARK_INTERVAL } from '#methodology';
import { DayMarks } from '../fold/day-marks';
import type { Fold } from '../fold/fold';
import type { Timeline } from '../fold/timeline';
import { indicesReached, restatedBetween, type RestatedFacts } from '../known/marks-reached';
import { steadyRuns } from './steady-runs';

/** One mark, in two versions of history. Null where there was no level, or none is left. */
export interface MovedMark {
  readonly time: string;
  readonly before: string | null;
  readonly after: string | null;
  readonly statusBefore: MarkStatus | null;
  readonly statusAfter: MarkStatus | null;
}

export interface Opening {
  readonly time: string;
  readonly level: string;
}

/** How the official marks of one index and day differ. */
export interface MarkChange {
  readonly index: string;
  readonly day: Day;
  /** How many marks differ in level or status, and how many of those had been published live. */
  readonly marks: number;
  readonly live: number;
  readonly largest: MovedMark;
  /** The official opening, whether it differs or not. Null if there is none. */
  readonly openingBefore: Opening | null;
  readonly openingAfter: Opening | null;
}

type Pair = readonly [before: MarkLevel | undefined, after: MarkLevel | undefined];

/** Adds up the marks of one index and day. */
class Tally {
  private marks = 0;
  private live = 0;
  private largest: { readonly size: Decimal; readonly stamp: Stamp; readonly pair: Pair } | undefined;
  private readonly openings: (Opening | null)[] = [null, null];

  constructor(
    private readonly index: string,
    private readonly day: Day,
  ) {}

  add(stamp: Stamp, count: number, pair: Pair, isLive: boolean): void {
    pair.forEach((mark, side) => {
      if (mark?.status === 'opening' && mark.level)
        this.openings[side] ??= { time: this.timeOf(stamp), level: mark.level };
    });
    const [before, after] = pair;
    if (isSameMark(before, after)) return;
    this.marks += count;
    this.live += isLive ? count : 0;
    const size = before?.level && after?.level ? new Decimal(after.level).minus(before.level).abs() : new Decimal(0);
    if (this.largest === undefined || size.gt(this.largest.size)) this.largest = { size, stamp, pair };
  }

  get change(): MarkChange | undefined {
    if (this.largest === undefined) return undefined;
    const { index, day, marks, live } = this;
    const [before, after] = this.largest.pair;
    const [openingBefore = null, openingAfter = null] = this.openings;
    const largest = {
      time: this.timeOf(this.largest.stamp),
      before: before?.level ?? null,
      after: after?.level ?? null,
      statusBefore: before?.status ?? null,
      statusAfter: after?.status ?? null,
    };
    return { index, day, marks, live, largest, openingBefore, openingAfter };
  }

  private timeOf(stamp: Stamp): string {
    return formatMoment({ day: this.day, stamp });
  }
}

function isSameMark(a: MarkLevel | undefined, b: MarkLevel | undefined): boolean {
  return a?.level === b?.level && a?.status === b?.status;
}

/** Compares the official marks that there were at one position with the same marks in a later version of history. */
class MarkComparison {
  private readonly sides: readonly Timeline[];

  constructor(
    private readonly fold: Fold,
    private readonly before: Timeline,
    private readonly after: Timeline,
    private readonly restated: RestatedFacts,
  ) {
    this.sides = [before, after];
  }

  changesOn(day: Day): MarkChange[] {
    const { fold, before, after, restated } = this;
    const { position } = before.knowledge;
    const live = new Map(
      fold.catalog.entriesOfDay('mark', day, position).map((entry) => [entry.lastStamp ?? 0, entry]),
    );
    const isClosed = before.knowledge.isClosed(day);
    if (!isClosed && live.size === 0) return [];
    const runs = isClosed
      ? steadyRuns(this.sides, day, [...live.keys()])
      : [...live.keys()].map((stamp) => [stamp, stamp] as const);
    const all = [
      ...new Set(this.sides.flatMap(({ knowledge }) => knowledge.definitions.map(({ fact }) => fact.index))),
    ];
    const indices =
      runs.length > FEW_RUNS ? indicesReached(fold, before, after, restated, day, [...live.values()], all) : all;
    const marks = this.sides.map((timeline) => new DayMarks(fold, timeline.knowledge.position, day, timeline));
    const tallies = indices.map((index) => new Tally(index, day));
    const isCompared = indices.map((index) => isClosed && this.isRecorded(index, day));
    const pairsAt = (stamp: Stamp): { pair: Pair; isLive: boolean }[] => {
      const sides = marks.map((each) => each.at(stamp, live.get(stamp)));
      return indices.map((index, place) => {
        const isLive = present(sides[0]).published(index) !== undefined;
        const [was, is] = sides.map((side, which) => {
          const level = (isLive || isCompared[place]) && this.isOpen(which, day) ? side.official(index) : undefined;
          return level instanceof Incalculable ? undefined : level;
        });
        return { pair: [was, is], isLive };
      });
    };
    // Within a run no price changes, and a status only moves on: so marks between two equal ones equal them.
    const walk = (first: Stamp, last: Stamp, atFirst = pairsAt(first)): void => {
      const atLast = first === last ? atFirst : pairsAt(last);
      const isSteady = atFirst.every(({ pair }, place) =>
        pair.every((mark, side) => isSameMark(mark, atLast[place]?.pair[side])),
      );
      const count = (last - first) / MARK_INTERVAL + 1;
      if (isSteady)
        return atFirst.forEach(({ pair, isLive }, place) => tallies[place]?.add(first, count, pair, isLive));
      const middle = first + Math.floor(count / 2) * MARK_INTERVAL;
      walk(first, middle - MARK_INTERVAL, atFirst);
      walk(middle, last);
    };
    if (indices.length > 0) for (const [first, last] of runs) walk(first, last);
    return tallies.flatMap(({ change }) => change ?? []);
  }

  private isOpen(side: number, day: Day): boolean {
    return present(this.sides[side]).knowledge.calendar.isOpen(day);
  }

  /** Marks that are provisional, or that a back-calculation added, are not official ones that changed. */
  private isRecorded(index: string, day: Day): boolean {
    const [before, after] = [this.before.knowledge, this.after.knowledge];
    return before.definition(index) ? before.isRecorded(index, day) : !after.isBackCalculated(index, day);
  }
}

/** With no more runs than this, comparing them costs less than finding out whether they can differ. */
const FEW_RUNS = 20;

/** How official marks differ between a position and the history after some restatements, stored or supposed. */
export function markChanges(fold: Fold, position: number, after: Timeline): MarkChange[] {
  const before = fold.supposing(position, {});
  const restated = restatedBetween(before.knowledge, after.knowledge);
  if (restated === undefined) return [];
  const comparison = new MarkComparison(fold, before, after, restated);
  const from = later(restated.from, earlier(before.knowledge.firstDay, after.knowledge.firstDay));
  const through = later(before.knowledge.lastClosed ?? '', fold.catalog.lastEntry('mark', position)?.lastDay ?? '');
  const days = [before, after].flatMap(({ knowledge }) => [...knowledge.calendar.days(from, through)]);
  return [...new Set(days)].sort().flatMap((day) => comparison.changesOn(day));
}
