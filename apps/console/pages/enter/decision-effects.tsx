import type { VNode } from 'preact';
import type { DecisionPreview, FactLine } from '../../api/answers';
import { FactInFull } from '../../parts/fact-in-full';
import { Note, Warnings } from '../../parts/states';
import { Effects } from '../corrections/effects';

export function DecidedFacts({ facts }: { facts: readonly { readonly fact?: object }[] }): VNode {
  return <>{facts.map(({ fact }) => fact && <FactInFull fact={fact as FactLine} />)}</>;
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
