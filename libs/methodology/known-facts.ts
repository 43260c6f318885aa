import { businessDayOf, type Day, type FactOf, type ReferenceFact, type Stamp } from '#events';

/** The lists in which the calculation looks up reference facts, each by a subject and a day. */
export interface Topics {
  listing: FactOf<'InstrumentListed'>;
  /** Every amendment of a listing. Those that move its tax country are under `domicile` too. */
  identity: FactOf<'InstrumentAmended'>;
  domicile: FactOf<'InstrumentAmended'>;
  definition: FactOf<'IndexDefined'>;
  discontinuation: FactOf<'IndexDiscontinued'>;
  controls: FactOf<'ControlsSet'>;
  acceptance: FactOf<'PriceAccepted'>;
  amendment: FactOf<'IndexAmended'>;
  composition: FactOf<'CompositionSet'>;
  rebasing: FactOf<'IndexRebased'>;
  tax: FactOf<'WithholdingTaxSet'>;
  dividend: FactOf<'DividendAnnounced'>;
  points: FactOf<'DividendPointsAnnounced'>;
  action: FactOf<'SharesSplit' | 'BonusIssued' | 'RightsIssued' | 'CompanySpunOff'>;
  exit: FactOf<'CompaniesMerged' | 'ConstituentRemoved'>;
  acquisition: FactOf<'CompaniesMerged'>;
  calendar: FactOf<'CalendarAmended'>;
  review: FactOf<'ReviewOverridden'>;
  rollover: FactOf<'RolloverOverridden'>;
  intervention: FactOf<'OpeningDelayed' | 'PublicationSuspended' | 'LevelsMarkedIndicative' | 'PublicationResumed'>;
}

export type Topic = keyof Topics;

/** The topics and subjects under which a fact is filed. */
export function filingsOf(fact: ReferenceFact): [Topic, string][] {
  switch (fact.type) {
    case 'InstrumentListed':
      return [['listing', fact.instrument]];
    case 'IndexDefined':
      return [['definition', '']];
    case 'InstrumentAmended':
      return (['identity', ...(fact.taxCountry ? ['domicile'] : [])] as Topic[]).map((topic) => [
        topic,
        fact.instrument,
      ]);
    case 'IndexDiscontinued':
      return [['discontinuation', fact.index]];
    case 'ControlsSet':
      return [['controls', '']];
    case 'PriceAccepted':
      return [['acceptance', fact.instrument]];
    case 'IndexAmended':
      return [['amendment', fact.index]];
    case 'CompositionSet':
      return [['composition', fact.index]];
    case 'IndexRebased':
      return [['rebasing', fact.index]];
    case 'WithholdingTaxSet':
      return [['tax', fact.country]];
    case 'DividendAnnounced':
      return [['dividend', fact.instrument]];
    case 'DividendPointsAnnounced':
      return [['points', fact.index]];
    case 'SharesSplit':
    case 'BonusIssued':
    case 'RightsIssued':
      return [['action', fact.instrument]];
    case 'CompanySpunOff':
      return [
        ['action', fact.instrument],
        ['action', fact.child],
      ];
    case 'CompaniesMerged':
      return [
        ['exit', fact.instrument],
        ['acquisition', fact.acquirer],
      ];
    case 'ConstituentRemoved':
      return [['exit', fact.instrument]];
    case 'CalendarAmended':
      return [['calendar', fact.calendar]];
    case 'ReviewOverridden':
      return [['review', fact.index]];
    case 'RolloverOverridden':
      return [['rollover', fact.index]];
    case 'OpeningDelayed':
    case 'PublicationSuspended':
    case 'LevelsMarkedIndicative':
    case 'PublicationResumed':
      return [['intervention', fact.index]];
  }
}

/** A fact with the event that holds it. */
export interface Known<F = ReferenceFact> {
  readonly fact: F;
  readonly id: string;
  readonly position: number;
  /** The position of its first version, which differs once it has been corrected. */
  readonly origin: number;
  readonly day: Day;
}

export function knownOf<F extends ReferenceFact>(fact: F, id: string, position: number, origin = position): Known<F> {
  return { fact, id, position, origin, day: businessDayOf(fact) };
}

export interface DailyValue {
  readonly day: Day;
  readonly value: string;
  readonly position: number;
}

export interface Tick {
  readonly stamp: Stamp;
  readonly value: string;
  readonly position: number;
}

/** The facts that one calculation may see, with corrections already applied. */
export interface KnownFacts {
  /** Dated after `after` and up to `through`, by day. */
  between<T extends Topic>(topic: T, subject: string, after: Day, through: Day): readonly Known<Topics[T]>[];
  /** Whatever their day, for looking something up by a key. */
  all<T extends Topic>(topic: T, subject: string): readonly Known<Topics[T]>[];
  latest<T extends Topic>(topic: T, subject: string, through: Day): Known<Topics[T]> | undefined;
  latestDaily(series: string, through: Day, after?: Day): DailyValue | undefined;
  firstDaily(series: string, from: Day, through: Day): DailyValue | undefined;
  /** The last tick stamped from `from` to `through`. Of equal stamps, the one appended later. */
  lastTick(series: string, day: Day, from: Stamp, through: Stamp): Tick | undefined;
  firstStamp(series: string, day: Day, from: Stamp, through: Stamp): Stamp | undefined;
  latestTickDay(series: string, after: Day, through: Day): Day | undefined;
  firstTickDay(series: string, from: Day, through: Day): Day | undefined;
  /**
   * For a look ahead: only what was stored before the day closed. What arrives later in answer to such a question
   * counts from the first open day, and is no change to the day that asked.
   */
  readonly ahead: KnownFacts;
}
