import { daysBetween, NAME, percentage, POSITIVE } from '#events';
import { chained, explainPrevious, ifPositive } from '../chained';
import { type Explanation, figure, flagsUnder, given } from '../figure';
import type { Kind } from '../kind';
import { overnightRate } from '../market/rates';
import { Decimal } from '../numbers';
import { once } from '../once';

/** The market's usual formula for a short index. It stands in for a leg of VAR whose published levels are not at hand. */
export const short: Kind<{ underlying: string; factor: string; financingPercent?: string; baseValue: string }> = {
  name: 'short',
  parameters: {
    underlying: { rule: NAME },
    factor: { rule: POSITIVE },
    financingPercent: { rule: percentage(0, 100), optional: true },
    baseValue: { rule: POSITIVE },
  },
  amendable: ['factor', 'financingPercent'],
  dependencies: ({ underlying }) => [{ field: 'underlying', index: underlying }],
  open(context) {
    const { index, market, day, previousDay, parameters, definition } = context;
    const { financingPercent = '0' } = parameters;
    const factor = new Decimal(parameters.factor);
    const days = daysBetween(previousDay, day);
    const carry = once(() => {
      const rate = overnightRate(market, previousDay);
      return { rate, percentDays: factor.plus(1).times(rate.value).minus(factor.times(financingPercent)).times(days) };
    });
    let terms: { readonly exposure: Decimal; readonly interest: Decimal } | undefined;
    const session = chained(context, parameters.baseValue, (before, mark) => {
      const underlying = context.today(parameters.underlying);
      const level = underlying.level(mark);
      if (level === undefined) return undefined;
      const { rate, percentDays } = carry();
      terms ??= { exposure: before.times(factor), interest: before.times(percentDays).div(36_000) };
      const lost = terms.exposure.times(level.value.minus(underlying.levelBefore)).div(underlying.levelBefore);
      const describe = (): Explanation => ({
        label: `${index} level`,
        formula:
          'previous level × (1 − K × (underlying ÷ previous underlying − 1) + ((K + 1) × rate − K × financing) ÷ 100 × days ÷ 360)',
        choice:
          'An approximation by the usual formula, without intraday resets: the short indices have a rule book of their own.',
        inputs: [
          explainPrevious(context, before),
          given('K', factor, definition.position),
          level.explain(),
          underlying.explainLevelBefore(),
          rate.explain(),
          given('Financing, % a year', financingPercent),
          given('Calendar days', days),
        ],
      });
      return ifPositive(
        context,
        figure(before.minus(lost).plus(terms.interest), describe, flagsUnder(market, rate.flags, level.flags)),
        mark,
      );
    });
    return { ...session, close: () => ({ carried: () => (context.previous ? carry().rate.carried : []) }) };
  },
};
