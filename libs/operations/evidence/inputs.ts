import {
  type Day,
  type Fact,
  factOf,
  isObservation,
  isObservationType,
  type Observation,
  observationOf,
  seriesOf,
  type Stamp,
} from '#events';
import { type Known, knownOf } from '#methodology';
import type { Item, Version } from './format';

/** A price, level or rate. One that is withheld has no value. */
export interface Row {
  readonly position: number;
  readonly series: string;
  readonly day: Day;
  readonly stamp?: Stamp;
  readonly value?: string;
}

/** A fact as the calculation takes it. */
export type Input = Known | Row;

export const isRow = (input: Input): input is Row => 'series' in input;

/** The fact that an item states, if it states one. */
export function factIn(item: Item, side: Version['side'] = 'fact'): Fact | undefined {
  const { type, data } = item;
  if (side === 'was' || item['treatment'] !== undefined) return item[side] as Fact | undefined;
  if (!isObservationType(type)) return data === undefined ? undefined : ({ type, ...(data as object) } as Fact);
  return factOf({ ...(item as unknown as Observation), id: undefined, note: undefined });
}

function inputOf(item: Item, fact: Fact): Input {
  const { position, id = fact.id, origin = position } = item;
  if (!isObservation(fact)) return knownOf(fact, id as string, position, origin as number);
  const { type, name, day, stamp, value } = observationOf(fact);
  return { position, series: seriesOf(type, name), day, stamp, value };
}

/** The facts in some items, by position. */
export class Inputs {
  readonly standing = new Map<number, Input>();
  private readonly versions = new Map<string, Fact>();

  constructor(items: Iterable<Item>) {
    for (const item of items) {
      const [fact, was] = [factIn(item), factIn(item, 'was')];
      if (was) this.versions.set(keyOf({ position: item.position, side: 'was' }), was);
      if (fact === undefined) continue;
      this.versions.set(keyOf({ position: item.position, side: 'fact' }), fact);
      this.standing.set(item.position, inputOf(item, fact));
    }
  }

  version(version: Version): Fact | undefined {
    return this.versions.get(keyOf(version));
  }
}

export const keyOf = ({ position, side }: Version): string => `${side} ${position}`;
