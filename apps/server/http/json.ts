import { isUtf8 } from 'node:buffer';
import { parseJson, Refusal } from '#operations';

export function jsonOf(bytes: Buffer): unknown {
  if (!isUtf8(bytes)) throw new Refusal('usage', 'The body is not UTF-8.');
  const parsed = parseJson(bytes.toString().replace(/^\uFEFF/, ''));
  if ('value' in parsed) return parsed.value;
  throw new Refusal('usage', 'The body cannot be read.', [parsed]);
}

export function checkCount(facts: readonly unknown[], limit: number): void {
  if (facts.length > limit)
    throw new Refusal(
      'too-large',
      `There are ${facts.length} facts, and this route takes ${limit} at most. Send them in parts.`,
    );
}
