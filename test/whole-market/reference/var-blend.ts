import { previous } from './calendar';
import type { Fact } from './facts';
import { type Decimal, num, product } from './numbers';
import { remembered } from './remembered';
import type { Index, Market } from './types';

const back = (day: string, days: number): string => (days === 0 ? day : back(previous(day), days - 1));
const blend = (weight: Decimal, [high, low]: Decimal[]) => low!.plus(weight.times(high!.minus(low!)));

export function varBlend({ facts, index }: Market, { index: name, high, low, baseDate, baseValue }: Fact): Index {
  /** The return of each leg since a close. A rebasing is no part of it. */
  const returns = (from: string, day: string, time?: string) =>
    [high, low].map((leg) => {
      const factors = facts('IndexRebased', 'index', leg)
        .filter(({ afterCloseOf }) => from <= afterCloseOf && afterCloseOf < day)
        .map(({ factor }) => num(factor));
      return index(leg)
        .level(day, time)
        .div(index(leg).level(from).times(product(factors)))
        .minus(1);
    });

  const breaches = remembered((weight: string, end: string) => blend(num(weight), twentyDays(end)).lte('-0.2'));
  const twentyDays = remembered((end: string) => returns(back(end, 20), end));

  /** VAR §3.2. The third worst of 252 returns loses less than 20% exactly when at most two lose 20% or more. */
  const weightOn = remembered((day: string) => {
    const ends = [previous(day)];
    while (ends.length < 252) ends.push(previous(ends.at(-1)!));
    const weights = Array.from({ length: 21 }, (_, steps) => num(1).minus(num('0.05').times(steps)).toFixed(2));
    return num(weights.find((weight) => ends.filter((end) => breaches(weight, end)).length <= 2) ?? 0);
  });

  return {
    // VAR §3.1, read with returns.
    level(day, time) {
      if (day === baseDate) return num(baseValue);
      const gain = blend(weightOn(day), returns(previous(day), day, time));
      return index(name).level(previous(day)).times(gain.plus(1));
    },
    // VAR §2.3.
    opening(day) {
      const openings = [high, low].map((leg) => index(leg).opening(day));
      return openings.includes(undefined) ? undefined : openings.sort()[1];
    },
  };
}
