import {
  businessDayOf,
  type Day,
  describeProblem,
  factOf,
  idOf,
  type Observation,
  observationKey,
  type ObservationType,
  plainDecimal,
  type Problem,
  Problems,
  seriesOf,
  type Stamp,
} from '#events';
import { attempt, Incalculable, whyDisregarded } from '#methodology';
import { changeAt, type Current, Knowledge, LateFactCheck, SupposedCorrection, Versions } from '#projections';
import { References } from '../intake/references';
import { type Place, placed } from '../intake/sources';
import { judge, type Verdict } from './conflicts';
import type { PlacedObservation } from './spool';
import type { PlacedFact } from './staging';

export interface AdmissionRules {
  /** Unknown instruments and indices are warned of, not refused: for a dry run. */
  readonly lenient?: boolean;
  /** Values that conflict with stored ones are left out and listed, not refused. */
  readonly skipConflicts?: boolean;
}

export const WARNINGS_LISTED = 50;

/**
 * Holds facts against the ledger: which are new, which are repeats, and which must be refused. `verify` holds each
 * stored import to this too.
 */
export class Admission {
  readonly problems = new Problems();
  readonly warnings: string[] = [];
  /** How many are kept but ignored by the calculation, by reason. */
  readonly disregarded: Record<string, number> = {};
  readonly conflicts: Problem[] = [];
  /** The reference facts that are new. */
  readonly facts: PlacedFact[];
  /** The ledger with those in it. */
  readonly knowledge: Knowledge;
  conflicting = 0;
  repeats = 0;
  /** Of the repeats, those that have been corrected since they were stored. */
  superseded = 0;
  private readonly versions: Versions;
  private readonly lateFacts: LateFactCheck;

  /** `series` holds the first observation of each series, which stands for all in what it names. */
  constructor(
    private readonly current: Current,
    references: readonly PlacedFact[],
    series: readonly PlacedObservation[],
    private readonly rules: AdmissionRules = {},
  ) {
    const { fold, head } = current;
    this.versions = new Versions(fold, head.position);
    this.lateFacts = new LateFactCheck(fold, head.position);
    this.facts = references.filter((each) =>
      this.isNew(each, judge(this.versions, each.fact, this.versions.withKeyOf(each.fact))),
    );
    const added = this.facts.map(({ fact }, place) =>
      changeAt(
        { type: 'FactAdded', id: idOf(fact), correction: '', treatment: 'forward', fact },
        head.position + 1 + place,
        head.position + 1,
      ),
    );
    this.knowledge =
      added.length === 0
        ? fold.knowledge(head.position)
        : new Knowledge(fold, head.position, { correction: new SupposedCorrection('forward', added) });
    this.admitFacts(series);
  }

  admitsDaily(row: PlacedObservation): boolean {
    return this.isNew(row, this.judgeDaily(row.observation)) && this.mayEnter(row);
  }

  /** For a tick that is no repeat of one without an id. */
  admitsTick(row: PlacedObservation): boolean {
    const { observation } = row;
    const verdict = observation.id === undefined ? 'new' : judge(this.versions, factOf(observation), []);
    return this.isNew(row, verdict) && this.mayEnter(row);
  }

  /** True if every tick without an id is admitted, and counts, from one stamp of a day to another. */
  admitsEveryTick(type: ObservationType, day: Day, ...stamps: readonly Stamp[]): boolean {
    const { calendar } = this.knowledge;
    return (
      !this.knowledge.isClosed(day) &&
      stamps.every((stamp) => !whyDisregarded(calendar, { type, name: '', day, stamp }))
    );
  }

  private admitFacts(series: readonly PlacedObservation[]): void {
    const references = new References(this.knowledge);
    for (const each of [...this.facts, ...series.map((first) => ({ ...first, fact: factOf(first.observation) }))]) {
      if (this.problems.full) return;
      for (const { isUnknownName, ...problem } of references.problems(each.fact)) {
        if (isUnknownName && this.rules.lenient) this.warn(each, problem);
        else this.refuse(each, problem);
      }
    }
    if (this.problems.found.length > 0) return;
    for (const each of this.facts) {
      const { fact } = each;
      const day = this.lateFacts.dayChangedBy(fact);
      const field = ['exDate', 'afterCloseOf', 'from', 'rollOn', 'month', 'date', 'at'].find((name) => name in fact);
      if (day !== undefined) this.refuseAsLate(each, fact.type, field, day);
      this.checkDate(each);
    }
  }

  private checkDate(each: PlacedFact): void {
    const { fact } = each;
    const { calendar, firstOpenDay, lastClosed } = this.knowledge;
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
    const outcome = attempt(() => this.knowledge.market().prices.adjustments(fact.instrument, firstOpenDay));
    if (outcome instanceof Incalculable && outcome.factId === idOf(fact)) {
      const amount = ['amount', 'value', 'childPrice'].find((name) => name in fact);
      this.refuse(each, {
        field: amount,
        message: outcome.lack,
        remedy: 'Check the amount, its currency and the ex-date.',
      });
    }
  }

  private judgeDaily(observation: Observation): Verdict {
    const { fold, head } = this.current;
    const { type, name, day, value, id } = observation;
    const [stored] = fold.catalog.observations.dailyIn(seriesOf(type, name), day, day, 0, head.position);
    // Nearly every row is plainly new or plainly a repeat, and needs no fact made of it.
    const isPlain = id === undefined && fold.corrected.withKey(observationKey(observation)).length === 0;
    if (isPlain && stored === undefined) return 'new';
    if (
      isPlain &&
      stored &&
      plainDecimal(stored.value) === plainDecimal(value) &&
      fold.corrected.changesOf(stored.position, head.position).length === 0
    )
      return 'repeat';
    const fact = factOf(observation);
    return judge(this.versions, fact, this.versions.withKeyOf(fact));
  }

  private mayEnter(row: PlacedObservation): boolean {
    const { observation } = row;
    const reason = whyDisregarded(this.knowledge.calendar, observation);
    if (reason) this.disregarded[reason] = (this.disregarded[reason] ?? 0) + 1;
    else if (this.lateFacts.wouldChange(observation))
      this.refuseAsLate(row, observation.type, observation.stamp === undefined ? 'date' : 'at', observation.day);
    return !this.problems.full;
  }

  private refuseAsLate(place: Place, type: string, field: string | undefined, day: Day): void {
    this.refuse(place, {
      field,
      message: `This ${type}, which bears on ${day}, would change a day that is closed (the last is ${this.lateFacts.lastClosed}).`,
      remedy: 'Give it to `correct`, with a reason and --restate or --forward.',
    });
  }

  private isNew(place: Place, verdict: Verdict): boolean {
    if (verdict === 'new') return true;
    if (verdict === 'superseded') this.superseded += 1;
    if (typeof verdict === 'string') this.repeats += 1;
    else if (!this.rules.skipConflicts) this.refuse(place, verdict);
    else if (this.conflicting++ < WARNINGS_LISTED) this.conflicts.push(placed(place, verdict));
    return false;
  }

  private refuse(place: Place, problem: Problem): void {
    this.problems.add(placed(place, problem));
  }

  private warn(place: Place, problem: Problem): void {
    if (this.warnings.length < WARNINGS_LISTED) this.warnings.push(describeProblem(placed(place, problem)));
  }
}
