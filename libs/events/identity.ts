import { canonicalJson, sha256 } from './canonical-json';
import { BEGINNING, type Day } from './days';
import { type Fact, isObservation, type ObservationType, type ReferenceFact } from './facts';
import { formatMoment, parseInstant } from './moments';
import { factOf, type Observation, observationOf, seriesOf } from './observations';
import { present } from './refusal';
import { isDecimal, isObject, plainDecimal } from './rules';

export function streamOf(fact: Fact): string {
  if ('instrument' in fact) return `instrument-${fact.instrument}`;
  if ('index' in fact) return `index-${fact.index}`;
  switch (fact.type) {
    case 'FutureTraded':
      return `future-${fact.product}`;
    case 'RateFixed':
      return `rate-${fact.rate}`;
    case 'FxRateObserved':
      return `currency-${fact.currency}`;
    case 'WithholdingTaxSet':
      return `tax-${fact.country}`;
    case 'CalendarAmended':
      return `calendar-${fact.calendar}`;
    case 'ControlsSet':
      return 'controls';
  }
}

const streams = new Map<string, string>();

/** The stream of every observation in a series. */
export function streamOfSeries(type: ObservationType, name: string): string {
  const series = seriesOf(type, name);
  let stream = streams.get(series);
  if (stream === undefined)
    streams.set(
      series,
      (stream = streamOf(
        factOf({ type, name, day: BEGINNING, stamp: undefined, value: '', id: undefined, note: undefined }),
      )),
    );
  return stream;
}

const TIME_FIELDS = ['at', 'date', 'exDate', 'afterCloseOf', 'from', 'baseDate', 'rollOn'] as const;

/** The date or instant that a fact is about. A listing has none, and nor do the controls. */
export function businessTimeOf(fact: Fact): string {
  if (fact.type === 'ReviewOverridden') return `${fact.month}-01`;
  const times = fact as Partial<Record<(typeof TIME_FIELDS)[number], string>>;
  return TIME_FIELDS.map((field) => times[field]).find((time) => time !== undefined) ?? '';
}

export function dayOfTime(time: string): Day {
  return time.length > 10 ? present(parseInstant(time)).day : time || BEGINNING;
}

export function businessDayOf(fact: Fact): Day {
  return dayOfTime(businessTimeOf(fact));
}

function keyParts(fact: ReferenceFact): string[] {
  switch (fact.type) {
    case 'IndexDefined':
    case 'IndexDiscontinued':
      return [fact.index];
    // Each replaces the one before, so two are never in conflict.
    case 'ControlsSet':
      return [idOf(fact)];
    case 'DividendAnnounced':
      return [fact.dividend, fact.announcedOn, fact.status];
    case 'DividendPointsAnnounced':
      return [fact.index, fact.exDate, fact.announcedOn];
    case 'CompanySpunOff':
      return [fact.instrument, fact.exDate, fact.child];
    case 'RolloverOverridden':
      return [fact.index, fact.month];
    default:
      return [streamOf(fact), 'at' in fact ? formatMoment(present(parseInstant(fact.at))) : businessTimeOf(fact)];
  }
}

/** Facts with the same key describe the same thing: the second is a repeat or a conflict. */
export function naturalKeyOf(fact: Fact): string {
  return isObservation(fact) ? observationKey(observationOf(fact)) : [fact.type, ...keyParts(fact)].join('\n');
}

export function observationKey({ type, name, day, stamp }: Observation): string {
  return `${type}\n${name}\n${day}\n${stamp ?? ''}`;
}

const NAMING_FIELDS = new Set(['instrument', 'index', 'child', 'acquirer', 'dividend', 'product', 'aliases']);

function meaningOf(value: unknown, field: string): unknown {
  if (NAMING_FIELDS.has(field)) return value;
  if (Array.isArray(value)) return value.map((item) => canonicalJson(meaningOf(item, ''))).sort();
  if (isObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, meaningOf(item, key)]));
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'string') return value;
  return isDecimal(value) ? plainDecimal(value) : (parseInstant(value) ?? value);
}

/** The fields in which two facts say different things. Spelling, order in lists, ids and notes do not count. */
export function differingFields(a: Fact, b: Fact): string[] {
  const [left, right] = [a, b].map((fact) => meaningOf(fact, '') as Record<string, unknown>);
  const fields = Object.keys({ ...left, ...right }).filter((field) => field !== 'id' && field !== 'note');
  return fields.filter((field) => canonicalJson(left?.[field]) !== canonicalJson(right?.[field]));
}

/** `SharesSplit` gives `shares-split`. */
export function kebabCase(type: string): string {
  return type.replace(/(?<=.)[A-Z]/g, '-$&').toLowerCase();
}

export function idOf(fact: ReferenceFact): string {
  return fact.id ?? `${kebabCase(fact.type)}-${sha256(canonicalJson(fact)).slice(0, 12)}`;
}

const ID_PREFIXES: Readonly<Record<ObservationType, string>> = {
  PriceTraded: 'trade',
  PriceClosed: 'close',
  FutureTraded: 'future',
  IndexLevelObserved: 'level',
  RateFixed: 'rate',
  FxRateObserved: 'fx',
};

/** The position in a derived id tells equal trades apart, and finds the row without an index of every price. */
export function observationId(observation: Observation, position: number): string {
  const { type, name, day, stamp = '', value, id } = observation;
  return id ?? `${ID_PREFIXES[type]}-${position}-${sha256([type, name, day, stamp, value].join('\n')).slice(0, 8)}`;
}

export function positionInId(id: string): number | undefined {
  const position = /^[a-z-]+-(\d{1,15})(-[0-9a-f]{8})?$/.exec(id)?.[1];
  return position === undefined ? undefined : Number(position);
}
