import type { FactType } from '../facts';
import * as rules from '../rules';
import {
  BOOLEAN,
  CONSTITUENTS,
  COUNTRY,
  CURRENCY,
  DATE,
  INSTANT,
  INSTRUMENT,
  MONTH,
  NAME,
  POSITIVE,
  type Rule,
  TEXT,
} from '../rules';
import { Is, Maybe } from './decorators';

const PARAMETERS: Rule = {
  expected: 'an object with the parameters that change, such as {"percent":"4.5"}',
  accepts: (value) => rules.isObject(value) && Object.keys(value).length > 0,
};

export class Annotated {
  @Maybe(NAME) id?: string;
  @Maybe(TEXT) note?: string;
}

export class InstrumentListed extends Annotated {
  declare type: 'InstrumentListed';
  @Is(INSTRUMENT) instrument!: string;
  @Is(TEXT) name!: string;
  @Is(CURRENCY) currency!: string;
  @Is(COUNTRY) taxCountry!: string;
  @Maybe(rules.ISIN) isin?: string;
  /** Tickers under which vendors' files name it. */
  @Maybe(rules.listOf(NAME)) aliases?: string[];
}

/** Each kind adds its own parameters to these fields. */
export class IndexDefined extends Annotated {
  declare type: 'IndexDefined';
  @Is(NAME) index!: string;
  @Is(NAME) kind!: string;
  @Is(DATE) baseDate!: string;
  @Maybe(TEXT) name?: string;
  @Maybe(rules.ISIN) isin?: string;
  declare baseValue?: string;
  /** To take a running basket over: its published divisor and, for a performance index, its share counts. */
  declare baseDivisor?: string;
  declare baseConstituents?: Constituent[];
}

export class Constituent {
  @Is(INSTRUMENT) instrument!: string;
  @Maybe(POSITIVE) shares?: string;
  @Maybe(rules.FRACTION) freeFloat?: string;
  @Maybe(POSITIVE) capping?: string;
}

export class CompositionSet extends Annotated {
  declare type: 'CompositionSet';
  @Is(NAME) index!: string;
  @Is(DATE) afterCloseOf!: string;
  @Is(CONSTITUENTS) constituents!: Constituent[];
}

export class PriceTraded extends Annotated {
  declare type: 'PriceTraded';
  @Is(INSTRUMENT) instrument!: string;
  @Is(INSTANT) at!: string;
  @Is(POSITIVE) price!: string;
}

export class PriceClosed extends Annotated {
  declare type: 'PriceClosed';
  @Is(INSTRUMENT) instrument!: string;
  @Is(DATE) date!: string;
  @Is(POSITIVE) price!: string;
}

export class FutureTraded extends Annotated {
  declare type: 'FutureTraded';
  @Is(NAME) product!: string;
  @Is(MONTH) month!: string;
  @Is(INSTANT) at!: string;
  @Is(POSITIVE) price!: string;
}

export class IndexLevelObserved extends Annotated {
  declare type: 'IndexLevelObserved';
  @Is(NAME) index!: string;
  @Maybe(DATE) date?: string;
  @Maybe(INSTANT) at?: string;
  @Is(POSITIVE) level!: string;
}

export class IndexRebased extends Annotated {
  declare type: 'IndexRebased';
  @Is(NAME) index!: string;
  @Is(DATE) afterCloseOf!: string;
  @Is(POSITIVE) factor!: string;
}

export class RateFixed extends Annotated {
  declare type: 'RateFixed';
  @Is(rules.RATE) rate!: rules.RateName;
  @Is(DATE) date!: string;
  @Is(rules.DECIMAL_NUMBER) percent!: string;
}

export class FxRateObserved extends Annotated {
  declare type: 'FxRateObserved';
  @Is(CURRENCY) currency!: string;
  @Is(rules.FX_SOURCE) source!: 'live' | 'closing' | 'ecb';
  @Maybe(DATE) date?: string;
  @Maybe(INSTANT) at?: string;
  @Is(POSITIVE) perEuro!: string;
}

