import { isObject } from '#events';
import { Decimal, type IndexState } from '#methodology';
import type { WrittenState } from './format';

/** The fields of written states that a calculation has read. */
export type FieldsRead = WeakMap<object, Set<string>>;

/** Plain digits only: an exponent could make a few bytes stand for a number too long to print. */
const isWrittenDecimal = (value: unknown): value is { decimal: string } =>
  isObject(value) && typeof value['decimal'] === 'string' && /^-?\d{1,200}(\.\d{1,200})?$/.test(value['decimal']);

function write(value: unknown): unknown {
  if (Decimal.isDecimal(value)) return { decimal: value.toString() };
  if (Array.isArray(value)) return value.map(write);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, field]) => (field === undefined ? [] : [[name, write(field)]])),
  );
}

export function written(state: IndexState): WrittenState {
  return write(state) as WrittenState;
}

function read(value: unknown, fieldsRead: FieldsRead | undefined): unknown {
  if (isWrittenDecimal(value)) return new Decimal(value.decimal);
  if (Array.isArray(value)) return value.map((each) => read(each, fieldsRead));
  if (!isObject(value)) return value;
  const fields = Object.entries(value).map(([name, field]) => [name, read(field, fieldsRead)] as const);
  if (fieldsRead === undefined) return Object.fromEntries(fields);
  const names = fieldsRead.get(value) ?? new Set();
  fieldsRead.set(value, names);
  const watched = fields.map(([name, field]) => [name, { enumerable: true, get: () => (names.add(name), field) }]);
  return Object.defineProperties({}, Object.fromEntries(watched));
}

export function stateOf(state: WrittenState, fieldsRead?: FieldsRead): IndexState {
  return read(state, fieldsRead) as IndexState;
}

/** A state also holds market values and past levels. What the level did not read of them is left out. */
export function withoutUnread<Value>(value: Value, fieldsRead: FieldsRead): Value {
  if (Array.isArray(value)) return value.map((each) => withoutUnread(each, fieldsRead)) as Value;
  if (!isObject(value) || isWrittenDecimal(value)) return value;
  const kept = Object.entries(value).filter(([name]) => fieldsRead.get(value)?.has(name));
  return Object.fromEntries(kept.map(([name, field]) => [name, withoutUnread(field, fieldsRead)])) as Value;
}
