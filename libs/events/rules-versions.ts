import type { Treatment } from './corrections';

/** A reading of the rule books, and of what each day may see. docs/upgrading.md says how they differ. */
export type RulesVersion = 1 | 2;

/** In force in a ledger that names none. */
export const FIRST_RULES: RulesVersion = 1;
export const NEWEST_RULES: RulesVersion = 2;

/** Says which rules are in force: in a ledger's first commit, or as the one change of an upgrade. */
export interface RulesAdopted {
  readonly type: 'RulesAdopted';
  readonly rules: string;
  /** For an upgrade: the correction that it is part of, and whether closed days take the new rules too. */
  readonly correction?: string;
  readonly treatment?: Treatment;
}
