import { type FactOf, idOf, type ReferenceFact } from '#events';
import type { Knowledge } from '#projections';

/** Controls that were set before in the same words, and replaced since, need an id of their own to be set again. */
export function renewed(knowledge: Knowledge, fact: FactOf<'ControlsSet'>): FactOf<'ControlsSet'> {
  const { stored, position, visibility } = knowledge;
  const id = idOf(fact);
  if (fact.id !== undefined || stored.catalog.positionOfId(id, position) === undefined) return fact;
  const standing = knowledge.controlsAt(visibility.open.cutoff)?.id ?? '';
  return standing.startsWith(id) ? fact : { ...fact, id: `${id}.${position}` };
}

/** Only a `ControlsSet` that comes alone is meant anew. Among other facts it is an old file given again. */
export function withControlsRenewed<Placed extends { readonly fact: ReferenceFact }>(
  knowledge: Knowledge,
  references: readonly Placed[],
  otherFacts: number,
): readonly Placed[] {
  const [only] = references;
  if (only?.fact.type !== 'ControlsSet' || references.length + otherFacts > 1) return references;
  const fact = renewed(knowledge, only.fact);
  return fact === only.fact ? references : [{ ...only, fact }];
}
