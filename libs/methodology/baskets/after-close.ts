import { type FactOf, present } from '#events';
import type { DayContext } from '../kind';
import { amountText, ratio, scale, ZERO } from '../numbers';
import type { BasketChanges } from './basket-changes';
import { membersAfter } from './membership';

/** PW §6.2.1. */
function merge(
  context: DayContext,
  changes: BasketChanges,
  universe: string,
  fact: FactOf<'CompaniesMerged'>,
  id: string,
): void {
  const { instrument, acquirer, granted, held } = fact;
  const target = present(changes.holding(instrument));
  const stays = membersAfter(context.market, universe, context.day).some((member) => member.instrument === acquirer);
  const sentence = stays
    ? `${instrument} merged into ${acquirer}, and was replaced by ${granted} ${acquirer} for every ${held}.`
    : `${instrument} merged into ${acquirer}, which is not in ${universe}, and left the index.`;
  changes.adapt({ cause: 'merger', instrument, sentence, clause: 'PW §6.2.1', causes: [id] }, () => {
    changes.drop(instrument);
    if (!stays) return;
    const holding = changes.holding(acquirer) ?? {
      ...target,
      instrument: acquirer,
      shares: ZERO,
      leavesAfter: undefined,
    };
    changes.hold({ ...holding, shares: holding.shares.plus(scale(target.shares, ratio(granted, held))) });
  });
}

/** Mergers, then removals, then the spun-off companies that do not stay. */
export function applyExits(context: DayContext, changes: BasketChanges, universe: string): void {
  const { market, day, previousDay } = context;
  const exits = changes.holdings.flatMap(({ instrument }) =>
    market.facts.between('exit', instrument, previousDay, day),
  );
  const closeOf = (instrument: string): string => amountText(present(market.prices.close(instrument, day)).value);
  for (const { fact, id } of exits) {
    if (fact.type === 'CompaniesMerged' && changes.holding(fact.instrument))
      merge(context, changes, universe, fact, id);
  }
  for (const { fact, id } of exits) {
    if (fact.type !== 'ConstituentRemoved') continue;
    const { instrument } = fact;
    const sentence = `${instrument} was removed at ${closeOf(instrument)} (${fact.reason}).`;
    changes.adapt({ cause: 'removal', instrument, sentence, clause: 'PW §6.2.2', causes: [id] }, () =>
      changes.drop(instrument),
    );
  }
  for (const { instrument, leavesAfter } of changes.holdings) {
    if (leavesAfter === undefined || market.prices.close(instrument, day)?.carried) continue;
    const sentence = `${instrument}, spun off and not eligible, left at ${closeOf(instrument)} after its first day of trading.`;
    changes.adapt({ cause: 'spin-off-removal', instrument, sentence, clause: 'PW §6.3', causes: [leavesAfter] }, () =>
      changes.drop(instrument),
    );
  }
}
