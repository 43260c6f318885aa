import {
  type DecisionProposed,
  type Draft,
  draftOfAdministration,
  draftOfFact,
  isObject,
  isObservationType,
  naturalKeyOf,
  type Problem,
  Problems,
  quoted,
  type ReferenceFact,
  Refusal,
  type SourceFile,
} from '#events';
import type { FactValidator } from '#events/validation';
import type { Current } from '#projections';
import { Admission } from '../import/admission';
import { conflictInInput } from '../import/conflicts';
import type { PlacedFact } from '../import/staging';
import { reservedIdProblems } from '../intake/references';
import { placed } from '../intake/sources';
import { checkReason, nextProposalId, proposalToJudge } from './proposal-rules';
import { decisionIdOf, digestOfFacts, proposalsAt } from './proposal-view';

// The rules of proposing and approving a decision. `verify` holds what is stored to them too.

/** Room for the largest composition with the listings of all its shares, twice over. */
export const FACTS_PER_DECISION = 5_000;
export const DECISION_SOURCE = 'decision';

const REFUSED = 'The decision was refused, and none of it was stored.';
const MARKET_DATA: Problem = {
  field: 'type',
  message: 'A price, level or rate is no decision.',
  remedy: 'Import it apart: it needs no approval.',
};

export interface NewFacts {
  readonly facts: readonly ReferenceFact[];
  /** How many of the lines the ledger, or an earlier line, had said already. */
  readonly repeats: number;
  readonly warnings: readonly string[];
}

export function checkLines(lines: readonly unknown[]): void {
  if (lines.length > FACTS_PER_DECISION)
    throw new Refusal('too-large', `A decision takes ${FACTS_PER_DECISION} facts at most. Make it in parts.`);
  const problems = new Problems();
  for (const [place, value] of lines.entries()) {
    if (isObject(value) && isObservationType(String(value['type'])))
      problems.add(placed({ file: DECISION_SOURCE, line: place + 1 }, MARKET_DATA));
  }
  problems.refuseIfAny(REFUSED);
}

function distinctFacts(validator: FactValidator, lines: readonly unknown[]): PlacedFact[] {
  const problems = new Problems();
  const [byKey, ids] = [new Map<string, PlacedFact>(), new Set<string>()];
  const take = (each: PlacedFact): Problem[] => {
    const { fact } = each;
    const other = byKey.get(naturalKeyOf(fact));
    if (other) return [conflictInInput(fact, other.fact, other) ?? []].flat();
    byKey.set(naturalKeyOf(fact), each);
    if (fact.id === undefined || ids.size < ids.add(fact.id).size) return reservedIdProblems(fact.id);
    return [{ field: 'id', message: `Two facts have the id ${quoted(fact.id)}.`, remedy: 'Give each its own.' }];
  };
  for (const [before, value] of lines.entries()) {
    const place = { file: DECISION_SOURCE, line: before + 1 };
    const invalid = problems.full ? [] : validator.problems(value);
    const found = problems.full || invalid.length > 0 ? invalid : take({ ...place, fact: value as ReferenceFact });
    found.forEach((problem) => problems.add(placed(place, problem)));
  }
  problems.refuseIfAny(REFUSED);
  return [...byKey.values()];
}

/** Holds a decision's lines to the rules of an import. */
export function newFactsOf(current: Current, validator: FactValidator, lines: readonly unknown[]): NewFacts {
  checkLines(lines);
  const { problems, facts, warnings } = new Admission(current, distinctFacts(validator, lines), []);
  problems.refuseIfAny(REFUSED);
  return { facts: facts.map(({ fact }) => fact), repeats: lines.length - facts.length, warnings };
}

interface Terms {
  readonly facts: readonly ReferenceFact[];
  readonly reason: string | undefined;
  readonly files: readonly SourceFile[];
}

export function proposalOfDecision(current: Current, { facts, reason: given, files }: Terms): DecisionProposed {
  if (facts.length === 0) throw new Refusal('conflict', 'There is nothing to decide: the ledger says this already.');
  const reason = given ?? facts.flatMap((fact) => ('reason' in fact ? fact.reason : []))[0];
  checkReason(reason, 'A decision that awaits a second person');
  const digest = digestOfFacts(facts);
  const twin = proposalsAt(current.fold, current.head.position, 'open').find((open) => open.digest === digest);
  if (twin) throw new Refusal('conflict', `${twin.proposedBy} has proposed this already, and it waits as ${twin.id}.`);
  return { type: 'DecisionProposed', id: nextProposalId(current), reason, lines: facts, files };
}

/** A proposal's facts, if the ledger would still store every one of them. */
export function stillNewFacts(
  current: Current,
  validator: FactValidator,
  { id, lines }: { readonly id: string; readonly lines: readonly unknown[] },
): NewFacts {
  const overtaken = (why: string, problems?: readonly Problem[]): Refusal =>
    new Refusal('conflict', `${id} can no longer be approved, since ${why}. Reject or withdraw it.`, problems);
  let admitted: NewFacts;
  try {
    admitted = newFactsOf(current, validator, lines);
  } catch (error) {
    if (!(error instanceof Refusal) || error.code !== 'invalid-input') throw error;
    throw overtaken('the ledger has changed', error.problems);
  }
  if (admitted.repeats > 0) throw overtaken(`the ledger holds ${admitted.repeats} of its facts already`);
  return admitted;
}

/** The commit that approving a decision makes: exactly the facts proposed, then the approval. */
export function approvalOfDecision(
  current: Current,
  validator: FactValidator,
  id: string,
  actor: string,
): NewFacts & { readonly drafts: readonly Draft[] } {
  const proposal = proposalToJudge(current, id, actor);
  if (proposal.kind !== 'decision') throw new Refusal('usage', `${id} proposes a correction, not a decision.`);
  const admitted = stillNewFacts(current, validator, proposal);
  const drafts = [
    ...admitted.facts.map((fact, before) => draftOfFact(fact, id, before + 1)),
    draftOfAdministration({ type: 'DecisionApproved', id: decisionIdOf(id), proposal: id }, 'proposals'),
  ];
  return { ...admitted, drafts };
}
