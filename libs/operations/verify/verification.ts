import type { Day, RulesVersion, Wound } from '#events';
import type { CheckpointCheck, SignedCheckpoint } from '../checkpoint/checkpoint';
import type { WithProgress } from '../progress';

export interface VerifyOptions extends WithProgress {
  /** Also hold the ledger to a head that was signed earlier, and kept elsewhere. */
  readonly checkpoint?: SignedCheckpoint;
  /** The PEM key that the checkpoint must be signed with. Without it, the key inside the checkpoint is taken on trust. */
  readonly publicKey?: string;
  /** Take the ledger up to this checkpoint as signed, and check only what came after. It needs `publicKey`. */
  readonly since?: SignedCheckpoint;
  /** Check the whole hash chain, but admit again only the commits that bear on these business dates. */
  readonly from?: Day;
  readonly to?: Day;
  /** How many threads may share the live days. The default is one. */
  readonly threads?: number;
}

export function isWhole({ since, from, to }: VerifyOptions): boolean {
  return (since ?? from ?? to) === undefined;
}

/** The bounds of a verification that was not whole. Its counts are of what it admitted again. */
export interface Scope {
  /** The hash chain was checked from this position on. */
  readonly chainFrom: number;
  /** The position of the checkpoint that it started from. */
  readonly since?: number;
  readonly from?: Day;
  readonly to?: Day;
}

/** What a verification covered. One that fails throws a `VerificationFailure` instead. */
export interface Verification {
  readonly position: number;
  readonly hash: string;
  readonly commits: number;
  readonly facts: number;
  /** All were calculated again. They include the closed days, restated days and live marks. */
  readonly determinations: number;
  readonly closedDays: number;
  readonly firstDay: Day | null;
  readonly lastDay: Day | null;
  readonly restatedDays: number;
  readonly marks: number;
  /** Of the marks, those recorded while the host's clock was behind the ledger's, so that their timing is not proved. */
  readonly untimedMarks: number;
  readonly corrections: number;
  /** The rules in force at that position. */
  readonly rules: RulesVersion;
  /** What the first release stored wrongly, and an upgrade put on record. */
  readonly wounds: readonly Wound[];
  /** How many snapshots the cache held; null if no cache was checked. */
  readonly snapshots: number | null;
  readonly checkpoint: CheckpointCheck | null;
  /** Absent if every commit was admitted again. */
  readonly scope?: Scope;
}
