import type { Draft } from '#events';
import type { Answer, Entry, Timeline } from '#projections';

export interface WriteOptions {
  /** Who is recorded as having done it. */
  readonly actor?: string;
  /** Refuse unless this is still the head. */
  readonly expectPosition?: number;
  /**
   * Makes the write safe to retry: the same actor, key and fingerprint get the first outcome again, and the same
   * key with another fingerprint is refused.
   */
  readonly request?: { readonly key: string; readonly fingerprint: string };
}

/** A record that comes before a plan's own, and that the plan did not see. */
export interface Preceding extends Entry {
  data(): string;
}

/** What a use case wants to append, given the ledger as it stood. */
export interface WritePlan<Outcome> {
  readonly outcome: Outcome;
  /** Called again if the commit has to be retried. Without it, nothing is stored. */
  readonly drafts?: () => Iterable<Draft>;
  /**
   * Whether the use case would decide exactly this again after another record, be it another writer's or one that goes
   * into the same append. If not, or without this, the plan is made afresh.
   */
  readonly survives?: (record: Preceding) => boolean;
  /** What a retry of the request gets, if less than the outcome. Null if the request is not finished by this commit. */
  readonly receipt?: Outcome | null;
  /** A fold whose results this commit makes official. */
  readonly timeline?: Timeline;
}

export type Written<Outcome> = Outcome & Answer & { readonly replayed?: true };
