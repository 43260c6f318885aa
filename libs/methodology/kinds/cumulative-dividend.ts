import { NAME, publishedPoints } from '#events';
import { chained, explainPrevious } from '../chained';
import { dividendPoints } from '../dividend-points';
import { type Explanation, type Figure, figure } from '../figure';
import { type Kind, PRICE_KINDS } from '../kind';
import { type Decimal, round } from '../numbers';

/** The running sum of a price index's gross dividend points (SD §4.1). It carries its rounded value. */
export const cumulativeDividend: Kind<{ underlying: string; baseValue?: string }> = {
  name: 'cumulative-dividend',
  parameters: { underlying: { rule: NAME }, baseValue: { rule: publishedPoints(2), optional: true } },
  cannotRebase: true,
  dependencies: ({ underlying }) => [{ field: 'underlying', index: underlying, kinds: PRICE_KINDS }],
  open(context) {
    const pointsAt = dividendPoints(context, context.parameters.underlying, 'gross');
    let last: { readonly points: Figure; readonly value: Decimal } | undefined;
    return chained(context, context.parameters.baseValue ?? '0', (before, mark) => {
      const points = pointsAt(mark);
      const describe = (): Explanation => ({
        label: `${context.index} level`,
        formula: 'previous level + XD, to 2 decimals',
        clause: 'SD §4.1 (2)',
        inputs: [explainPrevious(context, before), points.explain()],
      });
      if (last?.points !== points) last = { points, value: round(before.plus(points.value), 2) };
      return figure(last.value, describe, points.flags);
    });
  },
};
