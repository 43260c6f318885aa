import { Decimal, fixed } from '#methodology';
import type { LevelRow, When } from '#projections';
import type { ComparedRow } from './reconciliation';

/** The last figure of a day that both sides have. */
export interface Sample {
  readonly when: When;
  readonly time: string;
  readonly ours: LevelRow & { readonly level: string };
  readonly theirs: string;
}

/** A series at two times. */
export interface Step {
  readonly before: Decimal;
  readonly after: Decimal;
}

export const placesOf = (figure: string): number => figure.split('.')[1]?.length ?? 0;

export function basisPointsOf(points: Decimal, of: Decimal): string | null {
  return of.isZero() ? null : fixed(points.div(of.abs()).times(10_000), 2);
}

/** Compares two figures exactly. `whole` is what the basis points are of. */
export function compared(
  ours: string,
  theirs: string,
  tolerance: string,
  whole = theirs,
): Pick<ComparedRow, 'level' | 'theirs' | 'difference' | 'basisPoints' | 'status'> {
  const difference = new Decimal(ours).minus(theirs);
  return {
    level: ours,
    theirs,
    difference: fixed(difference, Math.max(placesOf(ours), placesOf(theirs))),
    basisPoints: basisPointsOf(difference, new Decimal(whole)),
    status: difference.abs().gt(tolerance) ? 'differs' : 'agrees',
  };
}

export function oneSided(
  level: string | null,
  theirs: string | null,
): Pick<ComparedRow, 'level' | 'theirs' | 'difference' | 'basisPoints' | 'status'> {
  return { level, theirs, difference: null, basisPoints: null, status: level === null ? 'only-theirs' : 'only-ours' };
}

/**
 * How a gap is carried from one day to the next. In a chained index an old fault stays the same share of the level, so
 * its size in points moves with the market. In a sum of points it stays the same number.
 */
export class GapMeasure {
  constructor(
    private readonly isSum: boolean,
    /** The last digit that counts, on each side. */
    private readonly ourUnit: Decimal,
    private readonly theirUnit: Decimal,
  ) {}

  /** How far we moved beyond them, in our points. */
  change(ours: Step, theirs: Step): Decimal {
    if (this.isSum || theirs.before.isZero())
      return ours.after.minus(ours.before).minus(theirs.after).plus(theirs.before);
    return ours.after.minus(theirs.after.times(ours.before).div(theirs.before));
  }

  /** The most that the rounding of the four figures can put into `change`. */
  noise(ours: Step, theirs: Step): Decimal {
    if (this.isSum || theirs.before.isZero()) return this.ourUnit.plus(this.theirUnit);
    const [growth, scale] = [theirs.after.div(theirs.before), ours.before.div(theirs.before)];
    return this.ourUnit.plus(this.theirUnit.times(scale)).times(growth.plus(1)).div(2);
  }

  /** What remains of two changes in a row, in points of the later level. Each `level` is that which the change is off. */
  together(first: { points: Decimal; level: Decimal }, second: { points: Decimal; level: Decimal }): Decimal {
    if (this.isSum || first.level.isZero()) return first.points.plus(second.points);
    return second.points.plus(first.points.times(second.level.minus(second.points)).div(first.level));
  }
}
