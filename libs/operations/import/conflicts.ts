import { type Constituent, differingFields, type Fact, plainDecimal, type Problem, quoted } from '#events';
import type { Version, Versions } from '#projections';
import type { Place } from '../intake/sources';

const NAMES_SHOWN = 8;

function some(texts: readonly string[]): string {
  const more = texts.length > NAMES_SHOWN ? ` and ${texts.length - NAMES_SHOWN} more` : '';
  return texts.slice(0, NAMES_SHOWN).join(', ') + more;
}

/** Two lists of forty names look alike in their first sixty characters, so only what differs is shown. */
function differenceOf(ours: readonly Constituent[], theirs: readonly Constituent[]): string {
  const [here, there] = [
    new Map(ours.map((each) => [each.instrument, each])),
    new Map(theirs.map((each) => [each.instrument, each])),
  ];
  const added = [...here.keys()].filter((name) => !there.has(name));
  const lacking = [...there.keys()].filter((name) => !here.has(name));
  const changed = ours.flatMap((own) =>
    (['shares', 'freeFloat', 'capping'] as const).flatMap((field) => {
      const other = there.get(own.instrument);
      const [mine, yours] = [own, other ?? own].map(({ [field]: figure }) => (figure ? plainDecimal(figure) : 'none'));
      return mine === yours ? [] : `${own.instrument} ${field} ${mine} where that has ${yours}`;
    }),
  );
  const differences = [
    added.length > 0 && `adds ${some(added)}`,
    lacking.length > 0 && `lacks ${some(lacking)}`,
    changed.length > 0 && `has ${some(changed)}`,
  ];
  return `it ${differences.filter(Boolean).join('; it ') || 'has the same constituents in another order'}`;
}

function conflict(fact: Fact, other: Fact, where: string, remedy: string): Problem | undefined {
  const [field] = differingFields(fact, other);
  if (field === undefined) return undefined;
  const [here, there] = [fact, other].map((each) => quoted((each as unknown as Record<string, unknown>)[field]));
  const difference =
    field === 'constituents' && 'constituents' in fact && 'constituents' in other
      ? differenceOf(fact.constituents ?? [], other.constituents ?? [])
      : `it has ${here} where that has ${there}`;
  return { field, message: `This ${fact.type} conflicts with ${where}: ${difference}.`, remedy };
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
