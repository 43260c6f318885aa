import { type FactType, type ReferenceFact, Refusal } from '#events';
import type { Current } from '#projections';

/**
 * What moves an index by someone's decision, lets a doubtful price through, or changes the controls. Suspending and
 * resuming publication are not here, since they cannot wait and change no close.
 */
export const TYPES_NEEDING_APPROVAL: readonly FactType[] = [
  'IndexDefined',
  'IndexAmended',
  'IndexRebased',
  'IndexDiscontinued',
  'CompositionSet',
  'ConstituentRemoved',
  'CompaniesMerged',
  'InstrumentAmended',
  'CalendarAmended',
  'ReviewOverridden',
  'RolloverOverridden',
  'WithholdingTaxSet',
  'PriceAccepted',
  'ControlsSet',
];

export const isDecision = ({ type }: ReferenceFact): boolean => TYPES_NEEDING_APPROVAL.includes(type);

/** Of some new facts, the first that one person may not store, under the controls in force. */
export function firstNeedingApproval(
  { fold, head }: Current,
  facts: readonly ReferenceFact[],
): ReferenceFact | undefined {
  const decision = facts.find(isDecision);
  return decision && fold.knowledge(head.position).controls?.fourEyes ? decision : undefined;
}

export class ApprovalNeeded extends Refusal {
  /** A field, since a class does not cross between threads. */
  readonly needsApproval = true;

  constructor(type: FactType) {
    super(
      'forbidden',
      `Four eyes is on, so a new ${type} must be proposed by one key and approved by another. Nothing was stored.`,
    );
  }
}

/** An import's `guard`. It is asked at the position of the append, so no import slips past controls that were just set. */
export function fourEyesGuard(current: Current, facts: readonly { readonly fact: ReferenceFact }[]): void {
  const decision = firstNeedingApproval(
    current,
    facts.map(({ fact }) => fact),
  );
  if (decision) throw new ApprovalNeeded(decision.type);
}
