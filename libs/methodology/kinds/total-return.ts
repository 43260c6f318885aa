import { NAME, oneOf, POSITIVE } from '#events';
import { chained, explainPrevious } from '../chained';
import { dividendPoints } from '../dividend-points';
import { type Explanation, figure, flagsUnder } from '../figure';
import { BASKET_KINDS, type Kind, PRICE_KINDS } from '../kind';

/** Reinvests a price index's dividends, gross or net of withholding tax (PW §4.3, §7). */
export const totalReturn: Kind<{ underlying: string; dividends: 'gross' | 'net'; baseValue: string }> = {
  name: 'total-return',
  parameters: { underlying: { rule: NAME }, dividends: { rule: oneOf('gross', 'net') }, baseValue: { rule: POSITIVE } },
  // Tax is withheld by country, which the points of an observed index do not show.
  dependencies: ({ underlying, dividends }) => [
    { field: 'underlying', index: underlying, kinds: dividends === 'net' ? BASKET_KINDS : PRICE_KINDS },
  ],
  open(context) {
    const { index, parameters } = context;
    const pointsAt = dividendPoints(context, parameters.underlying, parameters.dividends);
    return chained(context, parameters.baseValue, (before, mark) => {
      const underlying = context.today(parameters.underlying);
      const level = underlying.level(mark);
      if (level === undefined) return undefined;
      const points = pointsAt(mark);
      const describe = (): Explanation => ({
        label: `${index} level`,
        formula: 'previous level × (underlying + XD) ÷ previous underlying',
        clause: 'PW §4.3, §7',
        inputs: [explainPrevious(context, before), level.explain(), points.explain(), underlying.explainLevelBefore()],
      });
      const flags = flagsUnder(context.market, points.flags, level.flags);
      return figure(before.times(level.value.plus(points.value)).div(underlying.levelBefore), describe, flags);
    });
  },
};
