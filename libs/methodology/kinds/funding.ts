import { DATE, type Day, daysBetween, listOf, NAME, present, publishedPoints } from '#events';
import { chained, explainPrevious } from '../chained';
import { type Explanation, figure, given } from '../figure';
import type { DayContext, Kind } from '../kind';
import { overnightRate, type Rate } from '../market/rates';
import { round, ZERO } from '../numbers';
import { once } from '../once';

interface Parameters {
  underlying: string;
  resets?: Day[];
  baseValue?: string;
}

function accrue(context: DayContext<Parameters>): Rate {
  const { index, market, day, previousDay, parameters, definition } = context;
  const reset = parameters.resets?.find((date) => date > previousDay && date <= day);
  if (reset)
    return {
      carried: [],
      ...figure(ZERO, () => ({
        label: `${index} level, reset on ${reset}`,
        clause: 'SD §4.1',
        events: [definition.position],
      })),
    };
  const before = present(context.previous?.level);
  const close = round(context.today(parameters.underlying).levelBefore, 2);
  const rate = overnightRate(market, previousDay);
  const settles = (traded: Day): Day => market.target.next(market.target.next(traded));
  const days = daysBetween(settles(previousDay), settles(day));
  const describe = (): Explanation => ({
    label: `${index} level`,
    formula: 'previous level + previous close × rate ÷ 100 × days ÷ 360, to 4 decimals',
    clause: 'SD §4.1 (3)',
    inputs: [
      explainPrevious(context, before),
      given(`${parameters.underlying} as published on ${previousDay}`, close),
      rate.explain(),
      {
        ...given(`Days from ${settles(previousDay)} to ${settles(day)}`, days),
        choice: 'The two business days to settlement are TARGET days.',
      },
    ],
  });
  const level = round(before.plus(close.times(rate.value).times(days).div(36_000)), 4);
  return { ...figure(level, describe, rate.flags), carried: rate.carried };
}

/** The interest accrued on a price index at the overnight rate (SD §4.1). It carries its rounded value. */
export const funding: Kind<Parameters> = {
  name: 'funding',
  parameters: {
    underlying: { rule: NAME },
    resets: { rule: listOf(DATE), optional: true },
    baseValue: { rule: publishedPoints(4), optional: true },
  },
  amendable: ['resets'],
  places: 4,
  cannotRebase: true,
  dependencies: ({ underlying }) => [{ field: 'underlying', index: underlying }],
  open(context) {
    const accrued = once(() => accrue(context));
    return {
      ...chained(context, context.parameters.baseValue ?? '0', accrued),
      close: () => ({ carried: () => (context.previous ? accrued().carried : []) }),
    };
  },
};
