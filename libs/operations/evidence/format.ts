import { type Day, isDay, isObject, type RulesVersion, type Stamp } from '#events';
import { isCount } from '../checkpoint/documents';
import type { Signed } from '../checkpoint/signatures';
import { type Digest, isDigest, type TreeHead } from '../tree/merkle';
import { SALT_LENGTH } from '../tree/salts';

// docs/evidence-format.md is the description for users.

export const EVIDENCE_FORMAT = 'index-ledger-evidence';
export const EVIDENCE_VERSION = 1;

/** Several times what a basket of the most constituents needs. */
export const LARGEST_EVIDENCE_BYTES = 64 * 1_048_576;

/** One part of a record: a price, another fact, one index's figure in a determination, or a correction. */
export interface Item {
  readonly position: number;
  readonly type: string;
  readonly [field: string]: unknown;
}

export interface ShownItem {
  readonly item: Item;
  readonly salt: string;
  /** Its place among its record's items, and the path from there to the record's root. */
  readonly index: number;
  readonly path: readonly Digest[];
}

export interface ShownRecord {
  /** How many items it has, shown or not. */
  readonly size: number;
  readonly items: readonly ShownItem[];
  /** Its place among the records, and the path from there to the signed root. */
  readonly index: number;
  readonly path: readonly Digest[];
}

/** A price that the calculation wants to exist, but whose value has no bearing on the level. */
export interface Withheld {
  readonly position: number;
  readonly series: string;
  readonly day: Day;
  readonly stamp?: Stamp;
}

/** The positions of the inputs that one part of the calculation saw, and of those that it saw when looking ahead. */
export interface Sight {
  readonly sees: readonly number[];
  readonly ahead: readonly number[];
}

export interface IndexOn {
  readonly index: string;
  readonly day: Day;
}

/** Plain JSON, in which a decimal is `{"decimal": "1.5"}`. */
export type WrittenState = Readonly<Record<string, unknown>>;

/** One side of a compensating event: the fact that it put in place, or the one that was there. */
export interface Version {
  readonly position: number;
  readonly side: 'fact' | 'was';
}

/** All that the calculation of one index on one day was given. */
export interface Scene extends IndexOn {
  readonly definitions: readonly number[];
  /** What each index carried over from the previous close. */
  readonly previous: readonly { readonly index: string; readonly state: WrittenState }[];
  readonly markets: readonly (IndexOn & Sight & { readonly rules: RulesVersion })[];
  /** The states after earlier closes that it looked back on. */
  readonly history: readonly (IndexOn & { readonly state: WrittenState })[];
  readonly correctedForward: readonly (IndexOn & { readonly versions: readonly Version[] })[];
  /** The earlier days that it opened again. */
  readonly earlier: readonly Scene[];
}

export interface Calculation {
  readonly scene: Scene;
  /** For a 15 s mark. */
  readonly mark?: Sight & { readonly stamp: Stamp };
  readonly withheld: readonly Withheld[];
}

/** Proves one level to someone who has no ledger. */
export interface Evidence extends Signed {
  readonly format: string;
  readonly version: number;
  readonly index: string;
  /** The date of a close, or the instant of a mark. */
  readonly time: string;
  readonly level: string;
  readonly basis: 'official' | 'published';
  /** The head at which the level was asked for, and the ledger's tree there. */
  readonly position: number;
  readonly tree: TreeHead;
  readonly records: readonly ShownRecord[];
  readonly calculation: Calculation;
}

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const day: Check = (value) => typeof value === 'string' && isDay(value);
const among =
  (...values: unknown[]): Check =>
  (value) =>
    values.includes(value);
const maybe =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every((each) => check(each));
const shape =
  (fields: Readonly<Record<string, Check>>): Check =>
  (value) =>
    isObject(value) && Object.entries(fields).every(([name, check]) => check(value[name]));

const PLACE = { index: isCount, path: list(isDigest) };
const INDEX_ON = { index: text, day };
const SIGHT = { sees: list(isCount), ahead: list(isCount) };

const scene: Check = shape({
  ...INDEX_ON,
  definitions: list(isCount),
  previous: list(shape({ index: text, state: isObject })),
  markets: list(shape({ ...INDEX_ON, ...SIGHT, rules: isCount })),
  history: list(shape({ ...INDEX_ON, state: isObject })),
  correctedForward: list(
    shape({ ...INDEX_ON, versions: list(shape({ position: isCount, side: among('fact', 'was') })) }),
  ),
  earlier: list((value) => scene(value)),
});

const FIELDS: Readonly<Record<Exclude<keyof Evidence, 'format' | 'version'>, Check>> = {
  index: text,
  time: text,
  level: text,
  basis: among('official', 'published'),
  position: isCount,
  tree: shape({ size: isCount, root: isDigest }),
  records: list(
    shape({
      ...PLACE,
      size: isCount,
      items: list(
        shape({
          ...PLACE,
          item: shape({ position: isCount, type: text }),
          salt: (value) => typeof value === 'string' && value.length === SALT_LENGTH,
        }),
      ),
    }),
  ),
  calculation: shape({
    scene,
    mark: maybe(shape({ ...SIGHT, stamp: isCount })),
    withheld: list(shape({ position: isCount, series: text, day, stamp: maybe(isCount) })),
  }),
  publicKey: text,
  signature: text,
};

/** The first field that does not have its form. */
export function malformedField(document: Readonly<Record<string, unknown>>): string | undefined {
  return Object.entries(FIELDS).find(([name, check]) => !check(document[name]))?.[0];
}
