import { type Day, present } from '#events';
import { type Explanation, type Figure, figure, given } from './figure';
import { Decimal, ONE, ZERO } from './numbers';

/** Both legs' levels at a close, or their returns over a period that ends on `day`. */
export interface Pair {
  readonly day: Day;
  readonly high: Decimal;
  readonly low: Decimal;
}

export interface ReturnPair extends Pair {
  readonly from: Day;
}

/** All in percent. */
export interface RiskRule {
  readonly confidence: string;
  readonly limit: string;
  readonly step: string;
}

export interface RiskWeight extends Figure {
  readonly valueAtRisk: Decimal;
}

/**
 * Leaves out returns that cannot be among the `rank` lowest at any weight, since `rank` others are lower in both
 * legs. That is nearly all of them.
 */
function contenders(returns: readonly ReturnPair[], rank: number): ReturnPair[] {
  const worst: ReturnPair[] = [];
  for (const pair of returns) {
    if (worst.length === rank && pair.high.gte(present(worst.at(-1)).high)) continue;
    worst.splice(worst.findLastIndex(({ high }) => high.lte(pair.high)) + 1, 0, pair);
    worst.length = Math.min(worst.length, rank);
  }
  const [high, low] = [present(worst.at(-1)).high, Decimal.max(...worst.map((pair) => pair.low))];
  return returns.filter((pair) => pair.high.lte(high) || pair.low.lte(low));
}

/** The highest weight of the high leg whose historical value at risk is below the limit (VAR §3.2). */
export function selectWeight(returns: readonly ReturnPair[], { confidence, limit, step }: RiskRule): RiskWeight {
  const rank = Math.max(1, Number(new Decimal(100).minus(confidence).times(returns.length).div(100).ceil().toFixed()));
  const candidates = contenders(returns, rank);
  const trials: { weight: Decimal; deciding: ReturnPair; valueAtRisk: Decimal; passes: boolean }[] = [];
  for (let weight = ONE; ; weight = Decimal.max(ZERO, weight.minus(new Decimal(step).div(100)))) {
    const rest = ONE.minus(weight);
    const blends = candidates.map((pair) => ({ pair, blend: weight.times(pair.high).plus(rest.times(pair.low)) }));
    const { pair, blend } = present(blends.sort((a, b) => a.blend.comparedTo(b.blend))[rank - 1]);
    const passes = blend.times(-100).lt(limit);
    trials.push({ weight, deciding: pair, valueAtRisk: blend.neg(), passes });
    if (passes || weight.isZero()) break;
  }
  const chosen = present(trials.at(-1));
  const explainTrial = ({ weight, deciding, valueAtRisk, passes }: typeof chosen): Explanation => ({
    label: `VaR at a weight of ${weight.times(100)}% ${passes ? 'passes' : 'fails'}: the return from ${deciding.from} to ${deciding.day}`,
    value: valueAtRisk.toString(),
    formula: '−(W × high return + (1 − W) × low return)',
    inputs: [given('Return of the high leg', deciding.high), given('Return of the low leg', deciding.low)],
  });
  const describe = (): Explanation => ({
    label: 'W, the weight of the high leg',
    formula: `the highest weight, in steps of ${step}%, whose VaR is below ${limit}%${chosen.passes ? '' : '; none is, so 0'}`,
    clause: 'VAR §3.2',
    choice: `Historical simulation: VaR is minus the return ranked ${rank} from the bottom, of ${returns.length} overlapping returns.`,
    inputs: trials.map(explainTrial),
  });
  return {
    ...figure(chosen.weight, describe, chosen.passes ? [] : ['no-weight-passes']),
    valueAtRisk: chosen.valueAtRisk,
  };
}
