import type * as shapes from './validation/shapes';

export type { Constituent } from './validation/shapes';

/** Something that the outside world tells the ledger. */
export type Fact =
  | shapes.InstrumentListed
  | shapes.IndexDefined
  | shapes.CompositionSet
  | shapes.PriceTraded
  | shapes.PriceClosed
  | shapes.FutureTraded
  | shapes.IndexLevelObserved
  | shapes.IndexRebased
  | shapes.RateFixed
  | shapes.FxRateObserved
  | shapes.WithholdingTaxSet
  | shapes.DividendAnnounced
  | shapes.DividendPointsAnnounced
  | shapes.SharesSplit
  | shapes.BonusIssued
  | shapes.RightsIssued
  | shapes.CompanySpunOff
  | shapes.CompaniesMerged
  | shapes.ConstituentRemoved
  | shapes.CalendarAmended
  | shapes.IndexAmended
  | shapes.ReviewOverridden
  | shapes.RolloverOverridden
  | shapes.OpeningDelayed
  | shapes.PublicationSuspended
  | shapes.LevelsMarkedIndicative
  | shapes.PublicationResumed
  | shapes.ControlsSet
  | shapes.PriceAccepted
  | shapes.IndexDiscontinued
  | shapes.InstrumentAmended;

export type FactType = Fact['type'];
export type FactOf<T extends FactType> = Extract<Fact, { type: T }>;

/** Facts that are one number in a series. They come in bulk, and are stored packed. */
export const OBSERVATION_TYPES = [
  'PriceTraded',
  'PriceClosed',
  'FutureTraded',
  'IndexLevelObserved',
  'RateFixed',
  'FxRateObserved',
] as const;
export type ObservationType = (typeof OBSERVATION_TYPES)[number];
export type ObservationFact = FactOf<ObservationType>;

/** All other facts: few enough to be stored one to a record and held in memory. */
export type ReferenceFact = Exclude<Fact, ObservationFact>;

export function isObservationType(type: string): type is ObservationType {
  return (OBSERVATION_TYPES as readonly string[]).includes(type);
}

export function isObservation(fact: Fact): fact is ObservationFact {
  return isObservationType(fact.type);
}

/** One unchecked fact of an input, with the line that it came from. */
export interface FactLine {
  readonly line: number;
  readonly value: unknown;
}
