import { type Holding, holdingOf } from '../baskets/basket';
import { BASKET_BASE, type BasketBase, type BasketMemory, basketSession } from '../baskets/basket-session';
import { compositionInForce, membersAfter } from '../baskets/membership';
import type { Kind } from '../kind';

function describeChange(before: readonly Holding[], after: readonly Holding[]): string {
  const missingFrom = (from: readonly Holding[], others: readonly Holding[]): string[] => {
    const held = new Set(from.map(({ instrument }) => instrument));
    return others.map(({ instrument }) => instrument).filter((instrument) => !held.has(instrument));
  };
  const [added, dropped] = [missingFrom(before, after), missingFrom(after, before)];
  const parts = [
    added.length > 0 && `added ${added.join(', ')}`,
    dropped.length > 0 && `dropped ${dropped.join(', ')}`,
    'set the share counts and factors',
  ];
  return `A new composition of ${after.length} constituents ${parts.filter(Boolean).join(', ')}.`;
}

/** A basket whose composition arrives as facts. It treats corporate actions as PW §6 does. */
export const marketCap: Kind<BasketBase, BasketMemory<null>> = {
  name: 'market-cap',
  parameters: BASKET_BASE,
  dependencies: () => [],
  open(context) {
    const { index, market, day, previousDay, definition } = context;
    return basketSession(context, {
      universe: index,
      launch: () => ({
        own: null,
        holdings: membersAfter(market, index, day),
        causes: [definition.id, compositionInForce(market, index, day).id],
      }),
      afterClose(changes) {
        for (const { fact, id } of market.facts.between('composition', index, previousDay, day)) {
          const holdings = fact.constituents.map(holdingOf);
          const sentence = describeChange(changes.holdings, holdings);
          changes.adapt({ cause: 'composition', sentence, clause: 'PW §4.1', causes: [id] }, () =>
            changes.replaceAll(holdings),
          );
        }
        return { own: null };
      },
    });
  },
};
