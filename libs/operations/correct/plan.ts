import { businessDayOf, type Day, type LateFacts, NO_LATE_FACTS, type Treatment } from '#events';
import {
  addEffects,
  type Current,
  type Effects,
  type Entry,
  type FactChange,
  factChangeOf,
  type IndexEffect,
  markChanges,
  noEffects,
  summarise,
} from '#projections';
import { isAfterDay, type WritePlan } from '../writing/writer';
import type { Compensation, CorrectionInput } from './compensation';

export interface CorrectionOutcome {
  /** Null if every line said what the ledger says already, so that there was nothing to store. */
  readonly id: string | null;
  readonly treatment: Treatment;
  readonly reason: string;
  readonly facts: readonly FactChange[];
  /** How many lines changed nothing. */
  readonly unchanged: number;
  /** For a forward correction: the first open day. Its provisional figures are the effects shown. */
  readonly bookedOn: Day | null;
  readonly indices: readonly IndexEffect[];
  readonly effects: Effects;
  /** The facts, imported after their days had closed, that a restatement puts to use. */
  readonly lateFacts: LateFacts;
  /** Stays the same for as long as the correction would do the same. */
  readonly digest: string;
}

function effectsOf({ fold, head }: Current, treatment: Treatment, compensation: Compensation): Effects {
  const { id, timeline, restatement, bookedOn: day } = compensation;
  if (id === null) return noEffects();
  if (treatment === 'restate') return { ...restatement.effects, marks: markChanges(fold, head.position, timeline) };
  const effects = noEffects();
  if (day) addEffects(effects, day, fold.supposing(head.position, {}).day(day).close(), timeline.day(day).close());
  return effects;
}

/** A tick that came in meanwhile, on the day of one that is corrected, may be the very one that a line is about. */
function cannotAlter({ timeline, events }: Compensation): (entry: Entry) => boolean {
  const isLater = isAfterDay(timeline.knowledge.lastClosed ?? '');
  const days = new Set(events.flatMap(({ fact }) => (fact && 'at' in fact ? businessDayOf(fact) : [])));
  return (entry) => isLater(entry) && !(entry.role === 'ticks' && days.has(entry.firstDay));
}

/** A correction's commit, with its effect on every index. */
export function planCorrection(
  current: Current,
  input: CorrectionInput,
  compensation: Compensation,
): WritePlan<CorrectionOutcome> {
  const { treatment, reason } = input;
  const { id, events, unchanged, bookedOn, timeline, restatement, digest, drafts } = compensation;
  const effects = effectsOf(current, treatment, compensation);
  const outcome = {
    id,
    treatment,
    reason,
    facts: events.map(factChangeOf),
    unchanged,
    bookedOn,
    indices: summarise(effects),
    effects,
    lateFacts: restatement.lateFacts,
    digest,
  };
  return {
    outcome,
    drafts: id === null ? undefined : drafts,
    survives: cannotAlter(compensation),
    receipt: {
      ...outcome,
      facts: [],
      effects: treatment === 'forward' ? effects : noEffects(),
      lateFacts: NO_LATE_FACTS,
    },
    timeline: treatment === 'restate' ? timeline : undefined,
  };
}
