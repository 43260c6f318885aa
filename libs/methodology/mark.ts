import type { Day, Stamp } from '#events';
import type { Controls } from './controls';
import type { KnownFacts } from './known-facts';

/** What is known during a day. A live mark sees less of it than the close will. */
export interface Feed {
  readonly facts: KnownFacts;
  /** The last mark at which the index was published live as pre-opening. A late trade cannot open it before then. */
  lastPreOpening(index: string): Stamp | undefined;
  /** Absent if controls have never been set. */
  readonly oversight?: Oversight;
}

/** What a mark needs in order to apply the controls. */
export interface Oversight {
  readonly controls: Controls;
  /** Whether a day had been closed. Its prices are then beyond doubt. */
  isSealed(day: Day): boolean;
  /** The first live mark at which the index was open, and the last before it that was indicative. */
  published(index: string): { readonly opened?: Stamp; readonly heldThrough?: Stamp };
}

/** A time in the day at which levels are calculated. Where a mark is optional, its absence means the close. */
export interface Mark {
  readonly stamp: Stamp;
  readonly feed: Feed;
}
