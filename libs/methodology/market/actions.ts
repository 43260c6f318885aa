import { compareText, type Day, type DivisorCause, type FactOf } from '#events';
import { Incalculable } from '../figure';
import type { Known, Topics } from '../known-facts';
import { amountText, Decimal, type Ratio, ratio, scale, ZERO } from '../numbers';
import { closingRate, fromEuros, inUnitOf, toEuros } from './currencies';
import { dividendInPrice, standingDividends } from './dividends';
import type { Market } from './market';

export type ActionFact = Topics['action'] | FactOf<'DividendAnnounced'>;

/** A corporate action as it bears on one instrument, before the open of `day`. */
export interface Action extends Known<ActionFact> {
  readonly instrument: string;
  /** Its place among the actions of one day. */
  readonly rank: number;
}

interface Effect {
  /** Begins a sentence: "Special dividend of EUR 5.00". */
  readonly what: string;
  readonly clause: string;
  /** The price once the action has gone ex. */
  readonly ex: Decimal;
  /** Present if the divisor adapts. */
  readonly cause?: DivisorCause;
}

export interface Adjustment extends Action, Effect {
  readonly cum: Decimal;
}

/** Splits come first, so that amounts on their ex-date are per new share. */
const ORDER: readonly ActionFact['type'][] = [
  'SharesSplit',
  'BonusIssued',
  'DividendAnnounced',
  'RightsIssued',
  'CompanySpunOff',
];

/** True of a spin-off as it bears on the new company. */
export function isBirth({ fact, instrument }: Pick<Action, 'fact' | 'instrument'>): boolean {
  return fact.type === 'CompanySpunOff' && fact.child === instrument;
}

export function compareActions(a: Action, b: Action): number {
  const subject = ({ fact }: Action): string =>
    'dividend' in fact ? fact.dividend : 'child' in fact ? fact.child : '';
  return (
    compareText(a.day, b.day) ||
    a.rank - b.rank ||
    compareText(a.instrument, b.instrument) ||
    compareText(subject(a), subject(b))
  );
}

/** An instrument's actions after one trading day and up to another, in the order in which they apply. */
export function actionsBetween(market: Market, instrument: string, after: Day, through: Day): Action[] {
  const specials = standingDividends(market.facts, instrument, after, through).filter(
    ({ fact }) => fact.nature === 'special' && fact.status === 'confirmed',
  );
  return [...market.facts.between('action', instrument, after, through), ...specials]
    .map((known) => ({
      ...known,
      instrument,
      day: market.calendar.onOrAfter(known.day),
      rank: 2 * ORDER.indexOf(known.fact.type) - Number(isBirth({ fact: known.fact, instrument })),
    }))
    .sort(compareActions);
}

/** What a split or bonus issue multiplies a share count by (PW §6.7). */
export function shareRatio(fact: ActionFact): Ratio | undefined {
  if (fact.type === 'SharesSplit') return ratio(fact.after, fact.before);
  return fact.type === 'BonusIssued' ? ratio(new Decimal(fact.held).plus(fact.granted), fact.held) : undefined;
}

export function shareRatiosBetween(market: Market, instrument: string, after: Day, through: Day): Ratio[] {
  return market.facts.between('action', instrument, after, through).flatMap(({ fact }) => shareRatio(fact) ?? []);
}

function effectOf(market: Market, action: Action, cum: Decimal): Effect {
  const { fact, day, instrument } = action;
  const { currency } = market.listing(instrument);
  const rateOf = (of: string): ReturnType<typeof closingRate> => closingRate(market, of, market.calendar.previous(day));
  switch (fact.type) {
    case 'SharesSplit':
      return {
        what: `Split of ${fact.after} for ${fact.before}`,
        clause: 'PW §6.7',
        ex: cum.times(fact.before).div(fact.after),
      };
    case 'BonusIssued': {
      const ex = cum.times(fact.held).div(new Decimal(fact.held).plus(fact.granted));
      return { what: `Bonus issue of ${fact.granted} for ${fact.held}`, clause: 'PW §6.7', ex };
    }
    case 'DividendAnnounced': {
      const amount = dividendInPrice(market, { ...action, fact }, day);
      const what = `Special dividend of ${fact.currency} ${amountText(new Decimal(fact.amount))}`;
      return { what, clause: 'PW §6.5.2', ex: cum.minus(amount), cause: 'special-dividend' };
    }
    case 'RightsIssued': {
      const { held = '1', offered = '0', subscriptionPrice = '0' } = fact;
      const worth = Decimal.max(
        ZERO,
        fact.value ?? scale(cum.minus(subscriptionPrice), ratio(offered, new Decimal(held).plus(offered))),
      );
      return {
        what: `Rights issue worth ${currency} ${amountText(worth)} a share`,
        clause: 'PW §6.6',
        ex: cum.minus(worth),
        cause: 'rights',
      };
    }
    case 'CompanySpunOff': {
      const what = `Spin-off of ${fact.granted} ${fact.child} for ${fact.held} ${fact.instrument}`;
      // The divisor adapts only in a basket that held the child already, at another price.
      if (isBirth(action)) return { what, clause: 'PW §6.3', ex: new Decimal(fact.childPrice), cause: 'spin-off' };
      const childCurrency = market.listing(fact.child).currency;
      const worth = scale(new Decimal(fact.childPrice), ratio(fact.granted, fact.held));
      const deducted =
        inUnitOf(market, worth, childCurrency, currency) ??
        fromEuros(toEuros(worth, rateOf(childCurrency)), rateOf(currency));
      return { what, clause: 'PW §6.3', ex: cum.minus(deducted) };
    }
  }
}

/** Applies actions to a price in turn. An instrument without a price gets its first by being spun off. */
export function adjust(market: Market, actions: readonly Action[], price: Decimal | undefined): Adjustment[] {
  const adjustments: Adjustment[] = [];
  for (const action of actions) {
    const cum = adjustments.at(-1)?.ex ?? price;
    // A share removed at zero has no price left to adjust.
    if ((cum === undefined || cum.isZero()) && !isBirth(action)) continue;
    const effect = effectOf(market, action, cum ?? ZERO);
    if (effect.ex.lte(0)) {
      throw new Incalculable(
        `${effect.what} on ${action.instrument}, ex ${action.day}, is not below its price of ${amountText(cum ?? ZERO)}.`,
        `Check the amount and the price, and correct the wrong one (the action's id is ${action.id}).`,
        action.id,
      );
    }
    adjustments.push({ ...action, ...effect, cum: cum ?? effect.ex });
  }
  return adjustments;
}
