import { ADMINISTRATION_TYPES } from './administration';
import { CORRECTION_TYPES } from './corrections';
import { DETERMINATION_TYPES } from './determinations';
import { type FactType, OBSERVATION_TYPES } from './facts';

/** The Compiler's discretion, each with a reason. */
export const COMPILER_DECISION_TYPES: readonly FactType[] = [
  'CalendarAmended',
  'IndexAmended',
  'ReviewOverridden',
  'RolloverOverridden',
  'OpeningDelayed',
  'PublicationSuspended',
  'LevelsMarkedIndicative',
  'PublicationResumed',
  'ControlsSet',
  'PriceAccepted',
  'IndexDiscontinued',
  'InstrumentAmended',
];

const REFERENCE_TYPES: readonly FactType[] = [
  'InstrumentListed',
  'IndexDefined',
  'CompositionSet',
  'IndexRebased',
  'WithholdingTaxSet',
  'DividendAnnounced',
  'DividendPointsAnnounced',
  'SharesSplit',
  'BonusIssued',
  'RightsIssued',
  'CompanySpunOff',
  'CompaniesMerged',
  'ConstituentRemoved',
  ...COMPILER_DECISION_TYPES,
];

export const FACT_TYPES: readonly string[] = [...OBSERVATION_TYPES, ...REFERENCE_TYPES];
export const EVENT_TYPES: readonly string[] = [
  ...FACT_TYPES,
  ...DETERMINATION_TYPES,
  ...CORRECTION_TYPES,
  ...ADMINISTRATION_TYPES,
  'RulesAdopted',
];
