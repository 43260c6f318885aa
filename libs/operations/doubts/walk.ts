import { type Day, daysBetween, formatMoment, type Stamp } from '#events';
import { Decimal, likelyCause, type Move, shareRatio } from '#methodology';
import type { Place } from '../intake/sources';
import type { Doubts } from './doubts';
import type { Gauge } from './gauges';
import type { Series, Stated } from './series';

export interface Step extends Stated {
  readonly stamp?: Stamp | undefined;
}

/** Longer than this, a gap leaves room for a large move, and a jump is no longer a slip that the next value undoes. */
const RECENT_DAYS = 31;
/** A split's step is lost in a day's ordinary move if it is smaller than this. */
const SMALLEST_STEP = '0.08';
/** The longest weekend. */
const NEXT_SESSION_DAYS = 5;

export const timeOf = ({ day, stamp }: Step): string => (stamp === undefined ? day : formatMoment({ day, stamp }));
const when = (step: Step): string => `${step.stamp === undefined ? 'on' : 'at'} ${timeOf(step)}`;

/** Whether the price moved less by staying put than by stepping as a split says. */
function missesTheStep(move: Move): boolean {
  const { before, expected, price, actions } = move;
  return (
    actions.some(({ fact }) => shareRatio(fact)) &&
    expected.minus(before).abs().gte(before.times(SMALLEST_STEP)) &&
    price
      .minus(before)
      .abs()
      .times(2)
      .lt(Decimal.min(price.minus(expected).abs(), before.div(2))) &&
    likelyCause(move)?.kind !== 'inverse'
  );
}

/** Goes through the values of one series in order, and warns of each that is far from the one before it. */
export class Walk {
  last: Step | undefined;
  /** Where the last value puts the series on `day`. It is NaN if that cannot be said. */
  private level = NaN;
  private day: Day = '';
  /** Where it stood before a jump that it has not come back from, and the warning of that jump. */
  private sound: { level: number; readonly day: Day; readonly warning?: string } | undefined;

  constructor(
    readonly series: Series,
    private readonly gauge: Gauge,
    private readonly doubts: Doubts,
  ) {}

  /** Forgets all but one value, which is not judged. */
  startFrom(step: Step | undefined): void {
    this.sound = undefined;
    this.settleOn(step);
  }

  /** Takes in a value that is stored. If that is far off, it has had its warning, and a return from it needs none. */
  passOver(step: Step): void {
    this.advanceTo(step.day);
    if (this.gauge.isJump(this.level, Number(step.value), true)) this.sound = { level: this.level, day: step.day };
    this.settleOn(step);
  }

  /** True if values between two bounds need no closer look on a day. */
  isCalm(day: Day, low: number, high: number): boolean {
    this.advanceTo(day);
    const { level, gauge } = this;
    return this.sound === undefined && low >= level * (1 - gauge.calm) && high <= level * (1 + gauge.calm);
  }

  take(step: Step, place: Place): void {
    const { last, gauge } = this;
    const hasStepped = this.advanceTo(step.day);
    const { level, sound } = this;
    const value = Number(step.value);
    this.settleOn(step);
    if (last === undefined) return;
    const isJump = gauge.isJump(level, value, daysBetween(last.day, step.day) <= RECENT_DAYS);
    const isSlip = sound !== undefined && daysBetween(sound.day, step.day) <= RECENT_DAYS;
    if (sound && (isSlip || !isJump) && !gauge.isJump(sound.level, value, true)) this.sound = undefined;
    else if (isJump || hasStepped) {
      const warning = this.warn(last, step, place, isJump);
      if (warning) this.sound = isSlip ? { ...sound, warning } : { level, day: step.day, warning };
      else if (!isJump && sound?.warning) this.doubts.extend(sound.warning, timeOf(step));
    } else if (sound?.warning) this.doubts.extend(sound.warning, timeOf(step));
  }

  private settleOn(step: Step | undefined): void {
    this.last = step;
    this.level = Number(step?.value);
    this.day = step?.day ?? '';
  }

  /** Allows for what goes ex up to a day, and tells whether anything has since the last value. */
  private advanceTo(day: Day): boolean {
    const { last, series, sound } = this;
    if (last === undefined || !series.stepsBetween(last.day, day)) return false;
    if (this.day === day) return true;
    const level = series.carry(last, day)?.expected.toNumber() ?? NaN;
    if (sound) sound.level *= level / this.level;
    [this.level, this.day] = [level, day];
    return true;
  }

  private warn(last: Step, step: Step, place: Place, isJump: boolean): string | undefined {
    const { series, gauge } = this;
    const carried = series.carry(last, step.day);
    if (carried === undefined || series.isExplained(last.day, step.day)) return undefined;
    const move = { ...carried, price: new Decimal(step.value) };
    const areNeighbours = step.stamp === undefined && daysBetween(last.day, step.day) <= NEXT_SESSION_DAYS;
    const split = areNeighbours && missesTheStep(move) && move.actions.find(({ fact }) => shareRatio(fact));
    if (!split && !isJump) return undefined;
    // Vendors adjust old prices for later splits, and the ledger would then adjust them a second time.
    const { kind, text } = split
      ? {
          kind: 'adjusted',
          text: `across its ${split.fact.type} of ${split.fact.exDate}, so its prices look adjusted already. Use unadjusted prices, or check the split's ex-date.`,
        }
      : gauge.explain(move, series.isShare);
    const key = `${series.type} ${series.name} ${kind}`;
    const source = last.stamp === undefined && last.day === step.day ? 'earlier that day' : when(last);
    this.doubts.add(key, {
      ...place,
      time: timeOf(step),
      sentence: () => `${series.name} goes from ${last.value} ${source} to ${step.value} ${when(step)}, ${text}`,
      ofWhat: 'values at such a level',
      isApart: true,
    });
    return key;
  }
}
