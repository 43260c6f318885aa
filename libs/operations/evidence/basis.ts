import { attempt, type IndexDay, type IndexState, Incalculable } from '#methodology';

/** An index's day, and those of every index whose levels it follows from. */
export function basisOf(indexDay: IndexDay): IndexDay[] {
  const found = new Set([indexDay]);
  for (const { kind, context } of found)
    for (const { index, needsLevels = true } of kind.dependencies(context.parameters)) {
      const other = needsLevels ? attempt(() => context.today(index)) : undefined;
      if (other && !(other instanceof Incalculable)) found.add(other);
    }
  return [...found];
}

export function statesBefore(basis: readonly IndexDay[]): Map<string, IndexState> {
  return new Map(basis.flatMap(({ index, context: { previous } }) => (previous ? [[index, previous] as const] : [])));
}
