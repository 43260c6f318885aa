import {
  canonicalJson,
  type Day,
  type Draft,
  draftOfCorrection,
  type FactCorrected,
  Problems,
  sha256,
  type SourceFile,
  type Treatment,
} from '#events';
import type { FactValidator } from '#events/validation';
import {
  addEffects,
  changeAt,
  type Current,
  type Effects,
  type FactChange,
  factChangeOf,
  type IndexEffect,
  noEffects,
  summarise,
  type Timeline,
} from '#projections';
import { type WritePlan, isAfterDay } from '../writing/writer';
import { checkDistinct, checkForward, checkReferences } from './checks';
import { restate } from './restatement';
import { type CorrectionLine, type Replacement, Targets } from './targets';

export interface CorrectionInput {
  readonly treatment: Treatment;
  readonly reason: string;
  readonly lines: readonly CorrectionLine[];
  readonly files: readonly SourceFile[];
}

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
  /** Stays the same for as long as the correction would do the same. */
  readonly digest: string;
}

export const CORRECTION_REFUSED = 'The correction was refused, and none of it was stored.';

function eventOf(
  { target, fact, id, line }: Replacement,
  correction: string,
  treatment: Treatment,
  place: number,
): FactCorrected {
  const type = target === undefined ? 'FactAdded' : fact === undefined ? 'FactCancelled' : 'FactReplaced';
  return {
    type,
    id: id ?? `${correction}.${place + 1}`,
    correction,
    treatment,
    corrects: target?.id,
    origin: target?.origin,
    was: target?.fact,
    fact,
    line,
  };
}

function forwardEffects({ fold, head }: Current, supposed: Timeline, day: Day | null): Effects {
  const effects = noEffects();
  if (day) addEffects(effects, day, fold.supposing(head.position, {}).day(day).close(), supposed.day(day).close());
  return effects;
}

/** Decides a correction: its compensating events, the days that it restates, and its effect on every index. */
export function planCorrection(
  current: Current,
  validator: FactValidator,
  input: CorrectionInput,
): WritePlan<CorrectionOutcome> {
  const { fold, head } = current;
  const { treatment, reason, lines, files } = input;
  const knowledge = fold.knowledge(head.position);
  const problems = new Problems();
  const targets = new Targets(current, validator);
  const meant = targets.resolve(lines, problems);
  const replacements = meant.filter((replacement) => targets.changesAnything(replacement, treatment));
  checkDistinct(replacements, targets, problems);
  if (treatment === 'forward') checkForward(replacements, knowledge, problems);
  problems.refuseIfAny(CORRECTION_REFUSED);

  const id = `correction-${fold.book.corrections.length + 1}`;
  const events = replacements.map((replacement, place) => eventOf(replacement, id, treatment, place));
  const timeline = fold.supposing(head.position, {
    proposed: events.map((event, place) => changeAt(event, head.position + 2 + place)),
  });
  checkReferences(replacements, timeline.knowledge, problems);
  problems.refuseIfAny(CORRECTION_REFUSED);

  const restatement = restate(timeline, id);
  const bookedOn = treatment === 'forward' ? (knowledge.firstOpenDay ?? null) : null;
  const effects = treatment === 'forward' ? forwardEffects(current, timeline, bookedOn) : restatement.effects;
  const digest = sha256(
    canonicalJson([treatment, bookedOn, events.map(({ was, fact }) => ({ was, fact })), restatement.effects]),
  );
  const outcome = {
    id: events.length > 0 ? id : null,
    treatment,
    reason,
    facts: events.map(factChangeOf),
    unchanged: meant.length - events.length,
    bookedOn,
    indices: summarise(effects),
    effects,
    digest,
  };
  function* drafts(): Generator<Draft> {
    yield draftOfCorrection(
      { type: 'CorrectionMade', id, treatment, reason, changes: events.length, files },
      lines[0]?.file ?? '',
    );
    for (const [place, event] of events.entries()) yield draftOfCorrection(event, replacements[place]?.file ?? '');
    yield* restatement.drafts;
  }
  return {
    outcome,
    drafts: events.length > 0 ? drafts : undefined,
    survives: isAfterDay(knowledge.lastClosed ?? ''),
    receipt: { ...outcome, facts: [], effects: treatment === 'forward' ? effects : noEffects() },
    timeline: treatment === 'restate' ? timeline : undefined,
  };
}
