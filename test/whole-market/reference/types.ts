import type { Facts } from './facts';
import type { Decimal } from './numbers';
import type { Prices } from './prices';

/** An index answers questions about a day, and asks the others what it needs. */
export interface Index {
  /** Unrounded, unless the rule book rounds it. Without a time, the close. */
  level(day: string, time?: string): Decimal;
  /** The mark of the official opening, if the day has one. */
  opening(day: string): string | undefined;
  /** The dividend points that go ex on the day. */
  points?(day: string, net?: boolean): Decimal;
  /** The gross points expected after the day, up to an expiry. */
  comingPoints?(day: string, expiry: string): Decimal;
  /** The shares that a basket holds after the day's close. */
  members?(day: string): string[];
  /** The changes of a basket's divisor that the day is the first to use. */
  steps?(day: string): Step[];
}

export interface Step {
  cause: string;
  divisor: Decimal;
}

export interface Market {
  facts: Facts;
  prices: Prices;
  index(name: string): Index;
}
