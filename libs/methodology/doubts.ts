import { addDays, type Day, formatMoment, type Moment, SECOND, type Stamp } from '#events';
import type { Controls } from './controls';
import type { Explanation, Flag } from './figure';
import type { KnownFacts } from './known-facts';
import { amountText, Decimal, fixed } from './numbers';

/** An input that has no value of its own day, so that an older one serves. */
export interface Carried {
  readonly input: 'price' | 'level' | 'future' | 'fixing' | 'exchange-rate';
  readonly name: string;
  readonly value: string;
  /** The day that the value is of, where the calculation knows it. */
  readonly from: Day | null;
}

/** A share or an observed index that has no official close yet. */
export interface Awaited {
  readonly input: 'price' | 'level';
  readonly name: string;
}

/** A price, with what it is compared with: the previous close, after the day's actions and dividends. */
export interface WatchedPrice {
  readonly day: Day;
  readonly input: 'price' | 'level' | 'future';
  /** What a `PriceAccepted` names: the share, the observed index or the future's product. */
  readonly name: string;
  readonly price: Decimal;
  readonly reference: Decimal | undefined;
  /** The position of the price. */
  readonly event: number;
}

/** A move that is larger than the controls allow, and that nobody has accepted. */
export interface Suspect extends Omit<WatchedPrice, 'price' | 'reference'> {
  readonly price: string;
  readonly reference: string;
  readonly movePercent: string;
}

/** A feed that has been silent for longer than the controls allow. */
export interface Quiet {
  readonly index: string;
  readonly lastHeard: Moment | undefined;
}

/** Why a mark cannot be relied on (PW §3.2). */
export type Doubt = Suspect | Quiet;

export function suspectsAmong(moves: readonly WatchedPrice[], limitPercent: string, facts: KnownFacts): Suspect[] {
  return moves.flatMap(({ price, reference, ...move }) => {
    if (!reference?.gt(0)) return [];
    const change = price.minus(reference).times(100);
    if (change.abs().lte(reference.times(limitPercent))) return [];
    // Accepting a price after its day has closed changes nothing of that day.
    if (facts.ahead.between('acceptance', move.name, addDays(move.day, -1), move.day).length > 0) return [];
    const movePercent = fixed(change.div(reference), 2);
    return { ...move, price: amountText(price), reference: amountText(reference), movePercent };
  });
}

/** Before the first word of the day, the silence counts from the open. */
export function isQuiet(lastHeard: Stamp | undefined, opens: Stamp, now: Stamp, seconds: number): boolean {
  return now - Math.max(opens, lastHeard ?? 0) >= seconds * SECOND;
}

export function flagOf(doubt: Doubt): Flag {
  return 'price' in doubt ? 'suspect-price' : 'stale-price';
}

export function describeDoubt(doubt: Doubt): string {
  if (!('price' in doubt)) {
    const since = doubt.lastHeard ? `since ${formatMoment(doubt.lastHeard)}` : 'today';
    return `The feed of ${doubt.index} is quiet: nothing has been heard ${since}.`;
  }
  const { name, input, price, movePercent, reference, day } = doubt;
  const move = new Decimal(movePercent);
  return `The ${input === 'level' ? 'level' : 'price'} of ${name} on ${day} is suspect: ${price} is ${fixed(move.abs(), 2)}% ${move.isNegative() ? 'below' : 'above'} its adjusted previous close of ${reference}.`;
}

export function explainDoubt(doubt: Doubt, controls: Controls): Explanation {
  const [limit, events] =
    'price' in doubt
      ? [`${controls.maxMovePercent}%`, [doubt.event, controls.position]]
      : [`${controls.staleAfterSeconds} s`, [controls.position]];
  return { label: `Indicative. ${describeDoubt(doubt)} The controls allow ${limit}.`, clause: 'PW §3.2', events };
}
