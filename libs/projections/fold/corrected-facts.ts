import { compareText, type Day, type FactCorrected, isObservation, type LateFacts, naturalKeyOf } from '#events';
import { knownOf } from '#methodology';
import type { Amendment, Shelf } from '../catalog/change-table';
import { addTo, countWhile, insertInOrder } from '../search';
import { Filing } from './filing';

/** A compensating event where it stands, or would stand, in the ledger. */
export interface Change extends Omit<FactCorrected, 'origin'>, Amendment {}

export function changeAt(event: FactCorrected, position: number, madeAt: number): Change {
  return { ...event, position, madeAt, origin: event.origin ?? position };
}

/** A day of a series whose rows imported before a position are seen by every day. */
export interface LateDay {
  readonly day: Day;
  readonly madeAt: number;
}

const NONE: readonly never[] = [];

/** Compensating events and late facts put to use, filed in memory. Which of them a view sees is not decided here. */
export class CorrectedFacts {
  readonly changes: Change[] = [];
  readonly filing = new Filing();
  private readonly byOrigin = new Map<number, Change[]>();
  private readonly byKey = new Map<string, Change[]>();
  private readonly lateDays = new Map<string, LateDay[]>();
  private readonly latePositions = new Map<number, number>();

  add(change: Change): void {
    const { fact, id, position, origin } = change;
    this.changes.push(change);
    addTo(this.byOrigin, origin, change);
    if (fact === undefined || isObservation(fact)) return;
    addTo(this.byKey, naturalKeyOf(fact), change);
    this.filing.add(knownOf(fact, id, position, origin));
  }

  addLate({ positions, series }: LateFacts, madeAt: number): void {
    for (const position of positions) this.latePositions.set(position, madeAt);
    for (const { shelf, name, days } of series)
      for (const day of days)
        insertInOrder(this.lateDays, shelf + name, { day, madeAt }, (a, b) => compareText(a.day, b.day));
  }

  /** The corrections of the fact first stored at `origin`, oldest first. */
  changesOf(origin: number, through = Infinity): readonly Change[] {
    return this.byOrigin.get(origin)?.filter(({ position }) => position <= through) ?? NONE;
  }

  between(after: number, through: number): Change[] {
    const [start, end] = [after, through].map((bound) => countWhile(this.changes, ({ position }) => position <= bound));
    return this.changes.slice(start, end);
  }

  /** The corrections that put in place a fact with a natural key, other than a price. */
  withKey(key: string): readonly Change[] {
    return this.byKey.get(key) ?? NONE;
  }

  get hasLateFacts(): boolean {
    return this.lateDays.size + this.latePositions.size > 0;
  }

  /** In order of day. */
  lateDaysOf(shelf: Shelf, series: string): readonly LateDay[] {
    return (this.lateDays.size > 0 && this.lateDays.get(shelf + series)) || NONE;
  }

  /** The position of the correction that put a late reference fact to use, if one did. */
  usedAt(position: number): number | undefined {
    return this.latePositions.get(position);
  }
}
