import { canonicalJson, type ClosingLevel, type Day, type DayRecorded, type Decided, withoutProse } from '#events';
import { eventOf } from '#ledger';
import type { DayEntry } from '../known/chronicle';
import type { StoredData } from './fact-view';

export interface RecordedLevel extends ClosingLevel {
  readonly entry: DayEntry;
}

export interface RecordedDecision<Event = Decided> {
  readonly event: Event;
  readonly position: number;
  readonly entry: DayEntry;
}

/** Its figures alone: a cause that was replaced, or a sentence that was reworded, changes none of them. */
const figuresOf = ({ causes, ...event }: Decided): string => canonicalJson(withoutProse(event));

/** The determinations in force at a position: the official ones, or those first published. They are read, not folded. */
export class Determinations {
  constructor(
    private readonly stored: StoredData,
    private readonly position: number,
    private readonly basis: 'official' | 'published',
  ) {}

  entries(day: Day): DayEntry[] {
    const entries = this.everyEntry(day);
    if (this.basis === 'published') return entries.filter(({ type }) => type !== 'DayRestated');
    return entries.slice(Math.max(0, entries.findLastIndex(isRestatement)));
  }

  days(from: Day, through: Day): Day[] {
    return this.stored.chronicle.recordedDays(from, through).filter((day) => this.entries(day).length > 0);
  }

  levels(day: Day): Map<string, RecordedLevel> {
    return new Map(
      this.entries(day).flatMap((entry) =>
        this.recorded(entry).levels.map((level) => [level.index, { ...level, entry }] as const),
      ),
    );
  }

  record(day: Day): { levels: ClosingLevel[]; decided: Decided[] } {
    const entries = this.entries(day);
    return {
      levels: entries.flatMap((entry) => this.recorded(entry).levels),
      decided: entries.flatMap((entry) => this.decidedIn(entry)),
    };
  }

  /** One index's determinations of some types, in order of day. */
  of<Type extends Decided['type']>(index: string, ...types: Type[]): RecordedDecision<Decided & { type: Type }>[] {
    return this.stored.catalog.decisionsOf(index, this.position).flatMap(({ position, type, lastDay }) => {
      if (!(types as string[]).includes(type)) return [];
      const entry = this.everyEntry(lastDay).find((each) => each.position > position);
      return entry && this.entries(lastDay).includes(entry)
        ? { event: this.decidedAt(position) as Decided & { type: Type }, position, entry }
        : [];
    });
  }

  /** The correction that made a determination what it is. A restated day repeats those that came out the same. */
  restatedBy({ event, entry }: RecordedDecision): string | null {
    const figures = figuresOf(event);
    for (let since = entry; isRestatement(since);) {
      const before = new Determinations(this.stored, since.cutoff, 'official').entries(entry.day);
      const same = before.find((each) => this.decidedIn(each).some((other) => figuresOf(other) === figures));
      if (same === undefined) return this.correctionOf(since);
      since = same;
    }
    return null;
  }

  /** The correction whose restated day took the place of the determination at a position. */
  supersededBy(position: number, day: Day): string | undefined {
    if (this.stored.chronicle.deferrals.some((deferral) => deferral.position === position)) return undefined;
    const later = this.everyEntry(day).filter((entry) => entry.position >= position);
    const restatement = this.basis === 'official' ? later.slice(1).find(isRestatement) : undefined;
    return restatement && (this.correctionOf(restatement) ?? undefined);
  }

  private everyEntry(day: Day): DayEntry[] {
    return this.stored.chronicle.entriesOf(day).filter(({ position }) => position <= this.position);
  }

  private correctionOf(restatement: DayEntry): string | null {
    return this.recorded(restatement).causes[0] ?? null;
  }

  private recorded({ position }: DayEntry): DayRecorded {
    return eventOf(this.stored.catalog.record(position));
  }

  private decidedIn(entry: DayEntry): Decided[] {
    const count = this.recorded(entry).decided;
    return Array.from({ length: count }, (_, place) => this.decidedAt(entry.position - count + place));
  }

  private decidedAt(position: number): Decided {
    const { rules, ...event } = eventOf<Decided & { rules: string }>(this.stored.catalog.record(position));
    return event as Decided;
  }
}

function isRestatement({ type }: DayEntry): boolean {
  return type === 'DayRestated';
}
