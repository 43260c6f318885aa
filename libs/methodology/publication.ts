import { type Day, addDays, END_OF_DAY, type MarkStatus, parseInstant, present, type Stamp } from '#events';
import type { Known, KnownFacts, Topics } from './known-facts';
import { markAtOrAfter } from './market/calendar';

type Condition = Extract<MarkStatus, 'suspended' | 'indicative'> | undefined;

const CONDITIONS = {
  PublicationSuspended: 'suspended',
  LevelsMarkedIndicative: 'indicative',
  PublicationResumed: undefined,
} as const;

const stampOf = (instant: string): Stamp => present(parseInstant(instant)).stamp;

/** The Compiler's interventions in one index on one day (PW §3.2, EXT §3.7). Each lapses at the end of its day. */
export class Interventions {
  /** In time order; of equal stamps, the one appended later comes last. */
  private readonly changes: { readonly stamp: Stamp; readonly condition: Condition; readonly cause: Known }[];
  private readonly delayedUntil: Stamp;

  private static readonly NONE = new Interventions([]);

  static of(facts: KnownFacts, index: string, day: Day): Interventions {
    const today = facts.between('intervention', index, addDays(day, -1), day);
    return today.length === 0 ? Interventions.NONE : new Interventions(today);
  }

  private constructor(today: readonly Known<Topics['intervention']>[]) {
    this.changes = today
      .flatMap((cause) => {
        const { fact } = cause;
        return fact.type === 'OpeningDelayed'
          ? []
          : { stamp: stampOf(fact.at), condition: CONDITIONS[fact.type], cause };
      })
      .sort((a, b) => a.stamp - b.stamp);
    const delay = today.map(({ fact }) => fact).find((fact) => fact.type === 'OpeningDelayed');
    const resumed = this.resumptionAfter(-1) ?? END_OF_DAY;
    this.delayedUntil = delay === undefined ? 0 : delay.until === undefined ? resumed : stampOf(delay.until);
  }

  conditionAt(stamp: Stamp): Condition {
    return this.changes.findLast((change) => change.stamp <= stamp)?.condition;
  }

  /** The decision that makes a mark indicative, if one does. */
  indicativeBy(stamp: Stamp): Known | undefined {
    const change = this.changes.findLast((each) => each.stamp <= stamp);
    return change?.condition === 'indicative' ? change.cause : undefined;
  }

  /** The first mark from `earliest` on that is neither delayed, suspended nor indicative. */
  firstFreeMark(earliest: Stamp): Stamp {
    const mark = markAtOrAfter(Math.max(earliest, this.delayedUntil));
    if (mark >= END_OF_DAY || this.conditionAt(mark) === undefined) return mark;
    return this.firstFreeMark(this.resumptionAfter(mark) ?? END_OF_DAY);
  }

  private resumptionAfter(stamp: Stamp): Stamp | undefined {
    return this.changes.find((change) => change.stamp > stamp && change.condition === undefined)?.stamp;
  }
}
