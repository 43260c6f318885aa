import { plural } from '#events';
import type { Evidence } from './format';

/** What a piece of evidence leaves open. `recorded` is the level in its last determination, if it has one. */
export function limitsOf({ basis, position, calculation }: Evidence, recorded: string | null | undefined): string[] {
  const { scene, withheld } = calculation;
  const carried = [...new Set([...scene.previous, ...scene.history].map(({ index }) => index))];
  const limits = [
    carried.length > 0 &&
      `The previous close's state of ${carried.join(', ')} (levels, shares, divisors) is taken as signed: it is not worked out again.`,
    'Nothing shows that no other fact existed, such as a later trade, a dividend or a correction: the signer chose the inputs.',
    'Nothing shows that the inputs were right, only that the ledger held them.',
    withheld.length > 0 &&
      `It names ${plural(withheld.length, 'price')} without a value or a proof. The level is the same with two very different values in their place.`,
    recorded === undefined
      ? 'This mark was not published live, so the ledger holds no record of it: it follows from the inputs alone.'
      : 'Flags and status are shown as the ledger recorded them: they are not worked out again.',
    basis === 'published'
      ? 'This is the level as first published. It may have been restated since.'
      : `It says nothing of a restatement after position ${position}.`,
  ];
  return limits.filter((limit) => limit !== false);
}
