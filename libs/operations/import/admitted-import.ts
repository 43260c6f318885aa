import { type Draft, draftOfFact, type PackRow, packRows, plural, present, ROWS_PER_PACK, rowAt } from '#events';
import type { Current } from '#projections';
import { adjustedPriceWarnings } from './adjusted-prices';
import { Admission, type AdmissionRules, WARNINGS_LISTED } from './admission';
import { RepeatedTicks } from './repeated-ticks';
import type { SpooledPack } from './spool';
import type { Staging } from './staging';

/** What is left to store of a staged import once it has been held against the ledger. */
export class AdmittedImport {
  readonly admission: Admission;
  private readonly packs: SpooledPack[] = [];
  private repeatedTicks = 0;

  constructor(
    private readonly current: Current,
    private readonly staging: Staging,
    rules: AdmissionRules,
  ) {
    const series = [...staging.series.values()].flatMap((names) => [...names.values()]);
    this.admission = new Admission(current, [...staging.references.values()], series, rules);
    this.packDaily();
    this.packTicks();
  }

  get added(): number {
    return this.packs.reduce((count, { draft }) => count + draft.count, this.admission.facts.length);
  }

  get repeats(): number {
    return this.staging.repeats + this.admission.repeats + this.repeatedTicks;
  }

  warnings(): string[] {
    const { facts, knowledge, superseded, warnings } = this.admission;
    const closed = this.staging.series.get('PriceClosed')?.keys() ?? [];
    const acting = facts.flatMap(({ fact }) => ('instrument' in fact ? fact.instrument : []));
    return [
      ...warnings,
      ...adjustedPriceWarnings(knowledge, this.staging.spool, [...closed, ...acting]).slice(0, WARNINGS_LISTED),
      ...(superseded > 0
        ? [`${plural(superseded, 'fact')} had been stored and corrected since. The corrections stand.`]
        : []),
    ];
  }

  *drafts(): Generator<Draft> {
    for (const { fact, file, line } of this.admission.facts) yield draftOfFact(fact, file, line);
    for (const pack of this.packs) yield this.staging.spool.draft(pack);
  }

  private packDaily(): void {
    const { spool } = this.staging;
    let run: PackRow[] = [];
    let source = '';
    const flush = (): void => {
      for (const pack of packRows(run)) this.packs.push(spool.addPack(present(run[0]).observation.type, pack, source));
      run = [];
    };
    for (const row of spool.daily()) {
      if (this.admission.problems.full) return;
      if (!this.admission.admitsDaily(row)) continue;
      if (row.file !== source || row.observation.type !== run[0]?.observation.type || run.length === ROWS_PER_PACK)
        flush();
      source = row.file;
      run.push(row);
    }
    flush();
  }

  private packTicks(): void {
    const { admission, current } = this;
    const { spool, tickPacks } = this.staging;
    const repeated = new RepeatedTicks(current.fold, current.head.position, spool);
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
        const rows = fresh.filter((row) => admission.admitsTick({ file, ...row }));
        if (rows.length < count) packs = [...packRows(rows)].map((rest) => spool.addPack(type, rest, file));
      }
      packs.forEach((pack) => repeated.accept(pack));
      this.packs.push(...packs);
    }
  }
}
