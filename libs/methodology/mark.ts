import type { Stamp } from '#events';
import type { KnownFacts } from './known-facts';

/** What is known during a day. A live mark sees less of it than the close will. */
export interface Feed {
  readonly facts: KnownFacts;
  /** The last mark at which the index was published live as pre-opening. A late trade cannot open it before then. */
  lastPreOpening(index: string): Stamp | undefined;
}

/** A time in the day at which levels are calculated. Where a mark is optional, its absence means the close. */
export interface Mark {
  readonly stamp: Stamp;
  readonly feed: Feed;
}
