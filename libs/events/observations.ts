import type { Day } from './days';
import { isObservationType, type ObservationFact, type ObservationType } from './facts';
import { formatMoment, parseInstant, type Stamp } from './moments';
import { present } from './refusal';
import * as rules from './rules';

/** A price, level or rate in the form that is packed and folded. */
export interface Observation {
  readonly type: ObservationType;
  /** What was observed: an instrument, an index, a rate, `FCE 2024-06` or `USD ecb`. */
  readonly name: string;
  readonly day: Day;
  /** Absent for a figure of the whole day, such as a close. */
  readonly stamp: Stamp | undefined;
  readonly value: string;
  readonly id: string | undefined;
  readonly note: string | undefined;
}

type Field = readonly [name: string, rule: rules.Rule];

interface Layout {
  readonly subject: Field;
  readonly qualifier?: Field;
  readonly value: Field;
  readonly time: 'at' | 'date' | 'either';
}

const INSTRUMENT: Field = ['instrument', rules.INSTRUMENT];
const PRICE: Field = ['price', rules.POSITIVE];

const LAYOUTS: Readonly<Record<ObservationType, Layout>> = {
  PriceTraded: { subject: INSTRUMENT, value: PRICE, time: 'at' },
  PriceClosed: { subject: INSTRUMENT, value: PRICE, time: 'date' },
  FutureTraded: { subject: ['product', rules.NAME], qualifier: ['month', rules.MONTH], value: PRICE, time: 'at' },
  IndexLevelObserved: { subject: ['index', rules.NAME], value: ['level', rules.POSITIVE], time: 'either' },
  RateFixed: { subject: ['rate', rules.RATE], value: ['percent', rules.DECIMAL_NUMBER], time: 'date' },
  FxRateObserved: {
    subject: ['currency', rules.CURRENCY],
    qualifier: ['source', rules.FX_SOURCE],
    value: ['perEuro', rules.POSITIVE],
    time: 'either',
  },
};

export function seriesOf(type: ObservationType, name: string): string {
  return `${type}:${name}`;
}

export function valueFieldOf(type: ObservationType): string {
  return LAYOUTS[type].value[0];
}

export function valueRuleOf(type: ObservationType): rules.Rule {
  return LAYOUTS[type].value[1];
}

/** A program may write `id: undefined`, which is no field. */
function hasFields(fields: Readonly<Record<string, unknown>>, count: number): boolean {
  return (
    Object.keys(fields).length === count ||
    Object.values(fields).filter((value) => value !== undefined).length === count
  );
}

/** Nearly all input is plain trades, and naming their fields is twice as quick as looking them up in a layout. */
function readTrade(fields: Readonly<Record<string, unknown>>): Observation | undefined {
  const { instrument: name, at, price: value } = fields;
  if (
    !hasFields(fields, 4) ||
    typeof at !== 'string' ||
    !rules.INSTRUMENT.accepts(name) ||
    !rules.POSITIVE.accepts(value)
  )
    return undefined;
  const moment = parseInstant(at);
  return (
    moment && {
      type: 'PriceTraded',
      name: name as string,
      day: moment.day,
      stamp: moment.stamp,
      value: value as string,
      id: undefined,
      note: undefined,
    }
  );
}

/**
 * The fast validator for bulk prices: the observation if `value` is a valid one, else nothing.
 * A property test holds it equal to `FactValidator`, which words the problems.
 */
export function readObservation(value: unknown): Observation | undefined {
  if (!rules.isObject(value)) return undefined;
  const { type, at, date, id, note } = value;
  if (type === 'PriceTraded' && id === undefined && note === undefined) return readTrade(value);
  if (typeof type !== 'string' || !isObservationType(type)) return undefined;
  const { subject, qualifier, value: figure, time } = LAYOUTS[type];
  const fieldCount = 4 + (qualifier ? 1 : 0) + (id === undefined ? 0 : 1) + (note === undefined ? 0 : 1);
  if (!hasFields(value, fieldCount)) return undefined;
  if (!subject[1].accepts(value[subject[0]]) || !figure[1].accepts(value[figure[0]])) return undefined;
  if (qualifier && !qualifier[1].accepts(value[qualifier[0]])) return undefined;
  if ((id !== undefined && !rules.NAME.accepts(id)) || (note !== undefined && !rules.TEXT.accepts(note)))
    return undefined;
  const timed = time === 'either' ? at !== undefined : time === 'at';
  if (type === 'FxRateObserved' && (value['currency'] === 'EUR' || timed !== (value['source'] === 'live')))
    return undefined;
  const moment = timed && typeof at === 'string' ? parseInstant(at) : undefined;
  if (timed ? moment === undefined : !rules.DATE.accepts(date)) return undefined;
  return {
    type,
    name: qualifier ? `${value[subject[0]]} ${value[qualifier[0]]}` : (value[subject[0]] as string),
    day: moment?.day ?? (date as Day),
    stamp: moment?.stamp,
    value: value[figure[0]] as string,
    id: id as string | undefined,
    note: note as string | undefined,
  };
}

export function observationOf(fact: ObservationFact): Observation {
  return present(readObservation(fact), 'the observation in a valid fact');
}

export function factOf({ type, name, day, stamp, value, id, note }: Observation): ObservationFact {
  const { subject, qualifier } = LAYOUTS[type];
  const cut = name.lastIndexOf(' ');
  return {
    type,
    ...(qualifier ? { [subject[0]]: name.slice(0, cut), [qualifier[0]]: name.slice(cut + 1) } : { [subject[0]]: name }),
    ...(stamp === undefined ? { date: day } : { at: formatMoment({ day, stamp }) }),
    [valueFieldOf(type)]: value,
    ...(id === undefined ? {} : { id }),
    ...(note === undefined ? {} : { note }),
  } as ObservationFact;
}
