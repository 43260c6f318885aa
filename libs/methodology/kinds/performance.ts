import {
  addDays,
  canonicalJson,
  compareText,
  type Constituent,
  CONSTITUENTS,
  type Day,
  isObject,
  LIMITS,
  type Month,
  monthOf,
  NAME,
  POSITIVE,
  present,
  type ReviewDetermined,
  type Rule,
  sha256,
  shiftMonth,
  wholeNumber,
} from '#events';
import { holdingOf, totalValue, valueHoldings } from '../baskets/basket';
import type { BasketChanges } from '../baskets/basket-changes';
import {
  BASKET_BASE,
  type BasketBase,
  type BasketMemory,
  type BasketRules,
  basketSession,
} from '../baskets/basket-session';
import {
  launchDates,
  type Review,
  reviewDates,
  RULE_BOOK_TIERS,
  selectByPerformance,
  type Tier,
} from '../baskets/review';
import { attempt, Incalculable } from '../figure';
import { type DayContext, type Kind, UNIVERSE_KINDS } from '../kind';
import { shareRatiosBetween } from '../market/actions';
import type { Market } from '../market/market';
import { Decimal, ratio, scale } from '../numbers';

interface Parameters extends BasketBase {
  universe: string;
  baseConstituents?: Constituent[];
  notional?: string;
  tiers?: Tier[];
}

interface Reviews {
  /** The last month whose review is behind it. */
  readonly reviewed: Month;
  /** A digest of the share counts last announced for the coming review. */
  readonly announced?: string;
}

type Context = DayContext<Parameters, BasketMemory<Reviews>>;

const DEFAULT_NOTIONAL = '1000000000';

const TIERS: Rule = {
  expected: 'a list such as [{"count":10,"weight":"3.5"},{"weight":"1.5"}], in which the last tier alone has no count',
  accepts: (tiers) =>
    Array.isArray(tiers) &&
    tiers.length > 0 &&
    tiers.length <= LIMITS.listLength &&
    tiers.every((tier: unknown, place) => {
      if (!isObject(tier) || !POSITIVE.accepts(tier['weight'])) return false;
      const fields = Object.keys(tier).length;
      return place === tiers.length - 1
        ? fields === 1
        : fields === 2 && wholeNumber(1, LIMITS.constituents).accepts(tier['count']);
    }),
};

function determination(
  type: ReviewDetermined['type'],
  { index, day }: Context,
  { month, dates, holdings, causes }: Review,
): ReviewDetermined {
  const constituents = holdings.map(({ instrument, shares }) => ({ instrument, shares: shares.toString() }));
  return { type, index, day, month, afterCloseOf: dates.effective, constituents, causes };
}

function shortHistories(market: Market, { ranking, dates }: Review): string[] {
  return ranking
    .map(({ performance }) => performance)
    .filter(
      ({ instrument, basis }) => basis === 'first close' && !market.facts.latest('action', instrument, dates.weighting),
    )
    .map(
      ({ instrument, from }) =>
        `${instrument} has no close by ${dates.lookBack}: it is ranked as newly listed, from ${from}.`,
    );
}

/** The index's market value at an earlier close. One that was taken over since has its first shares valued there. */
function marketValueOn({ index, market, past, parameters, definition }: Context, day: Day): Decimal {
  const { baseDate } = definition.fact;
  if (day >= baseDate) return (present(past.stateAfter(index, day)?.memory) as BasketMemory<Reviews>).closingValue;
  const holdings = present(parameters.baseConstituents)
    .map(holdingOf)
    .map((holding) => {
      const splits = shareRatiosBetween(market, holding.instrument, day, baseDate);
      return { ...holding, shares: scale(holding.shares, ...splits.map(({ times, over }) => ratio(over, times))) };
    });
  return totalValue(valueHoldings(market, holdings, day));
}

/** The month's review as it stands today, unless the Compiler has skipped it. */
function reviewOf(context: Context, market: Market, changes: BasketChanges, closingValue: Decimal): Review | undefined {
  const { index, day, parameters } = context;
  const month = monthOf(day);
  const dates = reviewDates(market.calendar, month);
  const override = market.facts.between('review', index, addDays(`${month}-01`, -1), `${month}-01`)[0];
  if (override?.fact.skip) return undefined;
  const marketValue = day === dates.weighting ? closingValue : marketValueOn(context, dates.weighting);
  const review = { month, dates, marketValue, applied: day >= dates.effective, outgoing: changes.holdings };
  const select = (): ReturnType<typeof selectByPerformance> =>
    selectByPerformance(market, parameters.universe, parameters.tiers ?? RULE_BOOK_TIERS, dates, marketValue, day);
  if (override === undefined) return { ...review, ...select() };
  const holdings = present(override.fact.constituents)
    .map(holdingOf)
    .sort((a, b) => compareText(a.instrument, b.instrument));
  const byRule = attempt(select);
  return {
    ...review,
    ranking: byRule instanceof Incalculable ? [] : byRule.ranking,
    holdings,
    causes: [override.id],
    overridden: override.fact.reason,
  };
}

