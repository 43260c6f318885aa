import { hash } from 'node:crypto';

/** Printable ASCII without a quote or a backslash. */
const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

/** Most texts are short, and for those the call to `JSON.stringify` costs more than its work. */
const quote = (text: string): string => (NEEDS_NO_ESCAPE.test(text) ? `"${text}"` : JSON.stringify(text));

const inOrder = (keys: string[]): string[] =>
  keys.every((key, place) => place === 0 || (keys[place - 1] as string) < key) ? keys : keys.sort();

/** RFC 8785 JSON: no white space, keys in code-unit order, absent values left out. */
export function canonicalJson(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) {
    let isFlat = true;
    for (let place = 0; place < value.length && isFlat; place++)
      isFlat = typeof value[place] !== 'object' || value[place] === null;
    return isFlat ? JSON.stringify(value) : `[${value.map(canonicalJson).join(',')}]`;
  }
  const fields = value as Record<string, unknown>;
  let text = '';
  for (const key of inOrder(Object.keys(fields)))
    if (fields[key] !== undefined) text += `${text === '' ? '' : ','}${quote(key)}:${canonicalJson(fields[key])}`;
  return `{${text}}`;
}

export function sha256(text: string): string {
  return hash('sha256', text);
}
