import type { ClosingLevel, Day, DayRecorded, Decided } from '#events';
import { eventOf } from '#ledger';
import type { Entry } from '../catalog/catalog';
import type { Seal } from './book';
import type { Sources } from './fact-view';

export interface SealedLevel extends ClosingLevel {
  readonly seal: Seal;
}

export interface SealedDecision<Event = Decided> {
  readonly event: Event;
  readonly position: number;
  readonly seal: Seal;
}

/** The determinations in force at a position: the official ones, or those first published. They are read, not folded. */
export class Determined {
  constructor(
    private readonly sources: Sources,
    private readonly position: number,
    private readonly basis: 'official' | 'published',
  ) {}

  seals(day: Day): Seal[] {
    const seals = this.sources.book.sealsOf(day).filter(({ position }) => position <= this.position);
    if (this.basis === 'published') return seals.filter(({ type }) => type !== 'DayRestated');
    return seals.slice(
      Math.max(
        0,
        seals.findLastIndex(({ type }) => type === 'DayRestated'),
      ),
    );
  }

  days(from: Day, through: Day): Day[] {
    return this.sources.book.sealedDays().filter((day) => day >= from && day <= through && this.seals(day).length > 0);
  }

  sealed({ position }: Seal): DayRecorded {
    return eventOf(this.sources.catalog.record(position));
  }

  levels(day: Day): Map<string, SealedLevel> {
    return new Map(
      this.seals(day).flatMap((seal) =>
        this.sealed(seal).levels.map((level) => [level.index, { ...level, seal }] as const),
      ),
    );
  }

  record(day: Day): { levels: ClosingLevel[]; decided: Decided[] } {
    return { levels: this.seals(day).flatMap((seal) => this.sealed(seal).levels), decided: this.decided(day) };
  }

  private decided(day: Day): Decided[] {
    return this.seals(day).flatMap((seal) => {
      const count = this.sealed(seal).decided;
      return Array.from({ length: count }, (_, place) => {
        const { rules, ...event } = eventOf<Decided & { rules: string }>(
          this.sources.catalog.record(seal.position - count + place),
        );
        return event as Decided;
      });
    });
  }

  /** One index's determinations of some types, in order of day. */
  of<Type extends Decided['type']>(index: string, ...types: Type[]): SealedDecision<Decided & { type: Type }>[] {
    const { catalog, book } = this.sources;
    const sql = `SELECT records.* FROM mentions JOIN records USING (position)
      WHERE stream = ? AND position <= ? AND role = 'decided' ORDER BY lastDay, position`;
    return catalog.all<Entry>(sql, `index-${index}`, this.position).flatMap(({ position, type, lastDay }) => {
      if (!(types as string[]).includes(type)) return [];
      const seal = book.sealsOf(lastDay).find((each) => each.position > position);
      return seal && this.seals(lastDay).includes(seal)
        ? { event: eventOf<Decided & { type: Type }>(catalog.record(position)), position, seal }
        : [];
    });
  }
}
