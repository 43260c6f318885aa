import type { SHAPES } from './validation/shapes';

export type { Constituent } from './validation/shapes';

export type FactType = keyof typeof SHAPES;
export type FactOf<T extends FactType> = InstanceType<(typeof SHAPES)[T]>;

/** Something that the outside world tells the ledger. */
export type Fact = FactOf<FactType>;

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
