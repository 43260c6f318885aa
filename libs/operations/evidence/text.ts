import { isObject } from '#events';
import type { Evidence } from './format';

const LONGEST_LINE = 200;

/** Lists of plain values stay on one line, since hashes are most of a file and nobody reads them. */
function laidOut(value: unknown, indent: string): string {
  const flat = JSON.stringify(value);
  const inner = `${indent} `;
  const block = (open: string, lines: string[], close: string): string =>
    `${open}\n${lines.map((line) => inner + line).join(',\n')}\n${indent}${close}`;
  if (flat.length <= LONGEST_LINE) return flat;
  if (Array.isArray(value))
    return value.some(isObject)
      ? block(
          '[',
          value.map((each) => laidOut(each, inner)),
          ']',
        )
      : flat;
  if (!isObject(value)) return flat;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return block(
    '{',
    fields.map(([name, field]) => `${JSON.stringify(name)}: ${laidOut(field, inner)}`),
    '}',
  );
}

/** The file that `prove` writes: JSON with an item to a line. Its white space is not signed. */
export function evidenceText(evidence: Evidence): string {
  return `${laidOut(evidence, '')}\n`;
}
