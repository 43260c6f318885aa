import {
  canonicalJson,
  type Day,
  type Draft,
  draftOfChange,
  draftOfCorrection,
  draftOfRules,
  type FactCorrected,
  FIRST_RULES,
  present,
  Problems,
  type RulesVersion,
  sha256,
  type SourceFile,
  type Treatment,
  type Wound,
} from '#events';
import type { FactValidator } from '#events/validation';
import { changeAt, type Current, LateFactSearch, SupposedCorrection, type Timeline } from '#projections';
import { checkDistinct, checkForward, checkReferences } from './checks';
import { restate, type Restatement } from './restatement';
import { type CorrectionLine, type Replacement, Targets } from './targets';

export interface CorrectionInput {
  readonly treatment: Treatment;
  readonly reason: string;
  readonly lines: readonly CorrectionLine[];
  readonly files: readonly SourceFile[];
  /** Of its `CorrectionMade`. The default is that of its first line. */
  readonly source?: string;
  /** An upgrade is a correction that has no lines, and changes the rules. */
  readonly upgrade?: { readonly rules: RulesVersion; readonly wounds: readonly Wound[] };
}

/** What a correction stores. `verify` works this out again for each that is stored. */
export interface Compensation {
  /** Null if there is nothing to store. */
  readonly id: string | null;
  readonly events: readonly FactCorrected[];
  /** What each event comes from. */
  readonly replacements: readonly Replacement[];
  readonly warnings: readonly string[];
  /** How many lines changed nothing. */
  readonly unchanged: number;
  /** For a forward correction: the first open day. */
  readonly bookedOn: Day | null;
  /** The history with the correction made. */
  readonly timeline: Timeline;
  readonly restatement: Restatement;
  /** Stays the same for as long as the correction would do the same. */
  readonly digest: string;
  drafts(): Generator<Draft>;
}

export const CORRECTION_REFUSED = 'The correction was refused, and none of it was stored.';

function eventOf(
  { target, fact, id, line, withdraws }: Replacement,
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
    withdraws,
  };
}

/** Marks are left out: they follow from the same facts, and a live day adds one every 15 s while approval is awaited. */
function digestOf(
  treatment: Treatment,
  bookedOn: Day | null,
  events: readonly FactCorrected[],
  { effects }: Restatement,
): string {
  const { levels, divisors, reviews, varWeights } = effects;
  const facts = events.map(({ was, fact }) => ({ was, fact }));
  return sha256(canonicalJson([treatment, bookedOn, facts, { levels, divisors, reviews, varWeights }]));
}

/** Decides a correction's compensating events and the days that it restates, or refuses it. */
export function compensate(current: Current, validator: FactValidator, input: CorrectionInput): Compensation {
  const { fold, head } = current;
  const { treatment, reason, lines, files, upgrade, source = lines[0]?.file ?? 'ledger' } = input;
  const knowledge = fold.knowledge(head.position);
  const problems = new Problems();
  const targets = new Targets(current, validator);
  const meant = targets.resolve(lines, problems);
  const replacements = meant.filter((replacement) => targets.changesAnything(replacement, treatment));
  checkDistinct(replacements, targets, problems);
  if (treatment === 'forward') checkForward(replacements, knowledge, problems);
  problems.refuseIfAny(CORRECTION_REFUSED);

  const madeAt = head.position + 1;
  const id = `correction-${fold.chronicle.corrections.filter(({ position }) => position < madeAt).length + 1}`;
  const events = replacements.map((replacement, place) => eventOf(replacement, id, treatment, place));
  const changes = events.map((event, place) => changeAt(event, madeAt + 1 + place, madeAt));
  const needsSearch = treatment === 'restate' && (upgrade?.rules ?? knowledge.rules) > FIRST_RULES;
  const search = needsSearch ? new LateFactSearch(fold, head.position) : undefined;
  const timeline = fold.supposing(head.position, {
    correction: new SupposedCorrection(treatment, changes, upgrade?.rules),
    watch: search?.watch,
  });
  checkReferences(replacements, timeline.knowledge, problems);
  problems.refuseIfAny(CORRECTION_REFUSED);

  const restatement = restate(fold, timeline, id, search);
  const bookedOn = treatment === 'forward' ? (knowledge.firstOpenDay ?? null) : null;
  function* drafts(): Generator<Draft> {
    yield draftOfCorrection({ type: 'CorrectionMade', id, treatment, reason, changes: events.length, files }, source);
    for (const [place, replacement] of replacements.entries())
      yield draftOfChange(present(events[place]), targets.subjectOf(replacement), replacement.file);
    if (upgrade) yield draftOfRules(upgrade.rules, { correction: id, treatment });
    for (const wound of upgrade?.wounds ?? [])
      yield draftOfCorrection({ type: 'WoundRecorded', correction: id, ...wound }, source);
    yield* restatement.drafts;
  }
  return {
    id: events.length > 0 || upgrade ? id : null,
    events,
    replacements,
    warnings: targets.warnings,
    unchanged: meant.length - events.length,
    bookedOn,
    timeline,
    restatement,
    digest: digestOf(treatment, bookedOn, events, restatement),
    drafts,
  };
}
