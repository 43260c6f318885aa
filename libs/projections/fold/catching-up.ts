import {
  type CorrectionMade,
  type DayRecorded,
  earlier,
  FIRST_RULES,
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

/** The events of one correction's commit, other than its changes of prices and its restated days. */
function correctionStep({ catalog, corrected }: StoredData, entry: Entry, through: number): Step {
  const madeAt = entry.commitStart;
  // Only corrections hold what is read here. The end of the commit would not do, since an outline may lack it.
  const next = catalog.firstOfType('CorrectionMade', entry.position, through);
  const [after, end] = [madeAt - 1, next ? next.commitStart - 1 : through];
  const made = { ...eventOf<CorrectionMade>(catalog.record(entry.position)), position: entry.position };
  const [adopted, late] = ['RulesAdopted', 'LateFactsUsed'].map((type) => {
    const found = catalog.firstOfType(type, after, end);
    return found && eventOf(catalog.record(found.position));
  }) as [RulesAdopted?, LateFactsUsed?];
  const changes = catalog.changes.ofReferences(after, end).map((each) => corrected.read(each));
  const [own, all] = [
    catalog.changes.firstPricedDay(after, end, 'own'),
    catalog.changes.firstPricedDay(after, end, 'all'),
  ];
  const last = catalog.changes.last(end);
  return ({ chronicle, references }) => {
    const { treatment } = made;
    const reached = firstDayAffected(
      { chronicle, references, corrected: corrected.facts },
      after,
      changes,
      adopted && rulesOf(adopted),
    );
    // As in `firstDayAffected`, rules 1 overlooked a price's earlier versions.
    const from = earlier(reached, chronicle.rulesAt(after) > FIRST_RULES ? all : own);
    chronicle.corrections.push(made);
    if (adopted) chronicle.adoptions.push({ position: madeAt, rules: rulesOf(adopted), treatment });
    if (treatment === 'restate') chronicle.revisions.push(chronicle.revisionAt(madeAt, 'restatement', from));
    if (late) corrected.facts.addLate(late, madeAt);
    for (const change of changes) {
      corrected.facts.add(change);
      references.noteExDate(change.fact, change.position);
    }
    corrected.extendTo(last);
  };
}

/** Takes the commits between two positions into memory: all of them or, if a read fails, none. */
export function catchUp(stored: StoredData, after: number, through: number): void {
  const { catalog } = stored;
  const entries = [
    ...catalog.entries(['reference', 'rules', 'day'], after, through),
    ...['CorrectionMade', 'IndexDeferred'].flatMap((type) => catalog.entriesOfType(type, through, after)),
  ];
  const isFounding = ({ role, commitStart }: Entry): boolean => role === 'rules' && commitStart === 1;
  // A new ledger's rules end its first commit, and hold from its start.
  const placeOf = (entry: Entry): number => (isFounding(entry) ? 0 : entry.position);
  const steps = entries
    .sort((a, b) => placeOf(a) - placeOf(b))
    .flatMap((entry): Step | [] => {
      const { role, position } = entry;
      if (role === 'reference') return referenceStep(catalog, entry);
      if (role === 'day') return dayStep(catalog, entry);
      if (role === 'correction') return correctionStep(stored, entry, through);
      if (role === 'decided') {
        const deferral = { ...eventOf<IndexDeferred>(catalog.record(position)), position };
        return ({ chronicle }) => chronicle.deferrals.push(deferral);
      }
      if (!isFounding(entry)) return [];
      const rules = rulesOf(eventOf(catalog.record(position)));
      return ({ chronicle }) => chronicle.adoptions.push({ position: 0, rules, treatment: 'forward' });
    });
  for (const step of steps) step(stored);
}
