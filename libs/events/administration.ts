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
}

/** Stored in the commit of a write that carried an idempotency key, so that a retry gets the same outcome. */
export interface RequestAccepted {
  readonly type: 'RequestAccepted';
  readonly id: string;
  readonly fingerprint: string;
  /** The use case's answer, as JSON. */
  readonly outcome: string;
}

/** Events about the ledger itself. No calculation reads them. */
export type Administration = FactsImported | ImportRefused | RequestAccepted;

export const ADMINISTRATION_TYPES: readonly string[] = ['FactsImported', 'ImportRefused', 'RequestAccepted'];
