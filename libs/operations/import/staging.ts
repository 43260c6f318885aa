import {
  canonicalJson,
  type FactLine,
  factOf,
  LIMITS,
  naturalKeyOf,
  type Observation,
  observationKey,
  type ObservationType,
  type PackRow,
  packRows,
  plainDecimal,
  present,
  type Problem,
  type Problems,
  quoted,
  readObservation,
  type ReferenceFact,
} from '#events';
import { addTo } from '#projections';
import { reservedIdProblems } from '../intake/references';
import { loadValidator, type Place, placed } from '../intake/sources';
import { conflictInInput } from './conflicts';
import type { LeftOut } from './left-out';
import { Period, timeIn } from './period';
import { type PlacedObservation, Spool, type SpooledPack } from './spool';

export interface PlacedFact extends Place {
  readonly fact: ReferenceFact;
}

/** Ticks are put in time order this many at a time, so that a question about an instant touches few packs. */
const TICKS_SORTED_TOGETHER = 16_384;

/** An import's facts, each valid on its own and none in conflict with another, before they meet the ledger. */
export class Staging {
  readonly spool = new Spool();
  readonly references = new Map<string, PlacedFact>();
  readonly tickPacks: SpooledPack[] = [];
  /** The first observation of each series, by type and name. */
  readonly series = new Map<ObservationType, Map<string, PlacedObservation>>();
  /** Of every line that has a date, valid or not. */
  readonly period = new Period();
  read = 0;
  repeats = 0;
  private file = '';
  /** The business date or instant of the line being added. */
  private time: string | undefined;
  private waiting = new Map<string, PackRow[]>();
  private waitingCount = 0;
  private lastRun: { readonly type: string; readonly day: string; readonly rows: PackRow[] } | undefined;

  constructor(
    private readonly problems: Problems,
    readonly leftOut: LeftOut,
  ) {}

  async add(file: string, lines: readonly FactLine[]): Promise<void> {
    if (file !== this.file) this.flush();
    this.file = file;
    for (const { line, value } of lines) {
      if (this.problems.full) return;
      this.read += 1;
      const observation = readObservation(value);
      if (observation) {
        this.addObservation(observation, line);
        continue;
      }
      const problems = (await loadValidator()).problems(value);
      this.time = timeIn(value);
      this.period.add(this.time);
      this.report(line, problems);
      if (problems.length === 0) this.addReference(value as ReferenceFact, line);
    }
  }

  flush(): void {
    for (const rows of this.waiting.values()) {
      // The sort is stable, so that of equal stamps the later line stays the later event.
      rows.sort((a, b) => (a.observation.stamp ?? 0) - (b.observation.stamp ?? 0));
      const { type } = present(rows[0]).observation;
      for (const pack of packRows(rows)) this.tickPacks.push(this.spool.addPack(type, pack, this.file));
    }
    this.waiting = new Map();
    this.waitingCount = 0;
    this.lastRun = undefined;
  }

  private addObservation(observation: Observation, line: number): void {
    const { file } = this;
    const { type, name, day, stamp, id } = observation;
    this.period.add((this.time = day));
    if (
      id !== undefined &&
      !this.claimId(id, line, `${observationKey(observation)}\n${plainDecimal(observation.value)}`)
    )
      return;
    const names = this.series.get(type) ?? present(this.series.set(type, new Map()).get(type));
    if (!names.has(name)) names.set(name, { file, line, observation });
    if (stamp === undefined) {
      const other = this.spool.addDaily({ file, line, observation });
      if (other) this.repeatOrReport(line, conflictInInput(factOf(observation), factOf(other.observation), other));
      return;
    }
    if (this.lastRun?.day === day && this.lastRun.type === type) this.lastRun.rows.push({ observation, line });
    else {
      addTo(this.waiting, type + day, { observation, line });
      this.lastRun = { type, day, rows: present(this.waiting.get(type + day)) };
    }
    if (++this.waitingCount >= TICKS_SORTED_TOGETHER) this.flush();
  }

  private addReference(fact: ReferenceFact, line: number): void {
    const key = naturalKeyOf(fact);
    const other = this.references.get(key);
    if (other) return this.repeatOrReport(line, conflictInInput(fact, other.fact, other));
    if (this.references.size === LIMITS.referenceFacts) {
      const message = `One import takes ${LIMITS.referenceFacts} facts at most, besides prices, levels and rates.`;
      return this.problems.add(placed({ file: this.file, line }, { message, remedy: 'Split the file.' }));
    }
    if (fact.id === undefined || this.claimId(fact.id, line, canonicalJson(fact)))
      this.references.set(key, { fact, file: this.file, line });
  }

  /** False if the line is a repeat, or misuses the id. */
  private claimId(id: string, line: number, content: string): boolean {
    const reserved = reservedIdProblems(id);
    this.report(line, reserved);
    if (reserved.length > 0) return false;
    const other = this.spool.claimId(id, { file: this.file, line }, content);
    if (other === undefined) return true;
    const clash = {
      field: 'id',
      message: `The id ${quoted(id)} is given to another fact on line ${other.line} of ${other.file}.`,
      remedy: 'Give each fact an id of its own.',
    };
    this.repeatOrReport(line, other.content === content ? undefined : clash);
    return false;
  }

  private repeatOrReport(line: number, problem: Problem | undefined): void {
    if (problem) this.report(line, [problem]);
    else this.repeats += 1;
  }

  private report(line: number, problems: readonly Problem[]): void {
    const [first, ...others] = problems.map((problem) => placed({ file: this.file, line }, problem));
    if (first === undefined) return;
    if (this.leftOut.takes('invalid')) this.leftOut.add('invalid', first, this.time);
    else [first, ...others].forEach((problem) => this.problems.add(problem));
  }
}
