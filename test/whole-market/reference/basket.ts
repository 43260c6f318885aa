import { type Decimal, num, sum } from './numbers';
import type { Step } from './types';

/** `factor` is free float times capping. */
export type Holdings = Map<string, { shares: Decimal; factor: Decimal }>;
type EuroPrice = (instrument: string) => Decimal;

export const valueOf = (holdings: Holdings, price: EuroPrice) =>
  sum([...holdings].map(([instrument, { shares, factor }]) => shares.times(factor).times(price(instrument))));

/** Holdings with their divisor, and the steps that have changed it since the last close. */
export class Basket {
  constructor(
    public holdings: Holdings,
    public divisor: Decimal,
    public steps: Step[] = [],
  ) {}

  copy(steps: Step[] = []) {
    return new Basket(new Map(this.holdings), this.divisor, [...steps]);
  }

  /** PW §4.1: the divisor follows the value, so that the change leaves the level where it was. */
  adapt(cause: string, price: EuroPrice, change: () => unknown) {
    const before = valueOf(this.holdings, price);
    change();
    const after = valueOf(this.holdings, price);
    if (after.eq(before)) return;
    this.divisor = this.divisor.times(after).div(before);
    this.steps.push({ cause, divisor: this.divisor });
  }

  /** PW §6.2.1 and §6.3: the shares of another company that a holding is given. */
  receive(receiver: string, giver: string, granted: string, held: string) {
    const { shares, factor } = this.holdings.get(giver)!;
    const had = this.holdings.get(receiver) ?? { shares: num(0), factor };
    this.holdings.set(receiver, { ...had, shares: had.shares.plus(shares.times(granted).div(held)) });
  }
}
