import {
  businessDayOf,
  type Day,
  describeProblem,
  type Fact,
  factOf,
  idOf,
  type LeftOutReason,
  type Observation,
  type ObservationType,
  plainDecimal,
  type Problem,
  Problems,
  seriesOf,
  type Stamp,
} from '#events';
import { attempt, Incalculable, whyDisregarded } from '#methodology';
import { changeAt, type Current, Knowledge, LateFactCheck, SupposedCorrection, Versions } from '#projections';
import { withControlsRenewed } from '../controls/renewed-controls';
import { WARNINGS_LISTED } from '../doubts/doubts';
import { References } from '../intake/references';
import { placed } from '../intake/sources';
import { judge, type Verdict } from './conflicts';
import { LeftOut } from './left-out';
import type { PlacedObservation } from './spool';
import type { PlacedFact } from './staging';
import { Withdrawals } from './withdrawals';

export interface AdmissionRules {
  /** For a dry run: unknown instruments and indices are let through, with a warning unless they have had one. */
  readonly unknownNames?: 'warn' | 'pass';
  /** Takes the rows that are left out, and not refused. */
  readonly leftOut?: LeftOut;
  readonly withdrawals?: Withdrawals;
}

type Row = PlacedFact | PlacedObservation;

/** Leaving a fact out may leave others without what they refer to. A longer chain of those is refused. */
const MOST_ROUNDS = 20;

const factIn = (row: Row): Fact => ('fact' in row ? row.fact : factOf(row.observation));

/**
 * Holds facts against the ledger: which are new, which are repeats, and which must be left out or refused. `verify`
 * holds each stored import to this too.
 */
export class Admission {
  readonly problems = new Problems();
  readonly warnings: string[] = [];
  /** How many are kept but ignored by the calculation, by reason. */
  readonly disregarded: Record<string, number> = {};
  readonly leftOut: LeftOut;
  readonly withdrawals: Withdrawals;
  /** The reference facts that are new. */
  readonly facts: PlacedFact[];
  /** The ledger with those in it. */
  readonly knowledge: Knowledge;
  repeats = 0;
  /** Of the repeats, those that have been corrected since they were stored. */
  superseded = 0;
  private readonly versions: Versions;
  private readonly lateFacts: LateFactCheck;
  private readonly unknownNames = new Set<string>();
  /** Why every row of a series is left out. */
  private readonly unusable = new Map<string, Problem>();

  /** `series` holds the first observation of each series, which stands for all in what it names. */
  constructor(
    private readonly current: Current,
    references: readonly PlacedFact[],
    series: readonly PlacedObservation[],
    private readonly rules: AdmissionRules = {},
  ) {
    const { fold, head } = current;
    this.leftOut = rules.leftOut ?? LeftOut.nothing();
    this.withdrawals = rules.withdrawals ?? new Withdrawals(current);
    this.versions = new Versions(fold, head.position);
    this.lateFacts = new LateFactCheck(fold, head.position);
    this.facts = withControlsRenewed(fold.knowledge(head.position), references, series.length)
      .map((each) => this.withFreeId(each))
      .filter((each) => this.isNew(each, this.judge(each.fact)));
    for (let round = 1; ; round++) {
      this.knowledge = this.supposing(this.facts);
      const rejected = this.rejectFacts(round < MOST_ROUNDS);
      if (rejected.size === 0 || this.problems.found.length > 0) break;
      this.facts = this.facts.filter((each) => !rejected.has(each));
    }
    this.admitSeries(series);
  }

  /** `asAdjusted` says so if the row's vendor back-adjusted it. */
  admitsDaily(row: PlacedObservation, asAdjusted?: Problem): boolean {
    if (!this.isUsable(row)) return false;
    const verdict = this.judgeDaily(row.observation);
    if (asAdjusted && (verdict === 'new' ? this.leftOut.takes('adjusted') : typeof verdict !== 'string'))
      return this.reject(row, 'adjusted', asAdjusted);
    return this.isNew(row, verdict) && this.mayEnter(row);
  }

  /** For a tick that is no repeat of one without an id. */
  admitsTick(row: PlacedObservation): boolean {
    if (!this.isUsable(row)) return false;
    const { observation } = row;
    const verdict = observation.id === undefined ? 'new' : judge(this.versions, factOf(observation), []);
    return this.isNew(row, verdict) && this.mayEnter(row);
  }

  /** True if every tick without an id is admitted, and counts, from one stamp of a day to another. */
  admitsEveryTick(type: ObservationType, day: Day, ...stamps: readonly Stamp[]): boolean {
    const { calendar } = this.knowledge;
    return (
      this.unusable.size === 0 &&
      !this.knowledge.isClosed(day) &&
      stamps.every((stamp) => !whyDisregarded(calendar, { type, name: '', day, stamp }))
    );
  }

  private withFreeId(each: PlacedFact): PlacedFact {
    if (this.current.fold.corrected.last === 0) return each;
    const own = idOf(each.fact);
    const id = this.withdrawals.idInPlaceOf(own);
    return id === own ? each : { ...each, fact: { ...each.fact, id } };
  }

  private supposing(facts: readonly PlacedFact[]): Knowledge {
    const { fold, head } = this.current;
    if (facts.length === 0) return fold.knowledge(head.position);
    const added = facts.map(({ fact }, place) =>
      changeAt(
        { type: 'FactAdded', id: idOf(fact), correction: '', treatment: 'forward', fact },
        head.position + 1 + place,
        head.position + 1,
      ),
    );
    return new Knowledge(fold, head.position, { correction: new SupposedCorrection('forward', added) });
  }

