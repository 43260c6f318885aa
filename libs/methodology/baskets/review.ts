import { addDays, addMonths, compareText, type Day, type Month, present, shiftMonth } from '#events';
import { actionsBetween, isBirth, shareRatio, shareRatiosBetween } from '../market/actions';
import { type Calendar, thirdFriday } from '../market/calendar';
import { closingRate, fromEuros } from '../market/currencies';
import type { Market } from '../market/market';
import { lackOfPrices } from '../market/prices';
import { Decimal, ONE, ratio, round, scale, sum } from '../numbers';
import type { Holding } from './basket';
import { compositionInForce, membersAfter } from './membership';
import { measurePerformance, type Performance } from './performance-measure';

/** `count` ranks get `weight`. The last tier has no count, and takes all the rest. */
export interface Tier {
  readonly count?: number | string;
  readonly weight: string;
}

/** PW §5.3.1. */
export const RULE_BOOK_TIERS: readonly Tier[] = [
  { count: 10, weight: '3.5' },
  { count: 10, weight: '3' },
  { count: 10, weight: '2' },
  { weight: '1.5' },
];

export interface ReviewDates {
  readonly lookBack: Day;
  readonly weighting: Day;
  /** The review takes effect after this day's close. */
  readonly effective: Day;
}

export interface RankedMember {
  readonly rank: number;
  readonly performance: Performance;
  readonly tier: Decimal;
  readonly weight: Decimal;
}

export interface Selection {
  readonly ranking: readonly RankedMember[];
  readonly holdings: readonly Holding[];
  readonly causes: readonly string[];
}

/** A review as the `review` command shows it. */
export interface Review extends Selection {
  readonly month: Month;
  readonly dates: ReviewDates;
  readonly marketValue: Decimal;
  readonly applied: boolean;
  /** The Compiler's reason, if the share counts are not the rule's. */
  readonly overridden?: string;
  readonly outgoing: readonly Holding[];
}

/** The readings of ours that decided a review. */
export function choicesOf({ ranking, holdings, overridden }: Review): string[] {
  const hasTie = ranking.some(({ performance }, place) => ranking[place - 1]?.performance.value.eq(performance.value));
  return overridden
    ? []
    : [
        "Shares are weight × the index's market value at the weighting date ÷ that day's close in euros, rounded half up.",
        ...(hasTie ? ['Equal performances are ranked by instrument id.'] : []),
        ...(holdings.length > ranking.length
          ? ['A spin-off without a close by the weighting date follows its parent.']
          : []),
      ];
}

export function reviewDates(calendar: Calendar, month: Month): ReviewDates {
  const wednesdayOf = (of: Month): Day => calendar.onOrBefore(addDays(thirdFriday(of), -2));
  return {
    lookBack: wednesdayOf(shiftMonth(month, -12)),
    weighting: wednesdayOf(month),
    effective: calendar.expiry(month),
  };
}

export function launchDates(calendar: Calendar, baseDate: Day): ReviewDates {
  return { lookBack: calendar.onOrBefore(addMonths(baseDate, -12)), weighting: baseDate, effective: baseDate };
}

function tierAt(tiers: readonly Tier[], rank: number): Decimal {
  let last = 0;
  return new Decimal(present(tiers.find(({ count }) => count === undefined || rank <= (last += Number(count)))).weight);
}

/** PW §6.3: a spin-off too new to be ranked gets the shares that its parent's new holding is entitled to. */
function followParent(
  market: Market,
  child: string,
  { weighting, effective }: ReviewDates,
  weighted: ReadonlyMap<string, Decimal>,
): Decimal | undefined {
  const birth = actionsBetween(market, child, '', effective).findLast(isBirth);
  if (birth?.fact.type !== 'CompanySpunOff') return undefined;
  const { instrument: parent, granted, held } = birth.fact;
  const parentShares = weighted.get(parent);
  if (parentShares === undefined) return undefined;
  const parentSplits = actionsBetween(market, parent, weighting, birth.day).flatMap(
    ({ fact }) => shareRatio(fact) ?? [],
  );
  return scale(
    round(scale(parentShares, ...parentSplits), 0),
    ratio(granted, held),
    ...shareRatiosBetween(market, child, birth.day, effective),
  );
}

/** Ranks the universe's members and gives each its whole number of shares (PW §5.2.1, §5.3.1). */
export function selectByPerformance(
  market: Market,
  universe: string,
  tiers: readonly Tier[],
  dates: ReviewDates,
  marketValue: Decimal,
  today: Day,
): Selection {
  const { lookBack, weighting, effective } = dates;
  const members = membersAfter(market, universe, effective, today);
  const ranked = members
    .flatMap(({ instrument }) => measurePerformance(market, instrument, lookBack, weighting) ?? [])
    .filter(({ end }) => end.value.gt(0))
    .sort((a, b) => b.value.comparedTo(a.value) || compareText(a.instrument, b.instrument))
    .map((performance, place) => ({ rank: place + 1, performance, tier: tierAt(tiers, place + 1) }));
  const total = sum(ranked.map(({ tier }) => tier));
  const weighted = new Map(
    ranked.map(({ performance: { instrument, end }, tier }) => {
      const perEuro = closingRate(market, market.listing(instrument).currency, weighting);
      return [instrument, round(fromEuros(tier.times(marketValue), perEuro).div(total.times(end.value)), 0)];
    }),
  );
  const unpriced: string[] = [];
  const holdings = members.flatMap(({ instrument, leavesAfter }) => {
    const own = weighted.get(instrument);
    const shares = own
      ? scale(own, ...shareRatiosBetween(market, instrument, weighting, effective))
      : followParent(market, instrument, dates, weighted);
    // One first listed after the weighting date waits for the next review (PW §6.4); one with no price at all is a gap in the facts.
    if (shares === undefined && today === effective && !market.prices.close(instrument, effective))
      unpriced.push(instrument);
    return shares ? { instrument, shares: round(shares, 0), freeFloat: ONE, capping: ONE, leavesAfter } : [];
  });
  if (unpriced.length > 0) throw lackOfPrices(unpriced, weighting);
  const ranking = ranked.map((member) => ({ ...member, weight: member.tier.div(total) }));
  return { ranking, holdings, causes: [compositionInForce(market, universe, effective).id] };
}
