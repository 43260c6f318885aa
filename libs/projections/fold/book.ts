import {
  addDays,
  BEGINNING,
  businessDayOf,
  type CorrectionMade,
  type Day,
  type DayRecorded,
  earlier,
  END,
  type Fact,
  type FactCorrected,
  isObservation,
  naturalKeyOf,
  present,
  type ReferenceFact,
} from '#events';
import { eventOf } from '#ledger';
import { type Known, knownOf } from '#methodology';
import type { Catalog, Entry } from '../catalog/catalog';
import { Filing } from './filing';
import { addTo } from './search';

/** A compensating event where it stands, or would stand, in the ledger. */
export interface Change extends FactCorrected {
  readonly position: number;
  readonly origin: number;
}

export interface Correction extends CorrectionMade {
  readonly position: number;
}

export interface Seal {
  readonly type: DayRecorded['type'];
  readonly day: Day;
  readonly position: number;
  /** The head before its commit: the last position whose facts it saw. */
  readonly horizon: number;
}

/** A commit after which the official history from some day on is no longer the same. */
export interface Revision {
  readonly position: number;
  readonly from: Day;
}

/** Reviews are announced, and EXT discounts, at most this far ahead of a fact's own date. */
const LONGEST_LEAD_DAYS = 62;

export function changeAt(event: FactCorrected, position: number): Change {
  return { ...event, position, origin: event.origin ?? position };
}

/** All that is not a price, in memory: reference facts, corrections, and which commit closed which day. */
export class Book {
  readonly filing = new Filing();
  readonly changes: Change[] = [];
  readonly corrections: Correction[] = [];
  /** Each `DayClosed`, so in order of both day and position. */
  readonly closes: Seal[] = [];
  readonly revisions: Revision[] = [];
  readonly backCalculations: { readonly horizon: number; readonly indices: readonly string[] }[] = [];
  private readonly sealsByDay = new Map<Day, Seal[]>();
  private readonly changesByOrigin = new Map<number, Change[]>();
  private readonly changesByKey = new Map<string, Change[]>();
  private byNaturalKey: Map<string, Known[]> | undefined;
  private readonly references: Known[] = [];
  private readThrough = 0;

  constructor(private readonly catalog: Catalog) {}

  get position(): number {
    return this.readThrough;
  }

  advanceTo(position: number): void {
    if (position <= this.readThrough) return;
    const entries = (role: Entry['role']): Entry[] => this.catalog.entries(role, this.readThrough, position);
    entries('reference').forEach((entry) => this.addReference(entry));
    const known = this.changes.length;
    entries('correction').forEach((entry) => this.addCorrection(entry));
    const restating = new Map<string, Change[]>();
    for (const change of this.changes.slice(known))
      if (change.treatment === 'restate') addTo(restating, change.correction, change);
    for (const changes of restating.values())
      this.revisions.push({ position: present(changes[0]).position, from: this.firstDayAffected(changes) });
    entries('seal').forEach((entry) => this.addSeal(entry));
    this.revisions.sort((a, b) => a.position - b.position);
    this.readThrough = position;
  }

  sealsOf(day: Day): readonly Seal[] {
    return this.sealsByDay.get(day) ?? [];
  }

  sealedDays(): Day[] {
    return [...this.sealsByDay.keys()].sort();
  }

  /** The corrections of the fact first stored at `origin`, oldest first. */
  changesOf(origin: number, through: number): Change[] {
    return (this.changesByOrigin.get(origin) ?? []).filter(({ position }) => position <= through);
  }

  /** The facts that were imported with a natural key, whatever became of them. */
  importedWithKey(key: string): readonly Known[] {
    if (this.byNaturalKey === undefined) {
      const byKey = (this.byNaturalKey = new Map());
      for (const known of this.references) addTo(byKey, naturalKeyOf(known.fact), known);
    }
    return this.byNaturalKey.get(key) ?? [];
  }

  /** The corrections that put in place a fact with a natural key. */
  correctedToKey(key: string): readonly Change[] {
    return this.changesByKey.get(key) ?? [];
  }

  /** A day before which restating these facts can change nothing. It errs on the early side. */
  firstDayAffected(changes: readonly FactCorrected[]): Day {
    return changes
      .flatMap(({ was, fact }) => [was, fact])
      .reduce((first, fact) => (fact ? earlier(first, this.firstDayOf(fact)) : first), END);
  }

  private firstDayOf(fact: Fact): Day {
    if (isObservation(fact) || fact.type === 'IndexDefined') return businessDayOf(fact);
    if (fact.type === 'InstrumentListed') return BEGINNING;
    if (fact.type !== 'DividendAnnounced') return addDays(businessDayOf(fact), -LONGEST_LEAD_DAYS);
    // Another announcement of the same dividend may come to stand.
    const versions = [...this.filing.between('dividend', fact.instrument, '', END), ...this.changes].map(
      (other) => other.fact,
    );
    const exDates = versions.flatMap((other) =>
      other?.type === fact.type && other.dividend === fact.dividend ? other.exDate : [],
    );
    return addDays(exDates.reduce(earlier, fact.exDate), -LONGEST_LEAD_DAYS);
  }

  private addReference({ position }: Entry): void {
    const { line, ...fact } = eventOf<ReferenceFact & { id: string; line: number }>(this.catalog.record(position));
    const known = knownOf(fact as ReferenceFact, fact.id, position);
    this.references.push(known);
    this.filing.add(known);
    if (this.byNaturalKey) addTo(this.byNaturalKey, naturalKeyOf(known.fact), known);
  }

  private addCorrection({ position }: Entry): void {
    const event = eventOf<CorrectionMade | FactCorrected>(this.catalog.record(position));
    if (event.type === 'CorrectionMade') {
      this.corrections.push({ ...event, position });
      return;
    }
    const change = changeAt(event, position);
    this.changes.push(change);
    addTo(this.changesByOrigin, change.origin, change);
    if (change.fact) addTo(this.changesByKey, naturalKeyOf(change.fact), change);
  }

  private addSeal({ type, lastDay: day, position, commitStart }: Entry): void {
    const seal = { type: type as Seal['type'], day, position, horizon: commitStart - 1 };
    addTo(this.sealsByDay, day, seal);
    if (type === 'DayClosed') this.closes.push(seal);
    if (type !== 'DayBackCalculated' || this.backCalculations.at(-1)?.horizon === seal.horizon) return;
    this.backCalculations.push({
      horizon: seal.horizon,
      indices: eventOf<DayRecorded>(this.catalog.record(position)).indices ?? [],
    });
    this.revisions.push({ position, from: day });
  }
}
