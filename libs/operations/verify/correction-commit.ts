import {
  CHANGE_TYPES,
  type CorrectionMade,
  type FactCorrected,
  present,
  type ProposalDecided,
  type RulesAdopted,
  type RulesVersion,
  type Wound,
} from '#events';
import type { FactValidator } from '#events/validation';
import { type Timeline, Versions } from '#projections';
import { approvalOf } from '../approval/four-eyes';
import { compensate, type Compensation, type CorrectionInput } from '../correct/compensation';
import { checkTerms } from '../correct/correct-facts';
import type { CorrectionLine } from '../correct/targets';
import { checkUpgrade } from '../upgrade/upgrade-terms';
import type { Commit } from './commit';
import { expectDrafts } from './comparison';
import { checkLine, checkSources, filesOf } from './provenance';

/** Lines that mean what the stored events say was meant. `correct` then gives those events only if they are true. */
function linesOf(commit: Commit, correction: string): CorrectionLine[] {
  const versions = new Versions(commit.fold, commit.start - 1);
  let withdrawing: string | undefined;
  return commit.entries
    .filter(({ type }) => CHANGE_TYPES.includes(type))
    .flatMap((entry, place) => {
      const { type, id, corrects = null, origin = 0, fact, line, withdraws } = commit.event<FactCorrected>(entry);
      checkLine(entry.position, line);
      const source = { file: commit.record(entry.position).source, line: present(line) };
      // One line gave all the cancellations of an import.
      const isOfSameLine = withdraws === withdrawing;
      withdrawing = withdraws;
      if (withdraws !== undefined) return isOfSameLine ? [] : { ...source, value: { type, corrects: withdraws } };
      // Naming a cancellation would undo it, so a cancellation names the fact's first version.
      const value =
        type === 'FactCancelled'
          ? { type, corrects: versions.at(origin)?.id ?? corrects }
          : { ...fact, corrects, ...(id !== `${correction}.${place + 1}` && { id }) };
      return { ...source, value };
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
