import {
  type Administration,
  type ApiKeyIssued,
  type ApiKeyRevoked,
  type Draft,
  draftOfAdministration,
  draftOfRules,
  FIRST_RULES,
  isObject,
  present,
  Refusal,
  type RulesAdopted,
  type VerificationRecorded,
} from '#events';
import { issueOf, revocationOf } from '../keys/key-rules';
import type { Commit } from './commit';
import { expectDraft, expectDrafts } from './comparison';
import { draftOfVerification } from './recorded-verifications';

const isHash = (text: unknown): boolean => typeof text === 'string' && /^[0-9a-f]{64}$/.test(text);

function demand(holds: boolean, otherwise: string): void {
  if (!holds) throw new Refusal('invalid-input', otherwise);
}

export function checkKey(commit: Commit): void {
  const event = commit.event<ApiKeyIssued | ApiKeyRevoked>(present(commit.entries[0]));
  demand(event.type === 'ApiKeyRevoked' || isHash(event.sha256), 'The key has no hash.');
  expectDrafts(commit, [event.type === 'ApiKeyIssued' ? issueOf(commit, event) : revocationOf(commit, event)], 'keys');
}

/** That a verification failed cannot be checked: the fault may have been in a cache, or in another copy. */
export function checkVerification(commit: Commit): void {
  const { through, failure } = commit.event<VerificationRecorded>(present(commit.entries[0]));
  demand(Number.isInteger(through) && through < commit.start, 'It does not name an earlier position.');
  demand(
    failure === undefined ||
      (Number.isInteger(failure.position) && typeof failure.rule === 'string' && typeof failure.what === 'string'),
    'It does not say what failed.',
  );
  expectDrafts(commit, [draftOfVerification(commit.fold.catalog.headAt(through), failure)], 'record');
}

function trailerOf(commit: Commit, event: Administration | RulesAdopted, position: number): Draft | undefined {
  switch (event.type) {
    case 'RulesAdopted':
      demand(Number.isInteger(commit.rules) && commit.rules > FIRST_RULES, 'No ledger starts by naming these rules.');
      return draftOfRules(commit.rules);
    case 'RollbackNoticed': {
      const { type, seenPosition, seenHash } = event;
      demand(Number.isInteger(seenPosition) && isHash(seenHash), 'It does not name the head that was seen.');
      return draftOfAdministration({ type, seenPosition, seenHash }, 'ledger');
    }
    case 'RequestAccepted': {
      const { type, id, fingerprint, outcome } = event;
      const isFirstUse = commit.fold.catalog.positionOfId(id, position - 1) === undefined;
      demand(
        /^request-[0-9a-f]{32}$/.test(id) && isFirstUse,
        `The request ${id} had been accepted before, or has no such id.`,
      );
      demand(typeof fingerprint === 'string' && isObject(JSON.parse(outcome)), 'The request has no outcome.');
      return draftOfAdministration({ type, id, fingerprint, outcome }, 'requests');
    }
    default:
      return undefined;
  }
}

/** What the writer adds to a commit, each thing once at most. */
export function checkTrailers(commit: Commit): void {
  const seen = new Set<string>();
  for (const entry of commit.trailers) {
    const isFirst = seen.size < seen.add(entry.type).size;
    expectDraft(
      commit,
      entry.position,
      isFirst ? trailerOf(commit, commit.event(entry), entry.position) : undefined,
      'record',
    );
  }
}
