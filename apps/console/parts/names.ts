// What the ledger's types, fields and words are called on a page. One that is not listed is spelled out from its own name.

type Names = Readonly<Record<string, string>>;

const TYPES: Names = {
  InstrumentListed: 'Listing',
  InstrumentAmended: 'Change to a listing',
  IndexDefined: 'Index definition',
  IndexAmended: 'Change to an index',
  IndexRebased: 'Rebasing',
  IndexDiscontinued: 'End of an index',
  CompositionSet: 'Composition',
  PriceTraded: 'Trade',
  PriceClosed: 'Closing price',
  PriceAccepted: 'Acceptance of a price',
  FutureTraded: 'Futures trade',
  IndexLevelObserved: 'Observed level',
  RateFixed: 'Interest rate',
  FxRateObserved: 'Exchange rate',
  WithholdingTaxSet: 'Withholding tax',
  DividendAnnounced: 'Dividend',
  DividendPointsAnnounced: 'Dividend in index points',
  SharesSplit: 'Share split',
  BonusIssued: 'Bonus issue',
  RightsIssued: 'Rights issue',
  CompanySpunOff: 'Spin-off',
  CompaniesMerged: 'Merger',
  ConstituentRemoved: 'Removal of a constituent',
  CalendarAmended: 'Change to the calendar',
  ReviewOverridden: 'Override of a review',
  RolloverOverridden: 'Override of a rollover',
  OpeningDelayed: 'Delay of the opening',
  PublicationSuspended: 'Suspension',
  LevelsMarkedIndicative: 'Indicative period',
  PublicationResumed: 'Resumption',
  ControlsSet: 'Controls',
  VarWeightSelected: 'VaR weight selected',
  DayBackCalculated: 'Day back-calculated',
  ApiKeyIssued: 'API key issued',
  ApiKeyRevoked: 'API key revoked',
};

const FIELDS: Names = {
  at: 'Time',
  exDate: 'Ex-date',
  isin: 'ISIN',
  sha256: 'SHA-256',
  aliases: 'Other tickers',
  afterCloseOf: 'After the close of',
  perEuro: 'Units for one euro',
  euroAmount: 'Amount in euros',
  child: 'New company',
  childPrice: 'Price of the new company',
  childStays: 'New company stays in the index',
  held: 'Shares held',
  granted: 'Shares granted',
  offered: 'Shares offered',
  rollOn: 'Roll over on',
  grossIndex: 'Gross return index',
  financingPercent: 'Financing, in percent',
  maxMovePercent: 'Largest move, in percent',
  staleAfterSeconds: 'Quiet after, in seconds',
  waitForCloses: 'Wait for the official closes',
  fourEyes: 'Decisions need a second person',
  baseConstituents: 'Constituents at the base date',
  'SharesSplit.before': 'Shares before',
  'SharesSplit.after': 'Shares after',
  'RightsIssued.value': 'Value of a right',
  'DividendAnnounced.dividend': 'Dividend key',
  'ReviewOverridden.skip': 'Skip the review',
  'IndexDefined.index': 'Short name',
  'IndexDefined.high': 'High leg',
  'IndexDefined.low': 'Low leg',
  'IndexDefined.cumulative': 'Cumulative dividend index',
  'IndexDefined.funding': 'Funding index',
  'InstrumentListed.instrument': 'Identifier',
};

/** The options of an import, which the server's messages name as flags. */
const OPTIONS: Names = {
  as: 'It holds',
  fxSource: 'Source of the rates',
  decimal: 'Decimal mark',
  ignore: 'Columns to ignore',
  listUnknown: 'List unknown instruments',
  skipUnknown: 'Skip unknown instruments',
  repeated: 'Repeated rows',
  allowNoPrices: 'Close without prices',
  earliest: 'Earliest day with data',
  defer: 'Defer',
};

const WORDS: Names = {
  observed: 'Observed from another source',
  'market-cap': 'Weighted by market value',
  performance: 'Weighted by performance',
  'total-return': 'Total return',
  decrement: 'Decrement',
  'cumulative-dividend': 'Cumulative dividend',
  funding: 'Funding',
  'synthetic-dividend': 'Synthetic dividend',
  short: 'Short',
  'var-blend': 'Blend by value at risk',
  ext: 'Indicator from futures (EXT)',
  ecb: 'ECB',
  fx: 'Exchange rates',
  target: 'TARGET',
};

function listed(names: Names, name: string): string | undefined {
  return Object.hasOwn(names, name) ? names[name] : undefined;
}

/** `subscriptionPrice` gives "Subscription price". */
function spelledOut(name: string): string {
  const words = name.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function typeName(type: string): string {
  return listed(TYPES, type) ?? spelledOut(type);
}

/** A field of a list's row, such as `constituents[2].freeFloat`, is named with its row. */
export function fieldName(field: string, type?: string): string {
  const [, list, row, own] = /^(\w+)\[(\d+)\]\.(\w+)$/.exec(field) ?? [];
  if (list && own) return `${fieldName(list, type)}, row ${Number(row) + 1}, ${inSentence(fieldName(own))}`;
  const last = field.replace(/^parameters\./, '');
  return listed(FIELDS, `${type}.${last}`) ?? listed(FIELDS, last) ?? spelledOut(last);
}

export function optionName(option: string): string {
  return listed(OPTIONS, option) ?? spelledOut(option);
}

/** One of the values that a field can have, such as a kind of index. */
export function choiceName(choice: string): string {
  return listed(WORDS, choice) ?? spelledOut(choice.replace(/_|(?<!spin|back|pre)-/g, ' '));
}

/** A name in the middle of a sentence. Abbreviations keep their capitals. */
export function inSentence(name: string): string {
  return /^[A-Z][a-z]*(\W|$)/.test(name) ? name.charAt(0).toLowerCase() + name.slice(1) : name;
}
