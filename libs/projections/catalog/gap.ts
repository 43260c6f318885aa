import { type Day, Refusal } from '#events';

/** An answer would need records that a catalog has left out. */
export class RecordsNeeded extends Refusal {
  constructor(readonly position: number) {
    super('storage', `The records from position ${position} on are needed.`);
  }
}

/** Stands guard over a catalog that has only an outline of its first positions, so that none is mistaken for absent. */
export class Gap {
  private through = 0;
  private firstPositions: ReadonlyMap<Day, number> = new Map();

  /** `firstPositions` are those of each day's first tick or mark. */
  open(through: number, firstPositions: ReadonlyMap<Day, number>): void {
    this.through = through;
    this.firstPositions = firstPositions;
  }

  holds(position: number): boolean {
    return position > 0 && position <= this.through;
  }

  /** For an answer about everything from a position on. */
  check(position: number): void {
    if (this.holds(position)) throw new RecordsNeeded(position);
  }

  checkDay(day: Day): void {
    if (this.through > 0) this.check(this.firstPositions.get(day) ?? 0);
  }
}
