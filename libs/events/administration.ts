import type { FactsLeftOut, Treatment } from './corrections';
import type { Day } from './days';
import type { ReferenceFact } from './facts';
import type { Problem } from './refusal';

export interface SourceFile {
  readonly name: string;
  /** Of the file's bytes as they were given. Absent if reading stopped before their end. */
  readonly sha256?: string;
}

/** Ends the commit of an import of files, and ties its events' `source` to those files' bytes. */
export interface FactsImported {
  readonly type: 'FactsImported';
  readonly files: readonly SourceFile[];
  readonly facts: number;
}

/** Records that an import was refused, and why, without its content. */
export interface ImportRefused {
  readonly type: 'ImportRefused';
  readonly files: readonly SourceFile[];
  readonly problems: readonly Problem[];
  /** The first and last business date of its facts, where any could be read. */
  readonly from?: Day;
  readonly to?: Day;
}

/** Stored in the commit of a write that carried an idempotency key, so that a retry gets the same outcome. */
export interface RequestAccepted {
  readonly type: 'RequestAccepted';
  readonly id: string;
  readonly fingerprint: string;
  /** The use case's answer, as JSON. */
  readonly outcome: string;
}

/** A key's roles are stored in this order, so new ones go last. */
export const ROLES = ['reader', 'feeder', 'operator', 'approver', 'auditor', 'market-data', 'levels'] as const;
export type Role = (typeof ROLES)[number];

export interface ApiKeyIssued {
  readonly type: 'ApiKeyIssued';
  readonly name: string;
  readonly roles: readonly Role[];
  /** The key is 256 random bits, so its plain hash gives nothing away. */
  readonly sha256: string;
  /** In UTC, like `recordedAt`. */
  readonly expiresAt?: string;
  /** Makes it a rotation: the name's earlier keys work until then at most. */
  readonly overlapUntil?: string;
}

export interface ApiKeyRevoked {
  readonly type: 'ApiKeyRevoked';
  readonly name: string;
  /** Ends an overlap: the name's newest key stays. */
  readonly supersededOnly?: true;
}

/** A correction that awaits a second person. */
export interface CorrectionProposed {
  readonly type: 'CorrectionProposed';
  readonly id: string;
  readonly treatment: Treatment;
  readonly reason: string;
  readonly lines: readonly unknown[];
  /** What the proposer saw of its effect, and a digest of all of that. */
  readonly preview: object;
  readonly digest: string;
}

/** New facts, none of them a price, level or rate, that await a second person. */
export interface DecisionProposed {
  readonly type: 'DecisionProposed';
  readonly id: string;
  readonly reason: string;
  readonly lines: readonly ReferenceFact[];
  /** The file that they were read from, if any. */
  readonly files: readonly SourceFile[];
}

export const PROPOSAL_TYPES = ['CorrectionProposed', 'DecisionProposed'] as const;

/** What ends a proposal, and the status that it leaves it in. */
export const PROPOSAL_ENDS = {
  CorrectionApproved: 'approved',
  CorrectionRejected: 'rejected',
  DecisionApproved: 'approved',
  DecisionRejected: 'rejected',
  ProposalWithdrawn: 'withdrawn',
} as const;

/** An approval ends the commit of the correction or the facts that it lets in. */
export interface ProposalDecided {
  readonly type: keyof typeof PROPOSAL_ENDS;
  readonly id: string;
  readonly proposal: string;
  readonly correction?: string;
  readonly reason?: string;
}

/** This machine had seen a later head than the store now has: the store was put back to an older copy. */
export interface RollbackNoticed {
  readonly type: 'RollbackNoticed';
  readonly seenPosition: number;
  readonly seenHash: string;
}

/** Someone verified the ledger as far as a head, and asked for the result to be kept. */
export interface VerificationRecorded {
  readonly type: 'VerificationRecorded';
  readonly outcome: 'passed' | 'failed';
  readonly through: number;
  readonly hash: string;
  readonly failure?: { readonly position: number; readonly rule: string; readonly what: string };
}

/** Events about the ledger itself. No calculation reads them. */
export type Administration =
  | FactsImported
  | ImportRefused
  | FactsLeftOut
  | RequestAccepted
  | ApiKeyIssued
  | ApiKeyRevoked
  | CorrectionProposed
  | DecisionProposed
  | ProposalDecided
  | VerificationRecorded
  | RollbackNoticed;

export const ADMINISTRATION_TYPES: readonly string[] = [
  'FactsImported',
  'ImportRefused',
  'FactsLeftOut',
  'RequestAccepted',
  'ApiKeyIssued',
  'ApiKeyRevoked',
  ...PROPOSAL_TYPES,
  ...Object.keys(PROPOSAL_ENDS),
  'VerificationRecorded',
  'RollbackNoticed',
];
