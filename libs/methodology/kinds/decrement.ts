import { daysBetween, NAME, percentage, POSITIVE, type Rule } from '#events';
import { chained, explainPrevious, ifPositive } from '../chained';
import { type Explanation, figure, flagsUnder, given } from '../figure';
import type { Kind } from '../kind';
import type { Decimal } from '../numbers';

const BASIS: Rule = {
  expected: '"365" or "360"',
  accepts: (value) => ['365', '360', 365, 360].includes(value as string),
};

/** Follows an index less a fixed yearly rate: the Adjusted Return index (PW §4.4, §4.5). */
export const decrement: Kind<{ underlying: string; percent: string; basis: string | number; baseValue: string }> = {
  name: 'decrement',
  parameters: {
    underlying: { rule: NAME },
    percent: { rule: percentage(0, 100) },
    basis: { rule: BASIS },
    baseValue: { rule: POSITIVE },
  },
  amendable: ['percent', 'basis'],
  dependencies: ({ underlying }) => [{ field: 'underlying', index: underlying }],
  open(context) {
    const { index, day, previousDay, parameters } = context;
    const { percent, basis } = parameters;
    const days = daysBetween(previousDay, day);
    let deducted: Decimal | undefined;
    return chained(context, parameters.baseValue, (before, mark) => {
      const underlying = context.today(parameters.underlying);
      const level = underlying.level(mark);
      if (level === undefined) return undefined;
      deducted ??= before
        .times(percent)
        .times(days)
        .div(Number(basis) * 100);
      const describe = (): Explanation => ({
        label: `${index} level`,
        formula: `previous level × (underlying ÷ previous underlying − rate × days ÷ ${basis})`,
        clause: 'PW §4.5',
        inputs: [
          explainPrevious(context, before),
          level.explain(),
          underlying.explainLevelBefore(),
          given('Rate, % a year', percent, context.definition.position),
          given('Calendar days', days),
        ],
      });
      return ifPositive(
        context,
        figure(
          before.times(level.value).div(underlying.levelBefore).minus(deducted),
          describe,
          flagsUnder(context.market, [], level.flags),
        ),
        mark,
      );
    });
  },
};