/** PW §6.2: what the universe drops leaves at once; what it adds waits for the review. */
function followUniverse({ market, day, previousDay, parameters: { universe } }: Context, changes: BasketChanges): void {
  for (const { fact, id } of market.facts.between('composition', universe, previousDay, day)) {
    const members = new Set(fact.constituents.map(({ instrument }) => instrument));
    for (const holding of changes.holdings) {
      const { instrument } = holding;
      const sentence = `${instrument} left ${universe}, and so this index.`;
      if (!members.has(instrument))
        changes.adapt({ cause: 'removal', instrument, sentence, clause: 'PW §6.2', causes: [id] }, () =>
          changes.drop(instrument),
        );
      else if (holding.leavesAfter) changes.hold({ ...holding, leavesAfter: undefined });
    }
  }
}

function rulesOf(context: Context): BasketRules<Reviews> {
  const { market, day, parameters, definition } = context;
  const month = monthOf(day);
  const dates = reviewDates(market.calendar, month);
  return {
    universe: parameters.universe,
    launch() {
      // A running index still has this month's review ahead of it, even after the weighting date.
      if (parameters.baseConstituents) {
        return {
          own: { reviewed: day < dates.effective ? shiftMonth(month, -1) : month },
          holdings: parameters.baseConstituents.map(holdingOf),
          causes: [definition.id],
        };
      }
      const launch = {
        month,
        dates: launchDates(market.calendar, day),
        marketValue: new Decimal(parameters.notional ?? DEFAULT_NOTIONAL),
        applied: true,
        outgoing: [],
      };
      const review = {
        ...launch,
        ...selectByPerformance(
          market,
          parameters.universe,
          parameters.tiers ?? RULE_BOOK_TIERS,
          launch.dates,
          launch.marketValue,
          day,
        ),
      };
      return {
        own: { reviewed: day <= dates.weighting ? shiftMonth(month, -1) : month },
        holdings: review.holdings,
        causes: [definition.id, ...review.causes],
        decided: [determination('ReviewApplied', context, review)],
        review,
        warnings: shortHistories(market, review),
      };
    },
    afterClose(changes, own, closingValue) {
      const isPending = own.reviewed < month && day >= dates.weighting;
      const review = isPending && day >= dates.effective ? reviewOf(context, market, changes, closingValue) : undefined;
      if (review) {
        const sentence = review.overridden
          ? `The Compiler set the share counts of the ${month} review (${review.overridden}).`
          : `The ${month} review reweighted ${review.holdings.length} constituents by their performance from ${dates.lookBack} to ${dates.weighting}.`;
        changes.adapt(
          { cause: 'review', sentence, clause: review.overridden ? 'PW §2.4' : 'PW §5.3.1', causes: review.causes },
          () => changes.replaceAll(review.holdings),
        );
        return {
          own: { reviewed: month },
          decided: [determination('ReviewApplied', context, review)],
          review,
          warnings: shortHistories(market, review),
        };
      }
      followUniverse(context, changes);
      if (!isPending) return { own };
      if (day >= dates.effective) return { own: { reviewed: month } };
      const coming = attempt(() => reviewOf(context, market.ahead, changes, closingValue));
      if (coming instanceof Incalculable)
        return { own, warnings: [`The ${month} review cannot be announced yet. ${coming.message}`] };
      if (coming === undefined) return { own };
      const announcement = determination('ReviewAnnounced', context, coming);
      const announced = sha256(canonicalJson(announcement.constituents));
      return { own: { ...own, announced }, decided: announced === own.announced ? [] : [announcement], review: coming };
    },
  };
}

/** The CAC 40 Performance Weighted price index: a basket reweighted each month by a year's performance (PW §5). */
export const performance: Kind<Parameters, BasketMemory<Reviews>> = {
  name: 'performance',
  parameters: {
    universe: { rule: NAME },
    ...BASKET_BASE,
    baseConstituents: { rule: CONSTITUENTS, optional: true },
    notional: { rule: POSITIVE, optional: true },
    tiers: { rule: TIERS, optional: true },
  },
  amendable: ['tiers'],
  dependencies: ({ universe }) => [{ field: 'universe', index: universe, kinds: UNIVERSE_KINDS, needsLevels: false }],
  open: (context) => basketSession(context, rulesOf(context)),
};
