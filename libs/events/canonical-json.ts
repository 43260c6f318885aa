import { hash } from 'node:crypto';

/** RFC 8785 JSON: no white space, keys in code-unit order, absent values left out. */
export function canonicalJson(value: unknown): string {
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) {
    let isFlat = true;
    for (let place = 0; place < value.length && isFlat; place++)
      isFlat = typeof value[place] !== 'object' || value[place] === null;
    return isFlat ? JSON.stringify(value) : `[${value.map(canonicalJson).join(',')}]`;
  }
  const fields = value as Record<string, unknown>;
  const keys = Object.keys(fields).filter((key) => fields[key] !== undefined);
  return `{${keys
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonicalJson(fields[key])}`)
    .join(',')}}`;
}

export function sha256(text: string): string {
  return hash('sha256', text);
}
