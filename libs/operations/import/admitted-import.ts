import { type Draft, draftOfFact, type PackRow, packRows, plural, present, ROWS_PER_PACK, rowAt } from '#events';
import type { Current } from '#projections';
import { Doubts } from '../doubts/doubts';
import { factDoubts } from '../doubts/fact-doubts';
import { ObservationDoubts } from '../doubts/observation-doubts';
import { isRepeatable } from '../doubts/twins';
import { AdjustedDownloads } from './adjusted-downloads';
import { Admission, type AdmissionRules } from './admission';
import { RepeatedTicks } from './repeated-ticks';
import type { SpooledPack } from './spool';
import type { Staging } from './staging';

/** What is left to store of a staged import once it has been held against the ledger. */
export class AdmittedImport {
  readonly admission: Admission;
  private readonly packs: SpooledPack[] = [];
  private readonly doubts = new Doubts();
  private readonly observations: ObservationDoubts;
  private repeatedTicks = 0;

  constructor(
    private readonly current: Current,
    private readonly staging: Staging,
    rules: Omit<AdmissionRules, 'leftOut'>,
    now: number,
  ) {
    const series = [...staging.series.values()].flatMap((names) => [...names.values()]);
    const leftOut = staging.leftOut.copy();
    this.admission = new Admission(current, [...staging.references.values()], series, { ...rules, leftOut });
    const { knowledge, facts } = this.admission;
    this.observations = new ObservationDoubts(knowledge, this.doubts, now, staging.spool);
    factDoubts(knowledge, facts, this.doubts, now);
    for (const { fact, ...place } of facts)
      if (isRepeatable(fact)) this.observations.takeExDate(fact.instrument, fact.exDate, place);
    this.packDaily();
    this.packTicks();
    this.observations.finish();
  }

  get added(): number {
    return this.packs.reduce((count, { draft }) => count + draft.count, this.admission.facts.length);
  }

  get repeats(): number {
    return this.staging.repeats + this.admission.repeats + this.repeatedTicks;
  }

  warnings(): string[] {
    const { superseded, warnings } = this.admission;
    return [
      ...warnings,
      ...this.doubts.lines(),
      ...(superseded > 0
        ? [`${plural(superseded, 'fact')} had been stored and corrected since. The corrections stand.`]
        : []),
    ];
  }

  *drafts(): Generator<Draft> {
    for (const { fact, file, line } of this.admission.facts) yield draftOfFact(fact, file, line);
    for (const pack of this.packs) yield this.staging.spool.draft(pack);
  }

  private withFreeId<Row extends PackRow>(row: Row): Row {
    const { observation } = row;
    const id = observation.id && this.admission.withdrawals.idInPlaceOf(observation.id);
    return id === observation.id ? row : { ...row, observation: { ...observation, id } };
  }

  private packDaily(): void {
    const { admission, current, staging } = this;
    const { spool } = staging;
    const adjusted = new AdjustedDownloads(current.fold.knowledge(current.head.position), admission.knowledge, staging);
    let run: PackRow[] = [];
    let source = '';
    const flush = (): void => {
      for (const pack of packRows(run)) this.packs.push(spool.addPack(present(run[0]).observation.type, pack, source));
      run = [];
    };
    for (const staged of spool.daily()) {
      if (admission.problems.full) return;
      const row = this.withFreeId(staged);
      if (!admission.admitsDaily(row, adjusted.problemOf(row))) continue;
      if (row.file !== source || row.observation.type !== run[0]?.observation.type || run.length === ROWS_PER_PACK)
        flush();
      source = row.file;
      run.push(row);
      this.observations.take(row);
    }
    flush();
  }

  private packTicks(): void {
    const { admission, current } = this;
    const { spool, tickPacks } = this.staging;
    const repeated = new RepeatedTicks(current.fold, current.head.position, spool, admission.withdrawals);
    for (const spooled of tickPacks) {
      if (admission.problems.full) return;
      const { type, time: day, source: file, count } = spooled.draft;
      let packs = [spooled];
      if (
        spooled.hasIds ||
        !admission.admitsEveryTick(type, day, spooled.first, spooled.last) ||
        repeated.mayRepeat(spooled)
      ) {
        const pack = spool.pack(spooled);
        const fresh = repeated.fresh(
          spooled,
          pack.of.map((_, row) => rowAt(type, pack, row)),
        );
        this.repeatedTicks += count - fresh.length;
        const rows = fresh.map((row) => this.withFreeId(row)).filter((row) => admission.admitsTick({ file, ...row }));
        if (rows.length < count || rows.some((row, place) => row !== fresh[place]))
          packs = [...packRows(rows)].map((rest) => spool.addPack(type, rest, file));
      }
      for (const pack of packs) {
        repeated.accept(pack);
        this.observations.takePack(pack);
        this.packs.push(pack);
      }
    }
  }
}
