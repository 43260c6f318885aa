import type { Day, Month } from './days';

export type DivisorCause =
  | 'launch'
  | 'special-dividend'
  | 'rights'
  | 'spin-off'
  | 'spin-off-removal'
  | 'merger'
  | 'removal'
  | 'composition'
  | 'review'
  | 'rebasing';

interface OfDay {
  /** The trading day whose close made it. */
  readonly day: Day;
  /** Ids of the facts that caused it. */
  readonly causes: readonly string[];
}

export interface DivisorChanged extends OfDay {
  readonly type: 'DivisorChanged';
  readonly index: string;
  /** The first day that uses the new divisor. */
  readonly effective: Day;
  readonly cause: DivisorCause;
  readonly instrument?: string;
  readonly before?: string;
  readonly after: string;
  readonly valueBefore?: string;
  readonly valueAfter: string;
  /** The level, which is the same before and after. */
  readonly level: string;
  readonly sentence: string;
  readonly clause: string;
}

export interface ReviewDetermined extends OfDay {
  readonly type: 'ReviewAnnounced' | 'ReviewApplied';
  readonly index: string;
  readonly month: Month;
  readonly afterCloseOf: Day;
  readonly constituents: readonly { readonly instrument: string; readonly shares: string }[];
}

export interface FuturesRolled extends OfDay {
  readonly type: 'FuturesRolled';
  readonly index: string;
  readonly from: Month;
  readonly to: Month;
  readonly expiry: Day;
}

export interface VarWeightSelected extends OfDay {
  readonly type: 'VarWeightSelected';
  readonly index: string;
  /** The share of the high leg, from 0 to 1. */
  readonly weight: string;
  readonly valueAtRisk: string;
}

/** What the engine decides about one index in the course of a day. */
export type Decided = DivisorChanged | ReviewDetermined | FuturesRolled | VarWeightSelected;

export interface ClosingLevel {
  readonly index: string;
  readonly level: string;
  readonly flags?: readonly string[];
}

/** Comes before a day's other determinations. From that day on, closes leave the index out until it catches up. */
export interface IndexDeferred extends OfDay {
  readonly type: 'IndexDeferred';
  readonly index: string;
  readonly reason: string;
  /** If it was not named itself: the deferred index that it depends on. */
  readonly waitsFor?: string;
}

/**
 * Ends a day's determinations, which are the `decided` events straight before it. `DayRestated` supersedes all
 * earlier ones of its day. `DayBackCalculated` adds those of indices that were defined after the day closed, or that
 * its close deferred.
 */
export interface DayRecorded extends OfDay {
  readonly type: 'DayClosed' | 'DayRestated' | 'DayBackCalculated';
  readonly levels: readonly ClosingLevel[];
  readonly decided: number;
  /** The indices that a `DayBackCalculated` adds. */
  readonly indices?: readonly string[];
}

export type MarkStatus = 'pre-opening' | 'opening' | 'live' | 'indicative' | 'suspended';

export interface MarkLevel {
  readonly index: string;
  /** Absent while the index is suspended. */
  readonly level?: string;
  readonly status: MarkStatus;
  readonly flags?: readonly string[];
}

/** A live 15 s mark. Its causes are the facts before it. */
export interface LevelsPublished {
  readonly type: 'LevelsPublished';
  readonly day: Day;
  readonly at: string;
  readonly levels: readonly MarkLevel[];
}

export type Determination = Decided | IndexDeferred | DayRecorded | LevelsPublished;

/** A later release may word an event better, so its sentence is never compared. The hash chain still covers it. */
export function withoutProse<Event extends object>(event: Event): Omit<Event, 'sentence'> {
  const { sentence, ...rest } = event as Event & { readonly sentence?: string };
  return rest;
}

export const DAY_TYPES: readonly string[] = ['DayClosed', 'DayRestated', 'DayBackCalculated'];
export const DECIDED_TYPES: readonly string[] = [
  'DivisorChanged',
  'ReviewAnnounced',
  'ReviewApplied',
  'FuturesRolled',
  'VarWeightSelected',
  'IndexDeferred',
];
export const DETERMINATION_TYPES: readonly string[] = [...DAY_TYPES, ...DECIDED_TYPES, 'LevelsPublished'];
