import type { FieldRule } from './draft';

/** What a field means, where its name and its rule do not say. */
const MEANINGS: Readonly<Record<string, string>> = {
  reason: 'It is recorded for good.',
  afterCloseOf: 'The last day without the change.',
  baseDate: 'A trading day. Its close is the first level.',
  baseValue: 'The level on the base date, such as 1000.',
  baseDivisor: 'In place of a base value, to take a running index over.',
  baseConstituents: 'Only to take a running index over, with its published share counts.',
  tiers: 'From the best rank down, with weights in percent. The last tier has no count, and takes the rest.',
  maxMovePercent: 'A price further than this from the previous close is suspect. Empty switches the check off.',
  staleAfterSeconds: 'A feed that is silent for this long is quiet. Empty switches the check off.',
  waitForCloses: 'The automatic close waits until every official close has come.',
  fourEyes: 'Whatever moves an index by decision must be approved with another key.',
  restartPerformance: "Unless this is No, the acquirer's performance is measured from the merger on.",
  until: 'Paris time. If it is empty, the delay lasts until a resumption.',
  'InstrumentListed.instrument': 'A ticker or an ISIN. Prices name the share by it.',
  'IndexDefined.index': 'Such as CAPW. It cannot be changed later.',
  'SharesSplit.before': 'For two for one: 1 before, and 2 after.',
  'RightsIssued.value': 'In place of the three terms, if the value is given.',
  'CompaniesMerged.instrument': 'The company that is taken over.',
  'ConstituentRemoved.price': 'If it is empty, the share leaves at its close.',
  'DividendAnnounced.dividend': 'A name of your own, such as X01-2024. A later announcement of it uses the same one.',
  'DividendAnnounced.amount': 'Gross, for one share.',
  'IndexRebased.factor': 'The level is multiplied by it.',
  'RolloverOverridden.month': 'Of the contract that expires.',
  'PriceAccepted.instrument': 'A share, an observed index or a futures product.',
  'PriceAccepted.date': 'All its prices of that day count as real, however far they moved.',
  'IndexLevelObserved.date': 'A date for a close, or else a time.',
  'FxRateObserved.date': 'A live rate has a time instead.',
};

function formatOf({ input, item, expected }: FieldRule): string | undefined {
  if (input === 'instant') return 'Paris time.';
  if (input === 'list') return item === 'date' ? 'One date to a line.' : 'One to a line.';
  if (input !== 'number' && input !== 'code') return undefined;
  const gist = expected.replace(input === 'number' ? / in quotes.*/ : /"/g, '');
  return `${gist.charAt(0).toUpperCase()}${gist.slice(1)}.`;
}

export function hintOf(type: string, field: FieldRule): string | undefined {
  return MEANINGS[`${type}.${field.name}`] ?? MEANINGS[field.name] ?? formatOf(field);
}
