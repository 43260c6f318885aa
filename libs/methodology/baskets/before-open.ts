import { type FactOf, present } from '#events';
import type { DayContext } from '../kind';
import { type Adjustment, compareActions, isBirth, shareRatio } from '../market/actions';
import { amountText, Decimal, ratio, scale } from '../numbers';
import type { Basket, Holding } from './basket';
import { BasketChanges } from './basket-changes';

/** PW §6.3: the new company comes in at the value that its parent loses, so the divisor stays. */
function receiveChild(changes: BasketChanges, parent: Holding, fact: FactOf<'CompanySpunOff'>, id: string): void {
  const shares = scale(parent.shares, ratio(fact.granted, fact.held));
  const existing = changes.holding(fact.child);
  changes.reprice(fact.child, new Decimal(fact.childPrice));
  if (existing === undefined) {
    changes.hold({ ...parent, instrument: fact.child, shares, leavesAfter: fact.childStays ? undefined : id });
    return;
  }
  const factors = ratio(parent.freeFloat.times(parent.capping), existing.freeFloat.times(existing.capping));
  changes.hold({ ...existing, shares: existing.shares.plus(scale(shares, factors)) });
}

function apply(changes: BasketChanges, adjustment: Adjustment): void {
  const { instrument, fact, id, cause, what, cum, ex, clause } = adjustment;
  const holding = present(changes.holding(instrument));
  const change = (): void => {
    changes.reprice(instrument, ex);
    const split = shareRatio(fact);
    if (split) changes.hold({ ...holding, shares: scale(holding.shares, split) });
    if (fact.type === 'CompanySpunOff' && !isBirth(adjustment)) receiveChild(changes, holding, fact, id);
  };
  if (cause === undefined) return change();
  const sentence = `${what} on ${instrument} ${ex.lt(cum) ? 'lowered' : 'raised'} its close from ${amountText(cum)} to ${amountText(ex)}.`;
  changes.adapt({ cause, instrument, sentence, clause, causes: [id] }, change);
}

/** The actions that go ex today, on the previous closes and closing exchange rates. */
export function changesBeforeOpen(context: DayContext, basket: Basket): BasketChanges {
  const { market, day, previousDay } = context;
  const changes = new BasketChanges(context, basket, previousDay, day);
  const adjustments = basket.holdings.flatMap(({ instrument }) => market.prices.adjustments(instrument, day));
  for (const adjustment of adjustments.sort(compareActions)) apply(changes, adjustment);
  return changes;
}
