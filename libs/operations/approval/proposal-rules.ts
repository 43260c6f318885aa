import { type Draft, draftOfAdministration, LIMITS, PROPOSAL_TYPES, Refusal, TEXT } from '#events';
import type { Current } from '#projections';
import { decisionIdOf, type Proposal, proposalNamed } from './proposal-view';

// What holds for proposals of both kinds. `verify` holds what is stored to these rules too.

export function nextProposalId({ fold, head }: Current): string {
  return `proposal-${fold.catalog.countOf(PROPOSAL_TYPES, head.position) + 1}`;
}

export function checkReason(reason: unknown, what: string): asserts reason is string {
  if (!TEXT.accepts(reason))
    throw new Refusal('usage', `${what} needs a reason, of at most ${LIMITS.textLength} characters.`);
}

function openProposal({ fold, head }: Current, id: string): Proposal {
  const proposal = proposalNamed(fold, id, head.position);
  if (proposal.status === 'open') return proposal;
  throw new Refusal('conflict', `${id} was ${proposal.status} by ${proposal.decidedBy} at ${proposal.decidedAt}.`);
}

/** An open proposal of someone else's. */
export function proposalToJudge(current: Current, id: string, actor: string): Proposal {
  const proposal = openProposal(current, id);
  if (proposal.proposedBy !== actor) return proposal;
  throw new Refusal('forbidden', `${id} was proposed by ${actor}, so someone else must decide on it.`);
}

export function rejectionOf(current: Current, id: string, actor: string, reason: string): Draft {
  checkReason(reason, 'A rejection');
  const type = proposalToJudge(current, id, actor).kind === 'decision' ? 'DecisionRejected' : 'CorrectionRejected';
  return draftOfAdministration({ type, id: decisionIdOf(id), proposal: id, reason }, 'proposals');
}

export function withdrawalOf(current: Current, id: string, actor: string, reason: string | undefined): Draft {
  if (reason !== undefined) checkReason(reason, 'A withdrawal that says why');
  const { proposedBy } = openProposal(current, id);
  if (proposedBy !== actor)
    throw new Refusal(
      'forbidden',
      `Only ${proposedBy}, who proposed ${id}, can withdraw it. An approver can reject it.`,
    );
  return draftOfAdministration({ type: 'ProposalWithdrawn', id: decisionIdOf(id), proposal: id, reason }, 'proposals');
}
