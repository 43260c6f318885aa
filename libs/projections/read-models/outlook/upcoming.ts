import { Injectable } from '@nestjs/common';
import { addDays, compareText, type Day, present, Refusal } from '#events';
import { BASKET_KINDS, type DayOutcome, type TradingDay } from '#methodology';
import { type Answer, type AsOf, checkDay, type Reading, Readings } from '../reading';
import { announcedBetween } from './announced';
import { type ExpectedBasket, withEffects } from './expected-effects';
import { scheduledBetween } from './scheduled';
import type { UpcomingRow } from './upcoming-row';

export interface UpcomingQuery extends Pick<AsOf, 'knownAt'> {
  readonly to?: Day;
  /** Only what bears on this index. */
  readonly index?: string;
}

export interface Upcoming extends Answer {
  /** The first day that is not closed. Both are null in a ledger without an index. */
  readonly from: Day | null;
  readonly to: Day | null;
  readonly rows: readonly UpcomingRow[];
  /** The baskets whose effects cannot be foreseen from some day on, and why. */
  readonly lacks: readonly {
    readonly index: string;
    readonly day: Day;
    readonly message: string;
    readonly remedy: string;
  }[];
}

const USUAL_DAYS_AHEAD = 31;
const MOST_DAYS_AHEAD = 366;

/** Every day up to then is folded, so the look ahead is bounded. */
export function checkForeseeable(firstOpenDay: Day, day: Day): void {
  if (day > addDays(firstOpenDay, MOST_DAYS_AHEAD)) {
    throw new Refusal(
      'usage',
      `${day} is more than ${MOST_DAYS_AHEAD} days past the first open day, ${firstOpenDay}. Ask for an earlier date, or close the days that are over.`,
    );
  }
}

function basketsOf(
  tradingDay: TradingDay,
  { decided, failures }: DayOutcome,
  baskets: readonly string[],
): ExpectedBasket[] {
  return baskets
    .filter((index) => tradingDay.has(index) && !failures.has(index))
    .map((index) => {
      const indexDay = tradingDay.index(index);
      const steps = decided.filter((each) => each.type === 'DivisorChanged').filter((step) => step.index === index);
      return { indexDay, valuation: present(indexDay.session.valuation?.()), steps };
    });
}

function inOrder(a: UpcomingRow, b: UpcomingRow): number {
  const keyOf = ({ when, index, instrument }: UpcomingRow): string =>
    `${Number(when === 'after-close')}\n${index ?? ''}\n${instrument ?? ''}`;
  return compareText(keyOf(a), keyOf(b));
}

function foresee({ knowledge, fold, position }: Reading, from: Day, to: Day): Pick<Upcoming, 'rows' | 'lacks'> {
  const { calendar, definitions } = knowledge;
  const coming = [
    ...announcedBetween(knowledge, calendar.previous(from), calendar.onOrBefore(to)),
    ...scheduledBetween(knowledge, from, to),
  ];
  const baskets = definitions.filter(({ fact }) => BASKET_KINDS.includes(fact.kind)).map(({ fact }) => fact.index);
  const rows: UpcomingRow[] = [];
  const lacks = new Map<string, Upcoming['lacks'][number]>();
  for (const [tradingDay, outcome] of fold.timeline(position).replay(from, to)) {
    const { day } = tradingDay;
    for (const [index, { message, remedy }] of outcome.failures)
      if (baskets.includes(index) && !lacks.has(index)) lacks.set(index, { index, day, message, remedy });
    const ofDay = coming.filter(({ date }) => date === day);
    rows.push(...withEffects(ofDay, basketsOf(tradingDay, outcome, baskets)).sort(inOrder));
  }
  return { rows, lacks: [...lacks.values()] };
}

/** What the open days hold. Their effects are those of the real calculation, with the latest prices carried. */
@Injectable()
export class UpcomingProjection {
  constructor(private readonly readings: Readings) {}

  upcoming({ to, index, knownAt }: UpcomingQuery = {}): Promise<Upcoming> {
    return this.readings.answer({ knownAt }, (reading): Omit<Upcoming, 'position'> => {
      checkDay(to, '"to"');
      if (index !== undefined) reading.definition(index);
      const from = reading.knowledge.firstOpenDay;
      if (from === undefined) return { from: null, to: null, rows: [], lacks: [] };
      const through = to ?? addDays(from, USUAL_DAYS_AHEAD);
      checkForeseeable(from, through);
      const { rows, lacks } = foresee(reading, from, through);
      const isAsked = (row: { readonly index: string | null }): boolean => index === undefined || row.index === index;
      return { from, to: through, rows: rows.filter(isAsked), lacks: lacks.filter(isAsked) };
    });
  }
}
