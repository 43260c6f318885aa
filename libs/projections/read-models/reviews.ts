import { Injectable } from '@nestjs/common';
import { type Day, earlier, later, MONTH, type Month, monthOf, present, quoted, Refusal, shiftMonth } from '#events';
import {
  choicesOf,
  Decimal,
  fixed,
  type IndexDay,
  type Market,
  type Review,
  reviewDates,
  round,
  sum,
  totalValue,
  valueHoldings,
  ZERO,
} from '#methodology';
import { decisionsOf } from './decisions';
import { checkForeseeable } from './outlook/upcoming';
import { type Answer, type AsOf, type Reading, Readings } from './reading';
import { calculationAt } from './when';

export interface ReviewQuery extends AsOf {
  readonly index: string;
  /** The latest review, if not given. */
  readonly month?: Month;
  /** Without a month: the next review that is not announced yet. */
  readonly proForma?: boolean;
}

export interface LookBack {
  readonly day: Day;
  /** `look-back date`, `first close` or `merger`. */
  readonly basis: string;
  readonly price: string;
  readonly adjustedPrice: string;
  readonly actions: readonly {
    readonly id: string;
    readonly event: number;
    readonly exDate: Day;
    readonly what: string;
    readonly factor: string;
  }[];
}

/** The ranking's fields are null for a share that leaves, or that follows its parent. */
export interface ReviewRow {
  readonly rank: number | null;
  readonly instrument: string;
  readonly lookBack: LookBack | null;
  readonly close: string | null;
  readonly performancePercent: string | null;
  readonly tier: string | null;
  readonly oldShares: string;
  readonly newShares: string;
  readonly oldWeight: string;
  readonly newWeight: string;
}

export interface ReviewReport extends Answer {
  readonly index: string;
  readonly month: Month;
  readonly status: 'pro-forma' | 'announced' | 'applied';
  /** For a pro forma: the day of the latest prices, which stand in for those of the weighting date. */
  readonly pricesOf?: Day;
  readonly lookBackDate: Day;
  readonly weightingDate: Day;
  readonly afterCloseOf: Day;
  readonly marketValue: string;
  /** Half the sum of the changes in weight, in percent. */
  readonly turnoverPercent: string;
  /** The Compiler's reason, if it set the share counts. */
  readonly overridden: string | null;
  /** The readings of ours that decided it, where the rule book is silent. */
  readonly choices: readonly string[];
  /** The position of the determination. */
  readonly event: number | null;
  readonly rows: readonly ReviewRow[];
}

function weightsAt(market: Market, holdings: Review['holdings'], day: Day): Map<string, Decimal> {
  const lines = valueHoldings(
    market,
    holdings.filter(({ instrument }) => market.prices.close(instrument, day)),
    day,
  );
  const total = totalValue(lines);
  return new Map(lines.map(({ holding, value }) => [holding.instrument, value.div(total)]));
}

function lookBackOf({
  from,
  basis,
  start,
  adjustedStart,
  adjustments,
}: Review['ranking'][number]['performance']): LookBack {
  const actions = adjustments.map(({ id, position, day, what, ex, cum }) => ({
    id,
    event: position,
    exDate: day,
    what,
    factor: round(ex.div(cum), 12).toString(),
  }));
  return {
    day: from,
    basis,
    price: start.value.toString(),
    adjustedPrice: round(adjustedStart, 12).toString(),
    actions,
  };
}

