import {
  type CorrectionMade,
  type DayRecorded,
  type FactCorrected,
  type IndexDeferred,
  type LateFactsUsed,
  type ReferenceFact,
  type RulesAdopted,
  type RulesVersion,
} from '#events';
import { eventOf } from '#ledger';
import { knownOf } from '#methodology';
import type { Catalog, Entry } from '../catalog/catalog';
import { cutoffAt, type DayEntry } from '../known/chronicle';
import { firstDayAffected } from '../known/reach';
import { addTo } from '../search';
import { changeAt } from './corrected-facts';
import type { StoredData } from './fact-view';

/** Puts what was read into memory. It reads nothing itself, so it cannot fail half way. */
type Step = (stored: StoredData) => void;

function referenceStep(catalog: Catalog, { position }: Entry): Step {
  const { line, ...fact } = eventOf<ReferenceFact & { id: string; line: number }>(catalog.record(position));
  const known = knownOf(fact as ReferenceFact, fact.id, position);
  return ({ references }) => references.add(known);
}

function dayStep(catalog: Catalog, { type, lastDay: day, position, commitStart }: Entry): Step {
  const entry = { type: type as DayEntry['type'], day, position, cutoff: cutoffAt(commitStart - 1) };
  const indices = type === 'DayBackCalculated' ? eventOf<DayRecorded>(catalog.record(position)).indices : undefined;
  return ({ chronicle }) => chronicle.addDay(entry, indices);
}

const rulesOf = (event: RulesAdopted): RulesVersion => Number(event.rules) as RulesVersion;

/** `entries` are those of one correction, from its `CorrectionMade` on. */
function correctionStep(catalog: Catalog, entries: readonly Entry[], madeAt: number): Step {
  type Event = CorrectionMade | FactCorrected | LateFactsUsed | RulesAdopted;
  const events = entries.map(({ position }) => ({ ...eventOf<Event>(catalog.record(position)), position }));
  const made = events.find((event) => event.type === 'CorrectionMade');
  const adopted = events.find((event) => event.type === 'RulesAdopted');
  const late = events.find((event) => event.type === 'LateFactsUsed');
  const changes = events.flatMap((event) =>
    event.type === 'FactReplaced' || event.type === 'FactCancelled' || event.type === 'FactAdded'
      ? changeAt(event, event.position, madeAt)
      : [],
  );
  return (stored) => {
    if (made === undefined) return;
    const { chronicle, corrected, references } = stored;
    const { treatment } = made;
    const from = firstDayAffected(stored, madeAt - 1, changes, adopted && rulesOf(adopted));
    chronicle.corrections.push(made);
    if (adopted) chronicle.adoptions.push({ position: madeAt, rules: rulesOf(adopted), treatment });
    if (treatment === 'restate') chronicle.revisions.push(chronicle.revisionAt(madeAt, 'restatement', from));
    if (late) corrected.addLate(late, madeAt);
    for (const change of changes) {
      corrected.add(change);
      references.noteExDate(change.fact, change.position);
    }
  };
}

/** Takes the commits between two positions into memory: all of them or, if a read fails, none. */
export function catchUp(stored: StoredData, after: number, through: number): void {
  const { catalog } = stored;
  const steps: Step[] = [];
  const corrections = new Map<number, Entry[]>();
  const entries = catalog.entries(['reference', 'correction', 'rules', 'day'], after, through);
  for (const entry of entries) {
    if (entry.role === 'rules' && entry.commitStart === 1) {
      const rules = rulesOf(eventOf(catalog.record(entry.position)));
      steps.push(({ chronicle }) => chronicle.adoptions.push({ position: 0, rules, treatment: 'forward' }));
    } else if (entry.role === 'correction' || entry.role === 'rules') addTo(corrections, entry.commitStart, entry);
  }
  for (const entry of entries) {
    const correction = corrections.get(entry.position);
    if (correction) steps.push(correctionStep(catalog, correction, entry.position));
    else if (entry.role === 'reference') steps.push(referenceStep(catalog, entry));
    else if (entry.role === 'day') steps.push(dayStep(catalog, entry));
  }
  for (const { position } of catalog.entriesOfType('IndexDeferred', through, after)) {
    const deferral = { ...eventOf<IndexDeferred>(catalog.record(position)), position };
    steps.push(({ chronicle }) => chronicle.deferrals.push(deferral));
  }
  for (const step of steps) step(stored);
}
