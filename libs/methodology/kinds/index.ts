import { present } from '#events';
import type { Kind } from '../kind';
import { cumulativeDividend } from './cumulative-dividend';
import { decrement } from './decrement';
import { ext } from './ext';
import { funding } from './funding';
import { marketCap } from './market-cap';
import { observed } from './observed';
import { performance } from './performance';
import { short } from './short';
import { syntheticDividend } from './synthetic-dividend';
import { totalReturn } from './total-return';
import { varBlend } from './var-blend';

export const KINDS: readonly Kind[] = [
  observed,
  marketCap,
  performance,
  totalReturn,
  decrement,
  cumulativeDividend,
  funding,
  syntheticDividend,
  short,
  varBlend,
  ext,
];

export function kindOf({ kind }: { readonly kind: string }): Kind {
  return present(
    KINDS.find(({ name }) => name === kind),
    `the kind ${kind}`,
  );
}

/** The indices that must be calculated for this one to be. */
export function levelsNeededBy(definition: { readonly kind: string }): string[] {
  return kindOf(definition)
    .dependencies(definition)
    .flatMap(({ index, needsLevels = true }) => (needsLevels ? index : []));
}
