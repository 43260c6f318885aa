import {
  businessDayOf,
  describeProblem,
  type Draft,
  draftOfFact,
  type Fact,
  factOf,
  idOf,
  type Observation,
  observationKey,
  type PackRow,
  packRows,
  plainDecimal,
  plural,
  present,
  type Problem,
  Problems,
  ROWS_PER_PACK,
  rowAt,
  seriesOf,
} from '#events';
import { attempt, Incalculable, whyDisregarded } from '#methodology';
import { changeAt, type Current, Knowledge, Versions } from '#projections';
import { References } from '../intake/references';
import { type Place, placed } from '../intake/sources';
import { adjustedPriceWarnings } from './adjusted-prices';
import { ClosedDays } from './closed-days';
import { judge, type Verdict } from './conflicts';
import { RepeatedTicks } from './repeated-ticks';
import type { SpooledPack } from './spool';
import type { PlacedFact, Staging } from './staging';

export interface AdmissionRules {
  /** Unknown instruments and indices are warned of, not refused: for a dry run. */
  readonly lenient?: boolean;
  /** Values that conflict with stored ones are left out and listed, not refused. */
  readonly skipConflicts?: boolean;
}

const WARNINGS_LISTED = 50;

/** Holds staged facts against the ledger: which are new, which are repeats, and which must be refused. */
export class Admission {
  readonly problems = new Problems();
  readonly warnings: string[] = [];
  /** How many are kept but ignored by the calculation, by reason. */
  readonly disregarded: Record<string, number> = {};
  readonly conflicts: Problem[] = [];
  conflicting = 0;
  added = 0;
  repeats: number;
  private superseded = 0;
  private readonly facts: PlacedFact[];
  private readonly packs: SpooledPack[] = [];
  private readonly versions: Versions;
  private readonly closedDays: ClosedDays;
  /** The ledger with this import's reference facts in it. */
  private readonly knowledge: Knowledge;

  constructor(
    private readonly current: Current,
    private readonly staging: Staging,
    private readonly rules: AdmissionRules,
  ) {
    const { fold, head } = current;
    this.repeats = staging.repeats;
    this.versions = new Versions(fold, head.position);
    this.closedDays = new ClosedDays(fold, head.position);
    this.facts = [...staging.references.values()].filter((each) =>
      this.isNew(each, judge(this.versions, each.fact, this.versions.withKeyOf(each.fact))),
    );
    const proposed = this.facts.map(({ fact }, place) =>
      changeAt(
        { type: 'FactAdded', id: idOf(fact), correction: '', treatment: 'forward', fact },
        head.position + 1 + place,
      ),
    );
    this.knowledge =
      proposed.length === 0 ? fold.knowledge(head.position) : new Knowledge(fold, head.position, { proposed });
    this.admitFacts();
    this.admitDaily();
    this.admitTicks();
    this.added = this.facts.length + this.packs.reduce((count, { draft }) => count + draft.count, 0);
    const closed = staging.series.get('PriceClosed')?.keys() ?? [];
    const acting = this.facts.flatMap(({ fact }) => ('instrument' in fact ? fact.instrument : []));
    this.warnings.push(
      ...adjustedPriceWarnings(this.knowledge, staging.spool, [...closed, ...acting]).slice(0, WARNINGS_LISTED),
    );
    if (this.superseded > 0)
      this.warnings.push(
        `${plural(this.superseded, 'fact')} had been stored and corrected since. The corrections stand.`,
      );
  }

  *drafts(): Generator<Draft> {
    for (const { fact, file, line } of this.facts) yield draftOfFact(fact, file, line);
    for (const pack of this.packs) yield this.staging.spool.draft(pack);
  }

  private admitFacts(): void {
    const references = new References(this.knowledge);
    const series = [...this.staging.series.values()].flatMap((names) => [...names.values()]);
    for (const each of [
      ...this.facts,
      ...series.map((first) => ({ ...first, fact: factOf(first.observation) as Fact })),
    ]) {
      if (this.problems.full) return;
      for (const { isUnknownName, ...problem } of references.problems(each.fact)) {
        if (isUnknownName && this.rules.lenient) this.warn(each, problem);
        else this.refuse(each, problem);
      }
    }
    if (this.problems.found.length > 0) return;
    for (const each of this.facts) {
      this.refuse(each, this.closedDays.factProblem(each.fact));
      this.checkDate(each);
    }
  }

