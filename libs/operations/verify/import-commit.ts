import {
  describeProblem,
  draftOfAdministration,
  draftOfFact,
  type FactsImported,
  isObservationType,
  namesInPack,
  naturalKeyOf,
  type ObservationType,
  present,
  type Problem,
  quoted,
  readPack,
  type ReferenceFact,
  rowAt,
  seriesOf,
  type StoredPack,
} from '#events';
import type { FactValidator } from '#events/validation';
import { VerificationFailure } from '#ledger';
import type { Entry } from '#projections';
import { Admission } from '../import/admission';
import type { PlacedObservation } from '../import/spool';
import type { PlacedFact } from '../import/staging';
import { reservedIdProblems } from '../intake/references';
import type { Commit } from './commit';
import { expectDraft, expectDrafts } from './comparison';
import { leftOutDraft, refusalDraft } from './import-records';
import { checkLine, checkSources, filesOf } from './provenance';

// Here a fact's place is its position: `line` holds that, so that a problem leads back to the event.

function refuse(position: number, { field, message }: Pick<Problem, 'field' | 'message'>): never {
  const found = describeProblem({ field, message, remedy: '' }).trim();
  throw new VerificationFailure(
    position,
    'an import would not have stored this fact.',
    'a fact that is valid, new and in time',
    found,
    'import',
  );
}

const REPEATED = { message: 'The ledger, or the same import, held this fact or another for the same thing.' };

function checkId({ fold }: Commit, id: string | undefined, position: number): void {
  if (id === undefined) return;
  const [reserved] = reservedIdProblems(id);
  if (reserved) refuse(position, reserved);
  const other = fold.catalog.positionOfId(id, position - 1);
  if (other !== undefined)
    refuse(position, { field: 'id', message: `The id ${quoted(id)} belongs to the event at position ${other}.` });
}

function referenceFactsOf(commit: Commit, validator: FactValidator): PlacedFact[] {
  const keys = new Set<string>();
  return commit.entries.flatMap((entry) => {
    if (entry.role !== 'reference') return [];
    const { position } = entry;
    const { line, ...fields } = commit.event<ReferenceFact & { line: number }>(entry);
    const [fact, { source }] = [fields as ReferenceFact, commit.record(position)];
    const [problem] = validator.problems(fact);
    if (problem) refuse(position, problem);
    checkLine(position, line);
    checkId(commit, fact.id, position);
    expectDraft(commit, position, draftOfFact(fact, source, line), 'record');
    if (keys.size === keys.add(naturalKeyOf(fact)).size) refuse(position, REPEATED);
    return { fact, file: source, line: position };
  });
}

function rowOf({ type, position }: Entry, pack: StoredPack, row: number): PlacedObservation {
  return { file: '', line: position + row, observation: rowAt(type as ObservationType, pack, row).observation };
}

/** A feed's pack is opened, since the next mark will ask for it. A larger one is seldom needed again. */
const MOST_ROWS_OPENED = 256;

function summaryOf(commit: Commit, { position, count }: Entry): ReturnType<typeof namesInPack> & { source: string } {
  if (count > MOST_ROWS_OPENED) {
    const { data, source } = commit.record(position);
    return { ...namesInPack(data), source };
  }
  const { pack, source } = commit.fold.tape.open(position);
  return { names: pack.names, hasIds: pack.ids !== undefined, source };
}

function checkReceipt(
  commit: Commit,
  facts: readonly Entry[],
  [receipt, other]: readonly Entry[],
  sources: ReadonlySet<string>,
): void {
  const stray = receipt?.type === 'FactsImported' && facts.length > 0 ? other : receipt;
  if (stray) expectDraft(commit, stray.position, undefined, 'import');
  const files = receipt ? filesOf(receipt.position, commit.event<FactsImported>(receipt).files, 1) : [];
  if (sources.size > 1) checkSources(commit, sources, files);
  const count = facts.reduce((sum, entry) => sum + entry.count, 0);
  if (receipt)
    expectDraft(
      commit,
      receipt.position,
      draftOfAdministration({ type: 'FactsImported', files, facts: count }, 'imports'),
      'import',
    );
}

/** Holds each stored import to the rules that admitted it. */
export class ImportCommits {
  /** By type, the names that need no second look for as long as only prices have come in. */
  private readonly admitted = new Map<string, Set<string>>();
  private admittedAt = 0;

  constructor(private readonly validator: FactValidator) {}

  check(commit: Commit): void {
    const { fold, entries } = commit;
    if (entries[0]?.type === 'ImportRefused') return expectDrafts(commit, [refusalDraft(commit, entries[0])], 'record');
    const end = entries.findIndex(({ role, type }) => role !== 'reference' && !isObservationType(type));
    const facts = end < 0 ? entries : entries.slice(0, end);
    const references = referenceFactsOf(commit, this.validator);
    const sources = new Set(references.map(({ file }) => file));
    if (this.admittedAt !== fold.corrected.last) this.admitted.clear();
    this.admittedAt = fold.corrected.last;
    const series: PlacedObservation[] = [];
    const lastClosed = fold.chronicle.closes.at(-1)?.day ?? '';
    // An open day takes any tick that has no id, and two equal trades are two trades.
    const judgedByRow = facts.filter((entry) => {
      if (!isObservationType(entry.type)) return false;
      const { names, hasIds, source } = summaryOf(commit, entry);
      const admitted = this.admitted.get(entry.type) ?? new Set();
      this.admitted.set(entry.type, admitted);
      sources.add(source);
      names.forEach((name, place) => {
        if (admitted.size === admitted.add(name).size) return;
        const { pack } = fold.tape.open(entry.position);
        series.push(rowOf(entry, pack, pack.of.indexOf(place)));
      });
      return entry.role === 'daily' || hasIds || entry.lastDay <= lastClosed;
    });
    if (references.length + series.length + judgedByRow.length > 0) this.admit(commit, references, series, judgedByRow);
    const rest = entries.slice(facts.length);
    const leftOut = rest[0]?.type === 'FactsLeftOut' ? rest.shift() : undefined;
    if (leftOut) {
      const added = references.map(({ fact }) => fact);
      expectDraft(commit, leftOut.position, leftOutDraft(commit, leftOut, this.validator, added), 'import');
    }
    checkReceipt(commit, facts, rest, sources);
  }

  private admit(commit: Commit, references: PlacedFact[], series: PlacedObservation[], packs: readonly Entry[]): void {
    const admission = new Admission(commit, references, series);
    const settle = (position: number | undefined): void => {
      const [problem] = admission.problems.found;
      if (problem) refuse(present(problem.line), problem);
      if (position !== undefined) refuse(position, REPEATED);
    };
    const admitted = new Set(admission.facts);
    settle(references.find((fact) => !admitted.has(fact))?.line);
    for (const entry of packs) {
      const pack = readPack(commit.record(entry.position).data);
      for (let place = 0; place < entry.count; place++) {
        const row = rowOf(entry, pack, place);
        checkId(commit, row.observation.id, row.line);
        const isNew =
          entry.role === 'daily'
            ? admission.admitsDaily(row) && !isRepeatedWithin(commit, row)
            : admission.admitsTick(row);
        settle(isNew ? undefined : row.line);
      }
    }
  }
}

function isRepeatedWithin(
  { fold, start }: Commit,
  { observation: { type, name, day }, line }: PlacedObservation,
): boolean {
  return fold.catalog.observations.dailyIn(seriesOf(type, name), day, day, start - 1, line - 1).length > 0;
}
