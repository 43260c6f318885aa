export interface FactGroup {
  readonly title: string;
  readonly types: readonly string[];
}

const GROUPS: readonly FactGroup[] = [
  {
    title: 'Publication',
    types: ['PublicationSuspended', 'LevelsMarkedIndicative', 'PublicationResumed', 'OpeningDelayed', 'PriceAccepted'],
  },
  {
    title: 'Corporate actions',
    types: ['SharesSplit', 'BonusIssued', 'RightsIssued', 'CompanySpunOff', 'CompaniesMerged', 'ConstituentRemoved'],
  },
  {
    title: 'Shares and dividends',
    types: [
      'DividendAnnounced',
      'DividendPointsAnnounced',
      'WithholdingTaxSet',
      'InstrumentListed',
      'InstrumentAmended',
    ],
  },
  {
    title: 'Indices',
    types: [
      'IndexDefined',
      'CompositionSet',
      'IndexAmended',
      'IndexRebased',
      'ReviewOverridden',
      'RolloverOverridden',
      'IndexDiscontinued',
    ],
  },
  {
    title: 'Prices and rates',
    types: ['PriceClosed', 'PriceTraded', 'IndexLevelObserved', 'FutureTraded', 'RateFixed', 'FxRateObserved'],
  },
];

/** Every type of fact. The last group takes those that no other names, so that a new type has a form at once. */
export const FACT_GROUPS: readonly FactGroup[] = [
  ...GROUPS,
  {
    title: 'The desk',
    types: Object.keys(FACT_FIELDS).filter((type) => !GROUPS.some(({ types }) => types.includes(type))),
  },
];