  private checkDate(each: PlacedFact): void {
    const { fact } = each;
    const { calendar, firstOpenDay, lastClosed, openHorizon } = this.knowledge;
    const field = ['exDate', 'afterCloseOf'].find((name) => name in fact);
    const day = businessDayOf(fact);
    if (field && !calendar.isOpen(day))
      this.warn(each, {
        field,
        message: `${day} is not a trading day.`,
        remedy: `It counts as ${calendar.next(day)}.`,
      });
    // The price that an action comes off is certain only once the day before is closed. Otherwise the close checks it.
    if (!lastClosed || !('exDate' in fact) || !('instrument' in fact) || calendar.onOrAfter(day) !== firstOpenDay)
      return;
    const outcome = attempt(() =>
      this.knowledge.marketAt(openHorizon).prices.adjustments(fact.instrument, firstOpenDay),
    );
    if (outcome instanceof Incalculable && outcome.factId === idOf(fact)) {
      const amount = ['amount', 'value', 'childPrice'].find((name) => name in fact);
      this.refuse(each, {
        field: amount,
        message: outcome.lack,
        remedy: 'Check the amount, its currency and the ex-date.',
      });
    }
  }

  private admitDaily(): void {
    const { spool } = this.staging;
    let run: PackRow[] = [];
    let source = '';
    const flush = (): void => {
      for (const pack of packRows(run)) this.packs.push(spool.addPack(present(run[0]).observation.type, pack, source));
      run = [];
    };
    for (const row of spool.daily()) {
      if (this.problems.full) return;
      if (!this.isNew(row, this.judgeDaily(row.observation)) || !this.mayEnter(row, row.observation)) continue;
      if (row.file !== source || row.observation.type !== run[0]?.observation.type || run.length === ROWS_PER_PACK)
        flush();
      source = row.file;
      run.push(row);
    }
    flush();
  }

  private judgeDaily(observation: Observation): Verdict {
    const { fold, head } = this.current;
    const { type, name, day, value, id } = observation;
    const sql = 'SELECT position, value FROM daily WHERE series = ? AND day = ? AND position <= ?';
    const stored = fold.catalog.get<{ position: number; value: string }>(sql, seriesOf(type, name), day, head.position);
    // Nearly every row is plainly new or plainly a repeat, and needs no fact made of it.
    const isPlain = id === undefined && fold.book.correctedToKey(observationKey(observation)).length === 0;
    if (isPlain && stored === undefined) return 'new';
    if (
      isPlain &&
      stored &&
      plainDecimal(stored.value) === plainDecimal(value) &&
      fold.book.changesOf(stored.position, head.position).length === 0
    )
      return 'repeat';
    const fact = factOf(observation);
    return judge(this.versions, fact, this.versions.withKeyOf(fact));
  }

  private admitTicks(): void {
    const { fold, head } = this.current;
    const { spool, tickPacks } = this.staging;
    const repeated = new RepeatedTicks(fold, head.position, spool);
    for (const spooled of tickPacks) {
      if (this.problems.full) return;
      const { type, time: day, source: file, count } = spooled.draft;
      const counts = (stamp: number): boolean =>
        !whyDisregarded(this.knowledge.calendar, { type, name: '', day, stamp });
      let packs = [spooled];
      if (
        spooled.hasIds ||
        this.knowledge.isClosed(day) ||
        !counts(spooled.first) ||
        !counts(spooled.last) ||
        repeated.mayRepeat(spooled)
      ) {
        const pack = spool.pack(spooled);
        const fresh = repeated.fresh(
          spooled,
          pack.of.map((_, row) => rowAt(type, pack, row)),
        );
        this.repeats += count - fresh.length;
        const rows = fresh.filter(({ observation, line }) => {
          const verdict = observation.id === undefined ? 'new' : judge(this.versions, factOf(observation), []);
          return this.isNew({ file, line }, verdict) && this.mayEnter({ file, line }, observation);
        });
        if (rows.length < count) packs = [...packRows(rows)].map((rest) => spool.addPack(type, rest, file));
      }
      packs.forEach((pack) => repeated.accept(pack));
      this.packs.push(...packs);
    }
  }

  private mayEnter(place: Place, observation: Observation): boolean {
    const reason = whyDisregarded(this.knowledge.calendar, observation);
    if (reason) this.disregarded[reason] = (this.disregarded[reason] ?? 0) + 1;
    else this.refuse(place, this.closedDays.observationProblem(observation));
    return !this.problems.full;
  }

  private isNew(place: Place, verdict: Verdict): boolean {
    if (verdict === 'new') return true;
    if (verdict === 'superseded') this.superseded += 1;
    if (typeof verdict === 'string') this.repeats += 1;
    else if (!this.rules.skipConflicts) this.refuse(place, verdict);
    else if (this.conflicting++ < WARNINGS_LISTED) this.conflicts.push(placed(place, verdict));
    return false;
  }

  private refuse(place: Place, problem: Problem | undefined): void {
    if (problem) this.problems.add(placed(place, problem));
  }

  private warn(place: Place, problem: Problem): void {
    if (this.warnings.length < WARNINGS_LISTED) this.warnings.push(describeProblem(placed(place, problem)));
  }
}
