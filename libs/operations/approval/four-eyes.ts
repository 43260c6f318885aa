import { type CorrectionProposed, type Draft, draftOfAdministration, Refusal } from '#events';
import type { FactValidator } from '#events/validation';
import { Decimal } from '#methodology';
import type { Current, MarkChange } from '#projections';
import { compensate, type Compensation, type CorrectionInput } from '../correct/compensation';
import type { CorrectionOutcome } from '../correct/plan';
import { nextProposalId, proposalToJudge } from './proposal-rules';
import { decisionIdOf, type ProposalPreview } from './proposal-view';

// The rules of proposing and approving a correction. `verify` holds what is stored to them too.

type Terms = Pick<CorrectionProposed, 'treatment' | 'reason' | 'lines'>;

/** Keeps a proposal small however many years it restates. Its lines can be previewed again for all of them. */
const MARK_CHANGES_KEPT = 1_000;

export function inputOf({ treatment, reason, lines }: Terms, file: string): CorrectionInput {
  return { treatment, reason, files: [], lines: lines.map((value, place) => ({ file, line: place + 1, value })) };
}

export function previewOf({ facts, indices, effects }: CorrectionOutcome, previewedAt: number): ProposalPreview {
  const sizeOf = ({ largest: { before, after } }: MarkChange): Decimal =>
    new Decimal(after ?? 0).minus(before ?? 0).abs();
  const kept = new Set(effects.marks.toSorted((a, b) => sizeOf(b).comparedTo(sizeOf(a))).slice(0, MARK_CHANGES_KEPT));
  const marks = effects.marks.filter((change) => kept.has(change));
  return { facts, indices, marks, marksLeftOut: effects.marks.length - marks.length, previewedAt };
}

export function proposalOf(
  current: Current,
  terms: Terms,
  { id, digest }: Compensation,
  preview: object,
): CorrectionProposed {
  if (id === null) throw new Refusal('conflict', 'There is nothing to correct: the ledger says this already.');
  const { treatment, reason, lines } = terms;
  return { type: 'CorrectionProposed', id: nextProposalId(current), treatment, reason, lines, preview, digest };
}

/** The correction that approving a proposal makes, whose drafts end with the approval. */
export function approvalOf(
  current: Current,
  validator: FactValidator,
  id: string,
  actor: string,
): [CorrectionInput, Compensation] {
  const proposal = proposalToJudge(current, id, actor);
  if (proposal.kind !== 'correction') throw new Refusal('usage', `${id} proposes a decision, not a correction.`);
  const input = inputOf(proposal, id);
  const changed = (problems?: Refusal['problems']): Refusal =>
    new Refusal(
      'conflict',
      `${id} would no longer do what its preview showed, since the ledger has changed. Reject it, and have it proposed again.`,
      problems,
    );
  let compensation: Compensation;
  try {
    compensation = compensate(current, validator, input);
  } catch (error) {
    throw error instanceof Refusal && error.code !== 'storage' ? changed(error.problems) : error;
  }
  if (compensation.id === null || compensation.digest !== proposal.digest) throw changed();
  const approval = {
    type: 'CorrectionApproved',
    id: decisionIdOf(id),
    proposal: id,
    correction: compensation.id,
  } as const;
  function* drafts(): Generator<Draft> {
    yield* compensation.drafts();
    yield draftOfAdministration(approval, 'proposals');
  }
  return [input, { ...compensation, drafts }];
}