function rowsOf(market: Market, review: Review, day: Day): Pick<ReviewReport, 'rows' | 'turnoverPercent'> {
  const ranking = new Map(review.ranking.map((member) => [member.performance.instrument, member]));
  const [oldShares, newShares] = [review.outgoing, review.holdings].map(
    (holdings) => new Map(holdings.map(({ instrument, shares }) => [instrument, shares])),
  );
  const oldWeights = weightsAt(market, review.outgoing, day);
  // Announced share counts may allow for a split that prices do not show yet, so their weights are the targets.
  const newWeights =
    review.applied || review.overridden
      ? weightsAt(market, review.holdings, day)
      : new Map([...ranking].map(([name, { weight }]) => [name, weight]));
  const instruments = [
    ...new Set([...ranking.keys(), ...[...review.holdings, ...review.outgoing].map(({ instrument }) => instrument)]),
  ];
  const rows = instruments.map((instrument): ReviewRow => {
    const member = ranking.get(instrument);
    return {
      rank: member?.rank ?? null,
      instrument,
      lookBack: member ? lookBackOf(member.performance) : null,
      close: member?.performance.end.value.toString() ?? null,
      performancePercent: member ? fixed(member.performance.value.minus(1).times(100), 4) : null,
      tier: member?.tier.toString() ?? null,
      oldShares: (oldShares?.get(instrument) ?? ZERO).toString(),
      newShares: (newShares?.get(instrument) ?? ZERO).toString(),
      oldWeight: fixed(oldWeights.get(instrument) ?? ZERO, 6),
      newWeight: fixed(newWeights.get(instrument) ?? ZERO, 6),
    };
  });
  const moves = instruments.map((instrument) =>
    new Decimal(newWeights.get(instrument) ?? 0).minus(oldWeights.get(instrument) ?? 0).abs(),
  );
  return { rows, turnoverPercent: fixed(review.outgoing.length === 0 ? ZERO : sum(moves).times(50), 4) };
}

function reportOf(
  { index, day, context }: IndexDay,
  review: Review,
  event: number | null,
): Omit<ReviewReport, 'position'> {
  return {
    index,
    month: review.month,
    status: review.applied ? 'applied' : 'announced',
    lookBackDate: review.dates.lookBack,
    weightingDate: review.dates.weighting,
    afterCloseOf: review.dates.effective,
    marketValue: fixed(review.marketValue, 2),
    overridden: review.overridden ?? null,
    choices: choicesOf(review),
    event,
    ...rowsOf(context.market, review, day),
  };
}

/** The announcement that the weighting date would make if no price moved until then. */
function proFormaOf(reading: Reading, index: string, asked: Month | undefined): Omit<ReviewReport, 'position'> {
  const { knowledge, fold, position } = reading;
  const { calendar } = knowledge;
  const firstOpen = later(present(knowledge.firstOpenDay), reading.definition(index).fact.baseDate);
  const isAhead = (month: Month): boolean => reviewDates(calendar, month).weighting >= firstOpen;
  const month = asked ?? shiftMonth(monthOf(firstOpen), isAhead(monthOf(firstOpen)) ? 0 : 1);
  if (!isAhead(month)) throw new Refusal('not-found', `No review of ${index} has been announced for ${month}.`);
  const { weighting } = reviewDates(calendar, month);
  checkForeseeable(firstOpen, weighting);
  const indexDay = fold.timeline(position).day(weighting).index(index);
  const { review, warnings } = indexDay.close();
  if (review === undefined) {
    const why = warnings?.().find((warning) => warning.includes(`${month} review`)) ?? 'The Compiler has skipped it.';
    throw new Refusal('not-found', `There is no pro forma of the ${month} review of ${index}. ${why}`);
  }
  const pricesOf = earlier(weighting, calendar.onOrBefore(reading.lastActiveDay || weighting));
  return { ...reportOf(indexDay, review, null), status: 'pro-forma', pricesOf };
}

@Injectable()
export class ReviewProjection {
  constructor(private readonly readings: Readings) {}

  review(query: ReviewQuery): Promise<ReviewReport> {
    return this.readings.answer(query, (reading) => {
      const { index, month, proForma } = query;
      if (month !== undefined && !MONTH.accepts(month))
        throw new Refusal('usage', `${quoted(month)} is not a month. Write ${MONTH.expected}.`);
      const { kind } = reading.definition(index).fact;
      if (kind !== 'performance')
        throw new Refusal('not-found', `${index} is of the kind ${kind}, which has no reviews.`);
      const decision = decisionsOf(reading, index, undefined, 'ReviewAnnounced', 'ReviewApplied').findLast(
        (each) => each.month === (month ?? each.month),
      );
      if (decision === undefined || (proForma && month === undefined)) return proFormaOf(reading, index, month);
      const { indexDay } = calculationAt(reading, index, { day: decision.day });
      return reportOf(indexDay, present(indexDay.close().review, 'the review that was determined'), decision.event);
    });
  }
}
