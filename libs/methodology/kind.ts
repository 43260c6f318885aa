import type { Day, Decided, Fact, FactOf, ParameterRules, Stamp } from '#events';
import type { Valuation } from './baskets/basket';
import type { Review } from './baskets/review';
import type { Awaited, Carried, WatchedPrice } from './doubts';
import type { Explanation, Figure, Flag } from './figure';
import type { IndexDay } from './index-day';
import type { Known } from './known-facts';
import type { Feed, Mark } from './mark';
import type { Hours } from './market/calendar';
import type { Market } from './market/market';
import type { Decimal } from './numbers';

export type Definition = Known<FactOf<'IndexDefined'>>;

/** What an index carries from one close to the next. Plain data and decimals only, so that it can be snapshotted. */
export interface IndexState<Memory = unknown> {
  /** Unrounded unless the rule book rounds it, and scaled by that evening's rebasing. */
  readonly level?: Decimal;
  readonly rebasedBy?: Decimal;
  readonly memory?: Memory;
}

/** Earlier days, for the few rules that look back further than the previous close. */
export interface Past {
  stateAfter(index: string, day: Day): IndexState | undefined;
  indexDay(index: string, day: Day): IndexDay | undefined;
  /** The market as the index saw it on that day. */
  marketOn(index: string, day: Day): Market;
  /** The old and new versions of the facts corrected forward since the index's previous close. Prices may be left out. */
  correctedForward(index: string, day: Day): readonly Fact[];
}

/** All that a kind may know in calculating one index on one day. */
export interface DayContext<Parameters = unknown, Memory = unknown> {
  readonly index: string;
  readonly day: Day;
  readonly previousDay: Day;
  readonly definition: Definition;
  /** As amended up to today. */
  readonly parameters: Parameters;
  readonly market: Market;
  /** Absent on the base date. */
  readonly previous: IndexState<Memory> | undefined;
  readonly past: Past;
  /** Another index on the same day. */
  today(index: string): IndexDay;
}

/** One dividend's worth to an index: `amount ÷ divisor` points, gross. */
export interface Payout {
  readonly id: string;
  readonly label: string;
  /** Absent if only the index's points are known. */
  readonly instrument?: string;
  readonly amount: Decimal;
  readonly flags?: readonly Flag[];
  explain(): Pick<Explanation, 'formula' | 'events' | 'inputs' | 'choice'>;
}

/** What a price index tells the indices that take its dividends. Each asks with its own view of the market. */
export interface DividendSource {
  readonly divisor: Decimal;
  /** Going ex today, by the announcements in `announced`, converted at the rates in `market`. */
  goingEx(announced: Market, market: Market, atClose: boolean): Payout[];
  /** Going ex after today and up to `through`, forecasts included. */
  upcoming(market: Market, through: Day): Payout[];
  /** Whether any dividend has been announced by today, with an ex-date after `after`. */
  knowsOfAny(market: Market, after: Day): boolean;
}

export interface Closing<Memory = unknown> {
  readonly memory?: Memory;
  readonly decided?: readonly Decided[];
  readonly review?: Review;
  /** True if nothing in the index had a price today. */
  readonly unpriced?: boolean;
  carried?(): readonly Carried[];
  awaited?(): Awaited[];
  warnings?(): string[];
}

/** One index on one day, as its kind calculates it. Methods work only when called, so an unneeded input is never missed. */
export interface Session<Memory = unknown> {
  level(mark?: Mark): Figure | undefined;
  /** When it could open officially. Without this it follows the indices that it depends on. */
  opensAt?(feed: Feed): Stamp | undefined;
  /** The prices that it reads itself. Those of the indices that it depends on are theirs to give. */
  moves?(mark?: Mark): WatchedPrice[];
  /** When its feed last spoke, today. */
  lastHeard?(mark: Mark): Stamp | undefined;
  valuation?(mark?: Mark): Valuation | undefined;
  dividends?(): DividendSource;
  close?(): Closing<Memory>;
}

export interface Dependency {
  readonly field: string;
  readonly index: string;
  /** The kinds that it may be, where that is restricted. */
  readonly kinds?: readonly string[];
  /** False if only its facts are read, so that it may start later than its dependant. */
  readonly needsLevels?: boolean;
}

/** A way of calculating an index. Each is one file in kinds/. */
export interface Kind<Parameters = unknown, Memory = unknown> {
  readonly name: string;
  readonly parameters: ParameterRules;
  /** The parameters that `IndexAmended` may change. */
  readonly amendable?: readonly string[];
  /** Decimals published; 2 unless stated. */
  readonly places?: number;
  /** Its own hours, if not those of the cash market. Its last mark is then its close. */
  readonly hours?: Hours;
  /** True if its level is a sum of points or a price, which `IndexRebased` cannot scale. */
  readonly cannotRebase?: boolean;
  /** True if it has no level before its official opening. */
  readonly waitsForOpening?: boolean;
  dependencies(parameters: Parameters): readonly Dependency[];
  open(context: DayContext<Parameters, Memory>): Session<Memory>;
}

export const BASKET_KINDS: readonly string[] = ['market-cap', 'performance'];
export const PRICE_KINDS: readonly string[] = [...BASKET_KINDS, 'observed'];
export const UNIVERSE_KINDS: readonly string[] = ['market-cap', 'observed'];
