import type { Fact } from './facts';
import type { SourceFile } from './administration';

/** `restate` rewrites official history; `forward` leaves closed days standing. */
export type Treatment = 'restate' | 'forward';

/** Opens a correction's commit. Its changes follow, then the days that it restates. */
export interface CorrectionMade {
  readonly type: 'CorrectionMade';
  readonly id: string;
  readonly treatment: Treatment;
  readonly reason: string;
  readonly changes: number;
  readonly files: readonly SourceFile[];
}

/** A compensating event. Its id is also the id of the fact that it puts in place. */
export interface FactCorrected {
  readonly type: 'FactReplaced' | 'FactCancelled' | 'FactAdded';
  readonly id: string;
  readonly correction: string;
  readonly treatment: Treatment;
  /** The id of the event that this one compensates. Absent for a fact that was missed. */
  readonly corrects?: string;
  /** The position of the fact's first version, which all its corrections share. */
  readonly origin?: number;
  readonly was?: Fact;
  readonly fact?: Fact;
  readonly line?: number;
}

export const CHANGE_TYPES: readonly string[] = ['FactReplaced', 'FactCancelled', 'FactAdded'];
export const CORRECTION_TYPES: readonly string[] = ['CorrectionMade', ...CHANGE_TYPES];