export class WithholdingTaxSet extends Annotated {
  declare type: 'WithholdingTaxSet';
  @Is(COUNTRY) country!: string;
  @Is(DATE) from!: string;
  @Is(rules.percentage(0, 100)) percent!: string;
}

export class DividendAnnounced extends Annotated {
  declare type: 'DividendAnnounced';
  @Is(NAME) dividend!: string;
  @Is(INSTRUMENT) instrument!: string;
  @Is(DATE) announcedOn!: string;
  @Is(DATE) exDate!: string;
  @Is(rules.NOT_NEGATIVE) amount!: string;
  @Is(CURRENCY) currency!: string;
  @Maybe(rules.NOT_NEGATIVE) euroAmount?: string;
  @Is(rules.oneOf('ordinary', 'special')) nature!: 'ordinary' | 'special';
  @Is(rules.oneOf('forecast', 'confirmed', 'cancelled')) status!: 'forecast' | 'confirmed' | 'cancelled';
}

export class DividendPointsAnnounced extends Annotated {
  declare type: 'DividendPointsAnnounced';
  @Is(NAME) index!: string;
  @Is(DATE) announcedOn!: string;
  @Is(DATE) exDate!: string;
  @Is(rules.DECIMAL_NUMBER) points!: string;
}

export class CorporateAction extends Annotated {
  @Is(INSTRUMENT) instrument!: string;
  @Is(DATE) exDate!: string;
}

export class SharesSplit extends CorporateAction {
  declare type: 'SharesSplit';
  @Is(POSITIVE) before!: string;
  @Is(POSITIVE) after!: string;
}

export class BonusIssued extends CorporateAction {
  declare type: 'BonusIssued';
  @Is(POSITIVE) held!: string;
  @Is(POSITIVE) granted!: string;
}

export class RightsIssued extends CorporateAction {
  declare type: 'RightsIssued';
  @Maybe(POSITIVE) held?: string;
  @Maybe(POSITIVE) offered?: string;
  @Maybe(rules.NOT_NEGATIVE) subscriptionPrice?: string;
  @Maybe(rules.DECIMAL_NUMBER) value?: string;
}

export class CompanySpunOff extends CorporateAction {
  declare type: 'CompanySpunOff';
  @Is(INSTRUMENT) child!: string;
  @Is(POSITIVE) held!: string;
  @Is(POSITIVE) granted!: string;
  @Is(POSITIVE) childPrice!: string;
  @Is(BOOLEAN) childStays!: boolean;
}

export class CompaniesMerged extends Annotated {
  declare type: 'CompaniesMerged';
  @Is(INSTRUMENT) instrument!: string;
  @Is(INSTRUMENT) acquirer!: string;
  @Is(DATE) afterCloseOf!: string;
  @Is(POSITIVE) held!: string;
  @Is(POSITIVE) granted!: string;
  @Maybe(BOOLEAN) restartPerformance?: boolean;
}

export class ConstituentRemoved extends Annotated {
  declare type: 'ConstituentRemoved';
  @Is(INSTRUMENT) instrument!: string;
  @Is(DATE) afterCloseOf!: string;
  @Maybe(rules.NOT_NEGATIVE) price?: string;
  @Is(TEXT) reason!: string;
}

export class CalendarAmended extends Annotated {
  declare type: 'CalendarAmended';
  @Is(rules.oneOf('trading', 'target')) calendar!: 'trading' | 'target';
  @Is(DATE) date!: string;
  @Is(rules.oneOf('open', 'half-day', 'closed')) status!: 'open' | 'half-day' | 'closed';
  @Is(TEXT) reason!: string;
}

/** The Compiler's decision about one index (PW §2.4). */
export class CompilerDecision extends Annotated {
  @Is(NAME) index!: string;
  @Is(TEXT) reason!: string;
}

