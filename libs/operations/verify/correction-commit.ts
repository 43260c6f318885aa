import {
  CHANGE_TYPES,
  type CorrectionMade,
  type CorrectionProposed,
  draftOfAdministration,
  type FactCorrected,
  FIRST_RULES,
  present,
  type ProposalDecided,
  Refusal,
  type RulesAdopted,
  type RulesVersion,
  type Wound,
} from '#events';
import type { FactValidator } from '#events/validation';
import { type Timeline, Versions } from '#projections';
import { approvalOf, inputOf, previewOf, proposalOf, rejectionOf } from '../approval/four-eyes';
import type { ProposalPreview } from '../approval/proposal-view';
import { compensate, type Compensation, type CorrectionInput } from '../correct/compensation';
import { checkTerms } from '../correct/correct-facts';
import { type CorrectionOutcome, planCorrection } from '../correct/plan';
import type { CorrectionLine } from '../correct/targets';
import { checkUpgrade } from '../upgrade/upgrade-terms';
import type { Commit } from './commit';
import { expectDrafts } from './comparison';
import { checkLine, checkSources, filesOf } from './provenance';

/** Lines that mean what the stored events say was meant. `correct` then gives those events only if they are true. */
function linesOf(commit: Commit, correction: string): CorrectionLine[] {
  const versions = new Versions(commit.fold, commit.start - 1);
  return commit.entries
    .filter(({ type }) => CHANGE_TYPES.includes(type))
    .map((entry, place) => {
      const { type, id, corrects = null, origin = 0, fact, line } = commit.event<FactCorrected>(entry);
      checkLine(entry.position, line);
      // Naming a cancellation would undo it, so a cancellation names the fact's first version.
      const value =
        type === 'FactCancelled'
          ? { type, corrects: versions.at(origin)?.id ?? corrects }
          : { ...fact, corrects, ...(id !== `${correction}.${place + 1}` && { id }) };
      return { file: commit.record(entry.position).source, line: present(line), value };
    });
}

function directCorrection(commit: Commit, validator: FactValidator, wounds: readonly Wound[]): Compensation {
  const first = present(commit.entries[0]);
  const made = commit.event<CorrectionMade>(first);
  checkTerms(made);
  const { treatment, reason, id } = made;
  const { source } = commit.record(first.position);
  const adopted = commit.entries.find(({ role }) => role === 'rules');
  if (adopted) {
    const upgrade = { rules: Number(commit.event<RulesAdopted>(adopted).rules) as RulesVersion, wounds };
    checkUpgrade(commit.rules, treatment, upgrade);
    return compensate(commit, validator, { treatment, reason, lines: [], files: [], upgrade });
  }
  const input: CorrectionInput = {
    treatment,
    reason,
    source,
    lines: linesOf(commit, id),
    files: filesOf(first.position, made.files, 0),
  };
  checkSources(commit, [source, ...input.lines.map(({ file }) => file)], input.files);
  return compensate(commit, validator, input);
}

/** Makes a stored correction, approval or upgrade again. It gives the history that the commit made official, if any. */
export function checkCorrection(
  commit: Commit,
  validator: FactValidator,
  wounds: readonly Wound[],
): Timeline | undefined {
  const last = present(commit.entries.at(-1));
  const approved = last.type === 'CorrectionApproved' ? commit.event<ProposalDecided>(last).proposal : undefined;
  const { id, drafts, timeline } =
    approved === undefined
      ? directCorrection(commit, validator, wounds)
      : approvalOf(commit, validator, approved, commit.actor)[1];
  expectDrafts(commit, id === null ? [] : drafts(), approved === undefined ? 'correction' : 'four-eyes');
  return timeline.knowledge.suppositions.correction?.treatment === 'restate' ? timeline : undefined;
}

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
