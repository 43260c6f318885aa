import { type Fact, type FactOf, type FactType, isObject, kebabCase, plural } from '#events';

const ABBREVIATIONS: Readonly<Record<string, string>> = { isin: 'ISIN', fx: 'exchange' };

/** `subscriptionPrice` gives "subscription price", and `carried-price` gives "carried price". */
export function inWords(name: string): string {
  return kebabCase(name)
    .split('-')
    .map((word) => (Object.hasOwn(ABBREVIATIONS, word) ? ABBREVIATIONS[word] : word))
    .join(' ');
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function valueInWords(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map(valueInWords).join(value.some(isObject) ? '; ' : ', ');
  return isObject(value) ? `(${fieldsInWords(value)})` : String(value);
}

export function fieldsInWords(fields: object, leftOut: readonly string[] = []): string {
  return Object.entries(fields)
    .filter(([name, value]) => value !== undefined && !['type', 'id', 'note', 'reason', ...leftOut].includes(name))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, value]) => `${inWords(name)} ${valueInWords(value)}`)
    .join(', ');
}

/** What an index is calculated from, without its names and its start. */
export function parametersInWords(definition: object): string {
  const { baseConstituents } = definition as FactOf<'IndexDefined'>;
  const counted = { ...definition, baseConstituents: baseConstituents?.length };
  return fieldsInWords(counted, ['index', 'kind', 'name', 'isin', 'baseDate']);
}

export function controlsInWords(controls: {
  readonly maxMovePercent?: string | null;
  readonly staleAfterSeconds?: string | number | null;
  readonly waitForCloses?: boolean;
  readonly fourEyes?: boolean;
}): string {
  const { maxMovePercent, staleAfterSeconds, waitForCloses, fourEyes } = controls;
  const on = [
    maxMovePercent && `A move of more than ${maxMovePercent}% is suspect.`,
    staleAfterSeconds && `A feed is quiet after ${staleAfterSeconds} s.`,
    waitForCloses && 'The automatic close waits for the official closes.',
    fourEyes && 'A decision needs a second person.',
  ];
  return on.filter(Boolean).join(' ') || 'No control is on.';
}

const FX_SOURCES = { live: 'Live', closing: 'Closing', ecb: 'ECB' };

/** The tables give a fact's time in a column of its own. */
const SENTENCES: { readonly [Type in FactType]?: (fact: FactOf<Type>) => string } = {
  PriceTraded: ({ instrument, price }) => `Trade of ${instrument} at ${price}`,
  PriceClosed: ({ instrument, price }) => `Close of ${instrument} at ${price}`,
  FutureTraded: ({ product, month, price }) => `Trade of ${product} ${month} at ${price}`,
  IndexLevelObserved: ({ index, level }) => `Level of ${index} at ${level}`,
  RateFixed: ({ rate, percent }) => `${rate} fixing of ${percent}%`,
  FxRateObserved: ({ currency, source, perEuro }) => `${FX_SOURCES[source]} rate of ${perEuro} ${currency} per euro`,
  DividendAnnounced: ({ nature, status, currency, amount, euroAmount, instrument, exDate, announcedOn }) =>
    `${capitalised(nature)} dividend of ${currency} ${amount}${euroAmount ? ` (EUR ${euroAmount})` : ''} on ${instrument}, ex ${exDate}, ${status} on ${announcedOn}`,
  SharesSplit: ({ instrument, before, after }) => `Split of ${instrument}, ${after} for ${before}`,
  IndexDefined: (fact) =>
    `Definition of ${fact.index}, of the kind ${fact.kind}${parametersInWords(fact) && `: ${parametersInWords(fact)}`}`,
  CompositionSet: ({ index, constituents }) =>
    `Composition of ${index}, with ${plural(constituents.length, 'constituent')}`,
  IndexRebased: ({ index, factor }) => `Rebasing of ${index} by a factor of ${factor}`,
  ConstituentRemoved: ({ instrument, price }) => `Removal of ${instrument}, at ${price ?? 'its close'}`,
  CalendarAmended: ({ calendar, status }) =>
    `The ${calendar === 'target' ? 'TARGET' : calendar} calendar marks the day as ${status}`,
  IndexAmended: ({ index, parameters }) => `Amendment of ${index}: ${fieldsInWords(parameters)}`,
  ReviewOverridden: ({ index, month, skip }) =>
    skip
      ? `The ${month} review of ${index} is skipped`
      : `The share counts of the ${month} review of ${index} are set by decision`,
  RolloverOverridden: ({ index, month, rollOn }) => `${index} leaves its ${month} contract on ${rollOn}`,
  OpeningDelayed: ({ index, until }) => `The opening of ${index} is delayed until ${until ?? 'publication is resumed'}`,
  PublicationSuspended: ({ index }) => `Publication of ${index} is suspended`,
  LevelsMarkedIndicative: ({ index }) => `The levels of ${index} are marked indicative`,
  PublicationResumed: ({ index }) => `Publication of ${index} is resumed`,
  ControlsSet: (fact) => `The controls are set. ${controlsInWords(fact)}`,
  PriceAccepted: ({ instrument }) => `The day's prices of ${instrument} are accepted, however far they moved`,
  IndexDiscontinued: ({ index }) => `${index} is discontinued after the close`,
  InstrumentAmended: (fact) => `Amendment of ${fact.instrument}: ${fieldsInWords(fact, ['instrument', 'from'])}`,
};

export function factInWords(fact: Fact): string {
  const sentence = SENTENCES[fact.type] as ((fact: Fact) => string) | undefined;
  return sentence?.(fact) ?? `${capitalised(inWords(fact.type))}: ${fieldsInWords(fact)}`;
}
