import { present } from '#events';
import { attempt, Decimal, fixed, Incalculable, ONE, sum, type Valuation } from '#methodology';
import { calculationAt, type Reading } from '#projections';
import { basisOf } from '../evidence/basis';
import type { Sample } from './gaps';
import type { Supposition } from './rerun';
import { SPLITS, supposed, type Suspect } from './suspects';

/** How many later dates are looked at, and how many it takes at least. */
export const DATES_TRACED = 8;
const FEWEST_DATES = 3;
/** How many times better than any other share, and than none, the one share must account for them. */
const CLEAR_LEAD = 3;

function valuationAt(reading: Reading, index: string, { when }: Sample): Valuation | undefined {
  const found = attempt(() => {
    const { indexDay, mark } = calculationAt(reading, index, when);
    return basisOf(indexDay).flatMap(({ session }) => session.valuation?.(mark) ?? []);
  });
  return found instanceof Incalculable || found.length !== 1 ? undefined : found[0];
}

const weightsOf = ({ lines, marketValue }: Valuation): Map<string, Decimal> =>
  new Map(lines().map(({ holding, value }) => [holding.instrument, value.div(marketValue)]));

const holdingsOf = ({ lines }: Valuation): string =>
  lines()
    .map(({ holding }) => `${holding.instrument} ${holding.shares}`)
    .join();

/** The share whose weight the gap keeps step with, and the factor by which the other side's value of it is off. */
function shareFollowed(
  reading: Reading,
  index: string,
  before: Sample,
  later: readonly Sample[],
): [string, Decimal] | undefined {
  const path: { gap: Decimal; weights: Map<string, Decimal>; holdings: string }[] = [];
  for (const sample of later) {
    const valuation = valuationAt(reading, index, sample);
    if (valuation === undefined || (path[0] && path[0].holdings !== holdingsOf(valuation))) break;
    const growth = new Decimal(sample.theirs).div(before.theirs).times(before.ours.level).div(sample.ours.level);
    path.push({ gap: ONE.minus(growth), weights: weightsOf(valuation), holdings: holdingsOf(valuation) });
  }
  const [first] = path;
  if (first === undefined || path.length <= FEWEST_DATES || !first.gap.isFinite()) return undefined;
  const misfit = (gapAt: (point: (typeof path)[number]) => Decimal): Decimal => {
    const left = path.map((point) => point.gap.minus(gapAt(point)));
    return sum(left.slice(1).map((each, place) => each.minus(present(left[place])).abs()));
  };
  const [best, second] = [...first.weights]
    .filter(([, weight]) => weight.gt(0) && weight.gt(first.gap))
    .map(([instrument, weight]) => {
      const lacked = first.gap.div(weight);
      return { instrument, lacked, misfit: misfit(({ weights }) => lacked.times(weights.get(instrument) ?? 0)) };
    })
    .sort((a, b) => a.misfit.comparedTo(b.misfit));
  const rival = Decimal.min(
    misfit(() => first.gap),
    second?.misfit ?? Infinity,
  );
  return best?.misfit.times(CLEAR_LEAD).lt(rival) ? [best.instrument, ONE.minus(best.lacked)] : undefined;
}

/**
 * A split that the other side missed, of a price that the ledger has adjusted already, leaves no trace in the ledger.
 * But from then on the gap moves with that one share. `partOf` gives the part of the change that a supposition is worth.
 */
export function traceShare(
  reading: Reading,
  index: string,
  [before, ...later]: readonly Sample[],
  partOf: (supposition: Supposition) => Decimal | undefined,
): Suspect | undefined {
  const [instrument, rough] = (before && shareFollowed(reading, index, before, later)) ?? [];
  if (instrument === undefined || rough === undefined) return undefined;
  const { day } = present(later[0]).when;
  // At the ledger's prices, holding fewer shares is the same as having a lower price.
  const holding = (after: string, before = '1'): Supposition => ({
    has: supposed({ type: 'SharesSplit', instrument, exDate: day, before, after }),
  });
  const part = partOf(holding(rough.toString()));
  const factor = part?.gt(0) ? ONE.minus(ONE.minus(rough).div(part)) : rough;
  if (!factor.gt(0)) return undefined;
  const sentence = `From ${day} the gap moves with ${instrument}, which the other side values at ${fixed(factor, 3)} times what the ledger does`;
  const splits = SPLITS.filter(([after, few]) => factor.times(after).div(few).minus(1).abs().lt('0.02')).map(
    ([after, few]) => ({
      ...holding(few, after),
      sentence: `${sentence}, as if it had missed a split of ${after} for ${few}.`,
    }),
  );
  const alternatives = [...splits, { ...holding(factor.toString()), sentence: `${sentence}.` }];
  return { kind: 'price-move', day, instrument, sentence: `${sentence}.`, alternatives };
}
