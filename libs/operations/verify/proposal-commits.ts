import {
  type CorrectionProposed,
  type DecisionProposed,
  draftOfAdministration,
  FIRST_RULES,
  present,
  type ProposalDecided,
  Refusal,
} from '#events';
import type { FactValidator } from '#events/validation';
import { approvalOfDecision, newFactsOf, proposalOfDecision } from '../approval/decision-rules';
import { inputOf, previewOf, proposalOf } from '../approval/four-eyes';
import { rejectionOf, withdrawalOf } from '../approval/proposal-rules';
import type { ProposalPreview } from '../approval/proposal-view';
import { compensate } from '../correct/compensation';
import { checkTerms } from '../correct/correct-facts';
import { type CorrectionOutcome, planCorrection } from '../correct/plan';
import type { Commit } from './commit';
import { expectDrafts } from './comparison';
import { filesOf } from './provenance';

/** The first release showed no marks, and no largest change. */
function firstPreviewOf({ facts, indices }: CorrectionOutcome): object {
  return { facts, indices: indices.map(({ largest, ...effect }) => effect) };
}

export function checkProposal(commit: Commit, validator: FactValidator): void {
  const stored = commit.event<CorrectionProposed>(present(commit.entries[0]));
  checkTerms(stored);
  const input = inputOf(stored, 'proposal');
  const compensation = compensate(commit, validator, input);
  const { previewedAt } = stored.preview as ProposalPreview;
  // Marks and open days' ticks may have come in between the preview and the commit, but nothing else.
  const { fold } = commit;
  const head = fold.catalog.headAt(Math.min(previewedAt ?? Infinity, commit.start - 1));
  const then = head.position === commit.start - 1 ? compensation : compensate({ fold, head }, validator, input);
  const { outcome, survives } = planCorrection({ fold, head }, input, then);
  const between = fold.catalog.entriesBetween(head.position, commit.start - 1);
  if (!between.every((entry) => survives?.({ ...entry, data: () => fold.catalog.record(entry.position).data })))
    throw new Refusal('conflict', `Its preview, of position ${head.position}, was out of date.`);
  const preview =
    previewedAt === undefined && commit.rules === FIRST_RULES
      ? firstPreviewOf(outcome)
      : previewOf(outcome, head.position);
  expectDrafts(
    commit,
    [draftOfAdministration(proposalOf(commit, stored, compensation, preview), 'proposals')],
    'four-eyes',
  );
}

export function checkRejection(commit: Commit): void {
  const { proposal, reason = '' } = commit.event<ProposalDecided>(present(commit.entries[0]));
  expectDrafts(commit, [rejectionOf(commit, proposal, commit.actor, reason)], 'four-eyes');
}

export function checkWithdrawal(commit: Commit): void {
  const { proposal, reason } = commit.event<ProposalDecided>(present(commit.entries[0]));
  expectDrafts(commit, [withdrawalOf(commit, proposal, commit.actor, reason)], 'four-eyes');
}

export function checkProposedDecision(commit: Commit, validator: FactValidator): void {
  const { reason, lines, files } = commit.event<DecisionProposed>(present(commit.entries[0]));
  const { facts } = newFactsOf(commit, validator, lines);
  const proposed = proposalOfDecision(commit, { facts, reason, files: filesOf(commit.start, files, 0) });
  expectDrafts(commit, [draftOfAdministration(proposed, 'proposals')], 'four-eyes');
}

export function checkApprovedDecision(commit: Commit, validator: FactValidator): void {
  const { proposal } = commit.event<ProposalDecided>(present(commit.entries.at(-1)));
  expectDrafts(commit, approvalOfDecision(commit, validator, proposal, commit.actor).drafts, 'four-eyes');
}