export class IndexAmended extends CompilerDecision {
  declare type: 'IndexAmended';
  @Is(DATE) from!: string;
  @Is(PARAMETERS) parameters!: Record<string, unknown>;
}

/** Either the share counts that the month's review puts in place, or `skip`. */
export class ReviewOverridden extends CompilerDecision {
  declare type: 'ReviewOverridden';
  @Is(MONTH) month!: string;
  @Maybe(CONSTITUENTS) constituents?: Constituent[];
  @Maybe(BOOLEAN) skip?: boolean;
}

export class RolloverOverridden extends CompilerDecision {
  declare type: 'RolloverOverridden';
  /** The expiring contract. */
  @Is(MONTH) month!: string;
  /** The first day on which the next contract is used. */
  @Is(DATE) rollOn!: string;
}

/** Holds back the official opening until `until`, or else until a `PublicationResumed`. */
export class OpeningDelayed extends CompilerDecision {
  declare type: 'OpeningDelayed';
  @Is(DATE) date!: string;
  @Maybe(INSTANT) until?: string;
}

export class PublicationChanged extends CompilerDecision {
  @Is(INSTANT) at!: string;
}

export class PublicationSuspended extends PublicationChanged {
  declare type: 'PublicationSuspended';
}

export class LevelsMarkedIndicative extends PublicationChanged {
  declare type: 'LevelsMarkedIndicative';
}

export class PublicationResumed extends PublicationChanged {
  declare type: 'PublicationResumed';
}

/** Replaces all the controls from the moment that it is recorded. One that is left out is off. */
export class ControlsSet extends Annotated {
  declare type: 'ControlsSet';
  @Maybe(POSITIVE) maxMovePercent?: string;
  @Maybe(rules.wholeNumber(1, 86_400)) staleAfterSeconds?: string | number;
  @Maybe(BOOLEAN) waitForCloses?: boolean;
  @Maybe(BOOLEAN) fourEyes?: boolean;
  @Is(TEXT) reason!: string;
}

/** That day's prices are real, however far they moved. */
export class PriceAccepted extends Annotated {
  declare type: 'PriceAccepted';
  /** A share, an observed index, or the product of a future. */
  @Is(INSTRUMENT) instrument!: string;
  @Is(DATE) date!: string;
  @Is(TEXT) reason!: string;
}

export class IndexDiscontinued extends CompilerDecision {
  declare type: 'IndexDiscontinued';
  @Is(DATE) afterCloseOf!: string;
}

/** Each field that is given replaces the listing's from a day on. */
export class InstrumentAmended extends Annotated {
  declare type: 'InstrumentAmended';
  @Is(INSTRUMENT) instrument!: string;
  @Is(DATE) from!: string;
  @Maybe(TEXT) name?: string;
  @Maybe(rules.ISIN) isin?: string;
  @Maybe(rules.listOf(NAME)) aliases?: string[];
  @Maybe(COUNTRY) taxCountry?: string;
  @Is(TEXT) reason!: string;
}

export const SHAPES = {
  InstrumentListed,
  IndexDefined,
  CompositionSet,
  PriceTraded,
  PriceClosed,
  FutureTraded,
  IndexLevelObserved,
  IndexRebased,
  RateFixed,
  FxRateObserved,
  WithholdingTaxSet,
  DividendAnnounced,
  DividendPointsAnnounced,
  SharesSplit,
  BonusIssued,
  RightsIssued,
  CompanySpunOff,
  CompaniesMerged,
  ConstituentRemoved,
  CalendarAmended,
  IndexAmended,
  ReviewOverridden,
  RolloverOverridden,
  OpeningDelayed,
  PublicationSuspended,
  LevelsMarkedIndicative,
  PublicationResumed,
  ControlsSet,
  PriceAccepted,
  IndexDiscontinued,
  InstrumentAmended,
} satisfies Record<FactType, unknown>;
