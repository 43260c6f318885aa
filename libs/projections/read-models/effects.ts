import type { ClosingLevel, Day, Decided, DivisorCause, Month } from '#events';
import { Decimal, fixed } from '#methodology';
import type { MarkChange } from './mark-changes';

/** A day's determinations, stored or calculated. */
export interface DayRecord {
  readonly levels: readonly ClosingLevel[];
  readonly decided: readonly Decided[];
}

/** Null where the figure did not exist, or no longer does. */
interface Moved {
  readonly before: string | null;
  readonly after: string | null;
}

export interface LevelChange extends Moved {
  readonly index: string;
  readonly day: Day;
}

/** The divisor that results from a step. */
export interface DivisorChange extends Moved {
  readonly index: string;
  readonly effective: Day;
  readonly cause: DivisorCause;
  readonly instrument: string | null;
}

export interface ReviewChange {
  readonly index: string;
  readonly month: Month;
  readonly status: 'announced' | 'applied';
  readonly shares: readonly ({ readonly instrument: string } & Moved)[];
}

/** How one version of history differs from another. */
export interface Effects {
  readonly levels: LevelChange[];
  readonly divisors: DivisorChange[];
  readonly reviews: ReviewChange[];
  readonly varWeights: LevelChange[];
  readonly marks: readonly MarkChange[];
}

export function noEffects(): Effects {
  return { levels: [], divisors: [], reviews: [], varWeights: [], marks: [] };
}

/** Pairs items by key, and keeps the pairs whose values differ. */
function moved<Item>(
  before: readonly Item[],
  after: readonly Item[],
  keyOf: (item: Item) => string,
  valueOf: (item: Item) => string,
): [Item, Moved][] {
  const [was, is] = [before, after].map((items) => new Map(items.map((item) => [keyOf(item), valueOf(item)])));
  const items = new Map([...before, ...after].map((item) => [keyOf(item), item]));
  return [...items].flatMap(([key, item]): [Item, Moved][] => {
    const values = { before: was?.get(key) ?? null, after: is?.get(key) ?? null };
    return values.before === values.after ? [] : [[item, values]];
  });
}

export function addEffects(effects: Effects, day: Day, before: DayRecord, after: DayRecord): void {
  const ofType = <Type extends Decided['type']>(
    ...types: Type[]
  ): [(Decided & { type: Type })[], (Decided & { type: Type })[]] => {
    const pick = ({ decided }: DayRecord): (Decided & { type: Type })[] =>
      decided.filter((each): each is Decided & { type: Type } => (types as string[]).includes(each.type));
    return [pick(before), pick(after)];
  };
  for (const [{ index }, values] of moved(
    before.levels,
    after.levels,
    ({ index }) => index,
    ({ level }) => level,
  ))
    effects.levels.push({ index, day, ...values });
  for (const [{ index }, values] of moved(
    ...ofType('VarWeightSelected'),
    ({ index }) => index,
    ({ weight }) => weight,
  ))
    effects.varWeights.push({ index, day, ...values });
  const steps = moved(
    ...ofType('DivisorChanged'),
    (step) => [step.index, step.cause, step.instrument].join('\n'),
    (step) => step.after,
  );
  for (const [{ index, effective, cause, instrument = null }, values] of steps)
    effects.divisors.push({ index, effective, cause, instrument, ...values });
  const [was, is] = ofType('ReviewAnnounced', 'ReviewApplied');
  for (const [{ index, month, type }] of moved(
    was,
    is,
    ({ index }) => index,
    ({ constituents }) => constituents.map((each) => `${each.instrument} ${each.shares}`).join('\n'),
  )) {
    const [old = [], now = []] = [was, is].map(
      (reviews) => reviews.find((review) => review.index === index)?.constituents,
    );
    const shares = moved(
      old,
      now,
      ({ instrument }) => instrument,
      (each) => each.shares,
    ).map(([{ instrument }, values]) => ({ instrument, ...values }));
    effects.reviews.push({ index, month, status: type === 'ReviewApplied' ? 'applied' : 'announced', shares });
  }
}

/** The close that moves most, in points. */
export interface LargestChange {
  readonly time: Day;
  readonly before: string;
  readonly after: string;
  /** New less old, in points and in basis points of the old level. The latter is null if that was zero. */
  readonly difference: string;
  readonly basisPoints: string | null;
}

export interface IndexEffect {
  readonly index: string;
  readonly from: Day;
  readonly to: Day;
  readonly days: number;
  /** On the last day that changed. */
  readonly before: string | null;
  readonly after: string | null;
  /** Null if levels were only added or withdrawn. */
  readonly largest: LargestChange | null;
}

function largerOf(sofar: LargestChange | null, { day, before, after }: LevelChange): LargestChange | null {
  if (before === null || after === null) return sofar;
  const difference = new Decimal(after).minus(before);
  if (sofar && difference.abs().lte(new Decimal(sofar.difference).abs())) return sofar;
  const old = new Decimal(before).abs();
  return {
    time: day,
    before,
    after,
    difference: fixed(difference, after.length - after.indexOf('.') - 1),
    basisPoints: old.isZero() ? null : fixed(difference.times(10_000).div(old), 2),
  };
}

export function summarise({ levels }: Effects): IndexEffect[] {
  const byIndex = new Map<string, IndexEffect>();
  for (const change of levels) {
    const { index, day, before, after } = change;
    const sofar = byIndex.get(index);
    const largest = largerOf(sofar?.largest ?? null, change);
    byIndex.set(index, {
      index,
      from: sofar?.from ?? day,
      to: day,
      days: (sofar?.days ?? 0) + 1,
      before,
      after,
      largest,
    });
  }
  return [...byIndex.values()];
}
