import { differingFields, type Fact, type Problem, quoted } from '#events';
import type { Version, Versions } from '#projections';
import type { Place } from '../intake/sources';

function conflict(fact: Fact, other: Fact, where: string, remedy: string): Problem | undefined {
  const [field] = differingFields(fact, other);
  if (field === undefined) return undefined;
  const [here, there] = [fact, other].map((each) => quoted((each as unknown as Record<string, unknown>)[field]));
  return {
    field,
    message: `This ${fact.type} conflicts with ${where}: it has ${here} where that has ${there}.`,
    remedy,
  };
}

export function conflictInInput(fact: Fact, other: Fact, { file, line }: Place): Problem | undefined {
  return conflict(fact, other, `line ${line} of ${file}`, 'Keep the right one, and remove the other.');
}

/** `superseded` is a repeat of something that has been corrected since. It changes nothing either. */
export type Verdict = 'new' | 'repeat' | 'superseded' | Problem;

/** Judges a fact against the stored versions that share its natural key or its id. */
export function judge(versions: Versions, fact: Fact, sameKey: readonly Version[]): Verdict {
  const sameId = fact.id === undefined ? undefined : versions.withId(fact.id);
  const others = sameId ? [sameId, ...sameKey] : sameKey;
  const equal = others.filter((other) => other.fact && differingFields(fact, other.fact).length === 0);
  if (equal.length > 0) return equal.some((other) => versions.isCurrent(other)) ? 'repeat' : 'superseded';
  const standing = sameKey.find((other) => versions.isCurrent(other));
  const remedy = 'If the stored fact is wrong, replace it with `correct`.';
  if (standing?.fact) return conflict(fact, standing.fact, `the stored fact ${standing.id}`, remedy) ?? 'repeat';
  if (sameId)
    return {
      field: 'id',
      message: `The id ${quoted(fact.id)} belongs to another fact, at position ${sameId.position}.`,
      remedy: `Choose another id. ${remedy}`,
    };
  return 'new';
}
