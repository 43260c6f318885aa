import { describeProblem, Refusal } from '#events';
import type { FactValidator } from '#events/validation';
import { sqliteCode, VerificationFailure, type VerifiedRule } from '#ledger';
import type { Timeline } from '#projections';
import { checkKey, checkTrailers, checkVerification } from './administration-commits';
import type { Commit } from './commit';
import { expectDrafts } from './comparison';
import { checkCorrection } from './correction-commit';
import { checkClose, checkMark } from './figure-commits';
import { ImportCommits } from './import-commit';
import {
  checkApprovedDecision,
  checkProposal,
  checkProposedDecision,
  checkRejection,
  checkWithdrawal,
} from './proposal-commits';
import type { Wounds } from './wounds';

/** Runs a use case's own code on a commit. Its refusal, or its stumbling over the commit, fails the commit. */
function holding<T>(commit: Commit, rule: VerifiedRule, check: () => T): T {
  try {
    return check();
  } catch (error) {
    const isStorage = (error instanceof Refusal && error.code === 'storage') || sqliteCode(error) !== undefined;
    if (error instanceof VerificationFailure || isStorage) throw error;
    const [problem] = error instanceof Refusal ? error.problems : [];
    const found = problem ? describeProblem({ ...problem, remedy: '' }).trim() : (error as Error).message;
    const what =
      rule === 'determination' ? 'cannot be calculated from the events before it' : 'would have been refused';
    throw new VerificationFailure(commit.start, `this commit ${what}.`, 'a commit that its rules admit', found, rule);
  }
}

/** Admits each stored commit again, in order, with the code of the use case that stores such commits. */
export class Readmission {
  /** Live marks whose time of recording says nothing, since the host's clock was behind the ledger's. */
  untimedMarks = 0;
  private readonly imports: ImportCommits;

  constructor(
    private readonly validator: FactValidator,
    private readonly wounds: Pick<Wounds, 'list' | 'take'>,
  ) {
    this.imports = new ImportCommits(validator);
  }

  admit(commit: Commit): void {
    const { fold, end } = commit;
    let official: Timeline | undefined;
    holding(commit, 'record', () => checkTrailers(commit));
    try {
      official = this.check(commit);
    } catch (error) {
      if (!(error instanceof VerificationFailure)) throw error;
      this.wounds.take(commit, error);
    }
    this.pass(commit);
    official?.settle(fold.knowledge(end), 'this fold');
  }

  /** Goes past a commit without checking it. */
  pass(commit: Commit): void {
    // Prices and marks are read from the catalog, so a live day's thousands of commits need no catching up.
    if (!commit.isLive) holding(commit, 'record', () => commit.fold.advanceTo(commit.end));
  }

  private check(commit: Commit): Timeline | undefined {
    const { validator } = this;
    const [first] = commit.entries;
    const held = (rule: VerifiedRule, check: () => unknown): undefined => void holding(commit, rule, check);
    if (commit.entries.at(-1)?.type === 'DecisionApproved')
      return held('four-eyes', () => checkApprovedDecision(commit, validator));
    switch (first?.role) {
      case undefined:
        return undefined;
      case 'ticks':
      case 'daily':
      case 'reference':
        return held('import', () => this.imports.check(commit));
      case 'mark':
        return held('determination', () => (this.untimedMarks += Number(checkMark(commit) === 'untimed')));
      case 'decided':
      case 'day':
        return holding(commit, 'determination', () => checkClose(commit));
    }
    switch (first?.type) {
      case 'CorrectionMade': {
        const rule = commit.entries.at(-1)?.type === 'CorrectionApproved' ? 'four-eyes' : 'correction';
        return holding(commit, rule, () => checkCorrection(commit, validator, this.wounds.list));
      }
      case 'CorrectionProposed':
        return held('four-eyes', () => checkProposal(commit, validator));
      case 'DecisionProposed':
        return held('four-eyes', () => checkProposedDecision(commit, validator));
      case 'CorrectionRejected':
      case 'DecisionRejected':
        return held('four-eyes', () => checkRejection(commit));
      case 'ProposalWithdrawn':
        return held('four-eyes', () => checkWithdrawal(commit));
      case 'VerificationRecorded':
        return held('record', () => checkVerification(commit));
      case 'ApiKeyIssued':
      case 'ApiKeyRevoked':
        return held('keys', () => checkKey(commit));
      case 'ImportRefused':
      case 'FactsLeftOut':
        return held(first.type === 'ImportRefused' ? 'record' : 'import', () => this.imports.check(commit));
      default:
        return held('record', () =>
          expectDrafts(commit, [], first?.type === 'CorrectionApproved' ? 'four-eyes' : 'record'),
        );
    }
  }
}