  /** The reference facts that do not fit with the ledger and with each other. */
  private rejectFacts(mayLeaveOut: boolean): Set<PlacedFact> {
    const rejected = new Set<PlacedFact>();
    const reject = (each: PlacedFact, why: LeftOutReason, problem: Problem | undefined): void => {
      if (problem === undefined) return;
      if (!mayLeaveOut || !this.leftOut.takes(why)) this.problems.add(placed(each, problem));
      else if (!rejected.has(each)) this.reject(each, why, problem);
      rejected.add(each);
    };
    const references = new References(this.knowledge);
    for (const each of this.facts) {
      if (this.problems.full) return rejected;
      for (const problem of this.referenceProblems(references, each)) reject(each, 'invalid', problem);
    }
    if (rejected.size > 0 || this.problems.found.length > 0) return rejected;
    for (const each of this.facts) {
      const day = this.lateFacts.dayChangedBy(each.fact);
      if (day === undefined) reject(each, 'invalid', this.amountProblem(each));
      else reject(each, 'late', this.lateness(each.fact, day));
    }
    return rejected;
  }

  private admitSeries(series: readonly PlacedObservation[]): void {
    const references = new References(this.knowledge);
    for (const first of series) {
      if (this.problems.full) return;
      for (const problem of this.referenceProblems(references, first)) {
        const { type, name } = first.observation;
        if (this.leftOut.takes('invalid')) this.unusable.set(seriesOf(type, name), problem);
        else this.problems.add(placed(first, problem));
      }
    }
  }

  private referenceProblems(references: References, row: Row): Problem[] {
    const { unknownNames } = this.rules;
    return references.problems(factIn(row)).flatMap(({ isUnknownName, ...problem }) => {
      if (!isUnknownName || unknownNames === undefined) return problem;
      const isFirst = this.unknownNames.size < this.unknownNames.add(problem.message).size;
      if (isFirst && unknownNames === 'warn' && this.warnings.length < WARNINGS_LISTED)
        this.warnings.push(describeProblem(placed(row, problem)));
      return [];
    });
  }

  /** The price that an action comes off is certain only once the day before is closed. Otherwise the close checks it. */
  private amountProblem({ fact }: PlacedFact): Problem | undefined {
    const { calendar, firstOpenDay, lastClosed } = this.knowledge;
    if (!lastClosed || !('exDate' in fact) || !('instrument' in fact)) return undefined;
    if (calendar.onOrAfter(businessDayOf(fact)) !== firstOpenDay) return undefined;
    const outcome = attempt(() => this.knowledge.market().prices.adjustments(fact.instrument, firstOpenDay));
    if (!(outcome instanceof Incalculable) || outcome.factId !== idOf(fact)) return undefined;
    const field = ['amount', 'value', 'childPrice'].find((name) => name in fact);
    return { field, message: outcome.lack, remedy: 'Check the amount, its currency and the ex-date.' };
  }

  private judge(fact: Fact): Verdict {
    const sameKey = this.versions.withKeyOf(fact).filter(({ origin }) => !this.withdrawals.has(origin));
    return judge(this.versions, fact, sameKey);
  }

  private judgeDaily(observation: Observation): Verdict {
    const { fold, head } = this.current;
    const { type, name, day, value, id } = observation;
    const [stored] = fold.catalog.observations.dailyIn(seriesOf(type, name), day, day, 0, head.position);
    // Nearly every row is plainly new or plainly a repeat, and needs no fact made of it.
    const isPlain = id === undefined && fold.corrected.at(observation).length === 0;
    if (isPlain && stored === undefined) return 'new';
    if (
      isPlain &&
      stored &&
      plainDecimal(stored.value) === plainDecimal(value) &&
      !fold.corrected.isCorrected(stored.position, head.position)
    )
      return 'repeat';
    return this.judge(factOf(observation));
  }

  private isUsable(row: PlacedObservation): boolean {
    const { type, name } = row.observation;
    const problem = this.unusable.size > 0 ? this.unusable.get(seriesOf(type, name)) : undefined;
    return problem === undefined || this.reject(row, 'invalid', problem);
  }

  private mayEnter(row: PlacedObservation): boolean {
    const { observation } = row;
    const reason = whyDisregarded(this.knowledge.calendar, observation);
    if (reason) this.disregarded[reason] = (this.disregarded[reason] ?? 0) + 1;
    else if (this.lateFacts.wouldChange(observation))
      return this.reject(row, 'late', this.lateness(factOf(observation), observation.day));
    return true;
  }

  private lateness(fact: Fact, day: Day): Problem {
    return {
      field: ['exDate', 'afterCloseOf', 'from', 'rollOn', 'month', 'date', 'at'].find(
        (name) => name in fact && (name !== 'month' || fact.type !== 'FutureTraded'),
      ),
      message: `This ${fact.type}, which bears on ${day}, would change a day that is closed (the last is ${this.lateFacts.lastClosed}).`,
      remedy: 'Give it to `correct`, with a reason and --restate or --forward.',
    };
  }

  private isNew(row: Row, verdict: Verdict): boolean {
    if (verdict === 'new') return true;
    if (typeof verdict !== 'string') return this.reject(row, 'conflicting', verdict);
    if (verdict === 'superseded') this.superseded += 1;
    this.repeats += 1;
    return false;
  }

  private reject(row: Row, why: LeftOutReason, problem: Problem): false {
    if (this.leftOut.takes(why)) this.leftOut.add(why, placed(row, problem), factIn(row));
    else this.problems.add(placed(row, problem));
    return false;
  }
}
