import type { VNode } from 'preact';
import type { DecisionPreview, FactLine } from '../../api/answers';
import { FactInFull, FieldTable, isListOfObjects } from '../../parts/fact-in-full';
import { typeName } from '../../parts/names';
import { Note, Warnings } from '../../parts/states';
import { Effects } from '../corrections/effects';

/** More facts than this are easier to read in a table for each type. */
const MOST_PANELS = 4;

export function DecidedFacts({ facts }: { facts: readonly { readonly fact?: object }[] }): VNode {
  const stated = facts.flatMap(({ fact }) => (fact ? [fact as FactLine] : []));
  const tabled = stated.length > MOST_PANELS ? stated.filter((fact) => !Object.values(fact).some(isListOfObjects)) : [];
  const rowsOf = (wanted: unknown): FactLine[] =>
    tabled.flatMap(({ type, id, ...row }) => (type === wanted ? [row] : []));
  return (
    <>
      {[...new Set(tabled.map(({ type }) => type))].map((type) => (
        <FieldTable title={typeName(String(type))} rows={rowsOf(type)} />
      ))}
      {stated.map((fact) => !tabled.includes(fact) && <FactInFull fact={fact} />)}
    </>
  );
}

/** What new facts would do to the levels. */
export function DecisionEffects({ preview }: { preview: DecisionPreview }): VNode {
  const { warnings, lacks, from, through, indices, effects } = preview;
  const days = from === through ? from : `${from} to ${through}`;
  const isFelt = Object.values(effects).some((changes: readonly unknown[]) => changes.length > 0);
  return (
    <>
      <Warnings
        texts={[
          ...warnings,
          ...lacks.map(
            ({ day, indices: held, message, remedy }) =>
              `${held.join(', ')} cannot be calculated for ${day} yet. ${message} ${remedy}`,
          ),
        ]}
      />
      {from && (
        <Note>
          {isFelt ? `The effect on ${days} is shown below.` : `No level, divisor or review of ${days} changes.`} Days
          that are still open are worked out on the latest prices.
        </Note>
      )}
      {isFelt && <Effects indices={indices} effects={effects} />}
    </>
  );
}
