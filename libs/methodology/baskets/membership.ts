import { compareText, type Day, earlier, type FactOf } from '#events';
import { Incalculable } from '../figure';
import type { Known } from '../known-facts';
import { actionsBetween, isBirth, shareRatio, shareRatiosBetween } from '../market/actions';
import { firstPricedDay } from '../market/closes';
import type { Market } from '../market/market';
import { type Decimal, ratio, scale } from '../numbers';
import { type Holding, holdingOf } from './basket';

export function compositionInForce(market: Market, universe: string, day: Day): Known<FactOf<'CompositionSet'>> {
  const composition = market.facts.latest('composition', universe, day);
  if (composition) return composition;
  throw new Incalculable(
    `${universe} has no composition on or before ${day}.`,
    `Import a CompositionSet for ${universe}.`,
  );
}

/**
 * A universe after the close of `day`: its last composition, less those that have left since, plus spin-offs.
 * Share counts follow the actions since. For a day after `today`, these are the members expected.
 */
export function membersAfter(market: Market, universe: string, day: Day, today: Day = day): Holding[] {
  const { fact, day: setOn } = compositionInForce(market, universe, day);
  const members = new Map<string, Holding>();
  const received: { instrument: string; shares: Decimal; since: Day }[] = [];

  const follow = (holding: Holding, since: Day, exitsAfter: Day): void => {
    const { instrument } = holding;
    const exit = market.facts.between('exit', instrument, exitsAfter, day)[0];
    const until = exit ? market.calendar.onOrAfter(exit.day) : day;
    let { shares } = holding;
    for (const action of actionsBetween(market, instrument, since, until)) {
      const split = shareRatio(action.fact);
      if (split) shares = scale(shares, split);
      if (action.fact.type !== 'CompanySpunOff' || isBirth(action)) continue;
      const { child, childStays, granted, held } = action.fact;
      const hasLeft =
        !childStays && (today < day || firstPricedDay(market, child, action.day, earlier(day, today)) !== undefined);
      const childHolding = {
        ...holding,
        instrument: child,
        shares: scale(shares, ratio(granted, held)),
        leavesAfter: childStays ? undefined : action.id,
      };
      if (fact.constituents.some((constituent) => constituent.instrument === child))
        received.push({ ...childHolding, since: action.day });
      else if (!hasLeft) follow(childHolding, action.day, market.calendar.previous(action.day));
    }
    if (exit === undefined) members.set(instrument, { ...holding, shares });
    else if (exit.fact.type === 'CompaniesMerged') {
      received.push({
        instrument: exit.fact.acquirer,
        shares: scale(shares, ratio(exit.fact.granted, exit.fact.held)),
        since: until,
      });
    }
  };

  const since = market.calendar.onOrAfter(setOn);
  for (const constituent of fact.constituents) follow(holdingOf(constituent), since, since);
  for (const { instrument, shares, since: receivedOn } of received) {
    const member = members.get(instrument);
    if (member)
      members.set(instrument, {
        ...member,
        shares: member.shares.plus(scale(shares, ...shareRatiosBetween(market, instrument, receivedOn, day))),
      });
  }
  return [...members.values()].sort((a, b) => compareText(a.instrument, b.instrument));
}
