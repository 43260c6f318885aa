import { type CorrectionProposed, type Draft, draftOfAdministration, LIMITS, quoted, Refusal, TEXT } from '#events';
import type { FactValidator } from '#events/validation';
import { Decimal } from '#methodology';
import type { Current, MarkChange } from '#projections';
import { compensate, type Compensation, type CorrectionInput } from '../correct/compensation';
import type { CorrectionOutcome } from '../correct/plan';
import { decisionIdOf, type Proposal, proposalAt, type ProposalPreview } from './proposal-view';

// The rules of proposing, approving and rejecting. `verify` holds stored proposals and decisions to them too.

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
  { fold, head }: Current,
  terms: Terms,
  { id, digest }: Compensation,
  preview: object,
): CorrectionProposed {
  if (id === null) throw new Refusal('conflict', 'There is nothing to correct: the ledger says this already.');
  const { treatment, reason, lines } = terms;
  const number = fold.catalog.countOf(['CorrectionProposed'], head.position) + 1;
  return { type: 'CorrectionProposed', id: `proposal-${number}`, treatment, reason, lines, preview, digest };
}

function openProposal({ fold, head }: Current, id: string, actor: string): Proposal {
  const position = fold.catalog.positionOfId(id, head.position);
  if (position === undefined || fold.catalog.entry(position)?.type !== 'CorrectionProposed')
    throw new Refusal('not-found', `There is no proposal ${quoted(id)}.`);
  const proposal = proposalAt(fold, position, head.position);
  if (proposal.status !== 'open')
    throw new Refusal('conflict', `${id} was ${proposal.status} by ${proposal.decidedBy} at ${proposal.decidedAt}.`);
  if (proposal.proposedBy === actor)
    throw new Refusal('forbidden', `${id} was proposed by ${actor}, so someone else must decide on it.`);
  return proposal;
}

/** The correction that approving a proposal makes, whose drafts end with the approval. */
export function approvalOf(
  current: Current,
  validator: FactValidator,
  id: string,
  actor: string,
): [CorrectionInput, Compensation] {
  const proposal = openProposal(current, id, actor);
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

export function rejectionOf(current: Current, id: string, actor: string, reason: string): Draft {
  if (!TEXT.accepts(reason))
    throw new Refusal('usage', `A rejection needs a reason, of at most ${LIMITS.textLength} characters.`);
  openProposal(current, id, actor);
  return draftOfAdministration({ type: 'CorrectionRejected', id: decisionIdOf(id), proposal: id, reason }, 'proposals');
}
