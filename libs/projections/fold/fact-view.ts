import { compareText, type Day, END, END_OF_DAY, type Stamp } from '#events';
import type { DailyValue, Known, KnownFacts, Tick, Topic, Topics } from '#methodology';
import type { Catalog } from '../catalog/catalog';
import type { CorrectedValue, Stretch } from '../catalog/change-table';
import type { Chronicle } from '../known/chronicle';
import { compareKnown } from './filing';
import type { ReferenceData } from './reference-data';
import type { SeenCorrections } from './seen-corrections';
import { laterTick } from './spans';
import type { StoredCorrections } from './stored-corrections';
import type { Tape } from './tape';

/** All that is stored, in the forms that the fold reads. */
export interface StoredData {
  readonly catalog: Catalog;
  readonly tape: Tape;
  readonly references: ReferenceData;
  readonly corrected: StoredCorrections;
  readonly chronicle: Chronicle;
}

export interface Sight {
  /** Imports are seen up to this position. */
  readonly importedThrough: number;
  /** The last position that is stored at all. */
  readonly position: number;
  readonly corrections: SeenCorrections;
  /** Whether it also sees the late facts that restatements put to use. */
  readonly usesLateFacts: boolean;
}

/** The last tick between two stamps that no correction hides. */
interface Search {
  readonly from: Stamp;
  readonly through: Stamp;
  readonly tick: Tick | undefined;
}

const dailyOf = ({ day, value, position }: CorrectedValue): DailyValue => ({ day, value, position });
const days = (from: Day, through: Day): Stretch => [
  { day: from, stamp: 0 },
  { day: through, stamp: END_OF_DAY },
];
const within = (day: Day, from: Stamp, through: Stamp): Stretch => [
  { day, stamp: from },
  { day, stamp: through },
];
const byDay = (a: DailyValue, b: DailyValue): number => compareText(a.day, b.day);

/** The facts that one view sees, with its corrections applied. */
export class FactView implements KnownFacts {
  readonly ahead: FactView;
  private readonly corrections: SeenCorrections;
  private searches: Map<string, Search> | undefined;

  constructor(
    private readonly stored: StoredData,
    private readonly sight: Sight,
    ahead?: FactView,
  ) {
    this.ahead = ahead ?? this;
    this.corrections = sight.corrections;
  }

  /** Every import up to this position is seen. */
  get cutoff(): number {
    return this.sight.importedThrough;
  }

  between<T extends Topic>(topic: T, subject: string, after: Day, through: Day): readonly Known<Topics[T]>[] {
    const imported = this.stored.references.filing.between(topic, subject, after, through);
    const corrected = this.corrections.between(topic, subject, after, through);
    // A listing only says what a name means, and a restated line may be the first to use that name.
    const isSeen = (position: number): boolean =>
      topic === 'listing' ? position <= this.sight.position : this.seesReference(position);
    const standing =
      imported.length === 0
        ? imported
        : imported.filter(({ position }) => isSeen(position) && !this.corrections.hidesReference(position));
    return (corrected.length === 0 ? standing : [...standing, ...corrected].sort(compareKnown)) as readonly Known<
      Topics[T]
    >[];
  }

  latest<T extends Topic>(topic: T, subject: string, through: Day): Known<Topics[T]> | undefined {
    return this.between(topic, subject, '', through).at(-1);
  }

  all<T extends Topic>(topic: T, subject: string): readonly Known<Topics[T]>[] {
    return this.between(topic, subject, '', END);
  }

  /** Every standing fact of a topic, whatever its subject. */
  every<T extends Topic>(topic: T): Known<Topics[T]>[] {
    const subjects = new Set([...this.stored.references.filing.subjects(topic), ...this.corrections.subjects(topic)]);
    return [...subjects].flatMap((subject) => this.all(topic, subject));
  }

  latestDaily(series: string, through: Day, after: Day = ''): DailyValue | undefined {
    const { observations } = this.stored.catalog;
    const { importedThrough } = this.sight;
    let found = observations.dailyBefore(series, through, importedThrough + 1, importedThrough);
    while (found && found.day > after && this.hides(found.position))
      found = observations.dailyBefore(series, found.day, found.position, importedThrough);
    if (this.corrections.addsTo('daily', series)) {
      const from = found?.day ?? '';
      const corrected = this.corrections.nearest('daily', series, days(from, through), 'latest first');
      const late = this.lateDaily(series, from, through, 'last');
      found = [...(found ? [found] : []), ...late, ...corrected.map(dailyOf)].sort(byDay).at(-1);
    }
    return found && found.day > after ? found : undefined;
  }

  firstDaily(series: string, from: Day, through: Day): DailyValue | undefined {
    const { observations } = this.stored.catalog;
    const { importedThrough } = this.sight;
    let found = observations.dailyAfter(series, from, 0, through, importedThrough);
    while (found && this.hides(found.position))
      found = observations.dailyAfter(series, found.day, found.position, through, importedThrough);
    if (!this.corrections.addsTo('daily', series)) return found;
    const until = found?.day ?? through;
    const corrected = this.corrections.nearest('daily', series, days(from, until), 'oldest first');
    const late = this.lateDaily(series, from, until, 'first');
    return [...corrected.map(dailyOf), ...late, ...(found ? [found] : [])].sort(byDay)[0];
  }

  lastTick(series: string, day: Day, from: Stamp, through: Stamp): Tick | undefined {
    const { tape } = this.stored;
    const isPlain = !this.corrections.addsTo('ticks', series, day);
    const cutoff = isPlain ? this.sight.importedThrough : this.importedThrough('ticks', series, day);
    const imported = tape.last(series, day, from, through, cutoff);
    const isHidden = imported !== undefined && this.hides(imported.position);
    if (isPlain && !isHidden) return imported;
    const corrected = this.corrections
      .nearest('ticks', series, within(day, from, through), 'latest first')
      .map(({ stamp, value, position, origin }) => ({ stamp, value, position, order: origin }));
    const standing = [
      (isHidden ? this.lastUnhidden(series, day, corrected[0]?.stamp ?? from, through, cutoff) : imported) ?? [],
    ].flat();
    return [...standing.map((tick) => ({ ...tick, order: tick.position })), ...corrected]
      .sort((a, b) => a.stamp - b.stamp || a.order - b.order)
      .at(-1);
  }

  firstStamp(series: string, day: Day, from: Stamp, through: Stamp): Stamp | undefined {
    const { tape } = this.stored;
    const hides = (position: number): boolean => this.hides(position);
    if (!this.corrections.addsTo('ticks', series, day))
      return tape.first(series, day, from, through, this.sight.importedThrough, hides);
    const cutoff = this.importedThrough('ticks', series, day);
    const [corrected] = this.corrections
      .nearest('ticks', series, within(day, from, through), 'oldest first')
      .map(({ stamp }) => stamp)
      .sort((a, b) => a - b);
    return tape.first(series, day, from, corrected ?? through, cutoff, hides) ?? corrected;
  }

  /** It may name a day whose ticks are all cancelled. Whoever asks then finds none there, and asks on. */
  latestTickDay(series: string, after: Day, through: Day): Day | undefined {
    const imported = this.stored.catalog.observations.lastTickDay(series, after, through, this.sight.importedThrough);
    if (!this.corrections.addsTo('ticks', series)) return imported;
    const corrected = this.corrections.nearest('ticks', series, days(after, through), 'latest first');
    return this.daysOf(series, imported, corrected, after, through).findLast((day) => day > after);
  }

  firstTickDay(series: string, from: Day, through: Day): Day | undefined {
    const imported = this.stored.catalog.observations.firstTickDay(series, from, through, this.sight.importedThrough);
    if (!this.corrections.addsTo('ticks', series)) return imported;
    const corrected = this.corrections.nearest('ticks', series, days(from, through), 'oldest first');
    return this.daysOf(series, imported, corrected, from, through)[0];
  }

  /** Whether a correction has replaced or cancelled the fact imported at a position. */
  hides(position: number): boolean {
    return this.corrections.hides(position);
  }

  seesReference(position: number): boolean {
    return (
      position <= this.sight.importedThrough || (this.sight.usesLateFacts && this.corrections.isLateInUse(position))
    );
  }

  /** The last position up to which a series' rows of one day are seen. */
  importedThrough(shelf: 'daily' | 'ticks', series: string, day: Day): number {
    const late = this.sight.usesLateFacts ? this.corrections.lateDays(shelf, series, day, day) : [];
    return Math.max(this.sight.importedThrough, ...late.map(({ madeAt }) => madeAt - 1));
  }

  /** Each search goes on from the last, or a day whose trades were cancelled would be gone through at every mark. */
  private lastUnhidden(series: string, day: Day, from: Stamp, through: Stamp, cutoff: number): Tick | undefined {
    const searches = (this.searches ??= new Map<string, Search>());
    const key = `${series} ${day} ${cutoff}`;
    const before = searches.get(key);
    const known = before?.from === from && before.through <= through ? before : undefined;
    const tick = this.stored.tape
      .between(series, day, known ? known.through + 1 : from, through, cutoff)
      .filter(({ position }) => !this.hides(position))
      .reduce(laterTick, known?.tick);
    searches.set(key, { from, through, tick });
    return tick;
  }

  private daysOf(series: string, imported: Day | undefined, corrected: CorrectedValue[], from: Day, to: Day): Day[] {
    const late = this.sight.usesLateFacts ? this.corrections.lateDays('ticks', series, from, to) : [];
    return [...(imported ? [imported] : []), ...[...corrected, ...late].map(({ day }) => day)].sort();
  }

  private lateDaily(series: string, from: Day, through: Day, end: 'first' | 'last'): DailyValue[] {
    const late = this.sight.usesLateFacts ? this.corrections.lateDays('daily', series, from, through) : [];
    late.sort((a, b) => compareText(a.day, b.day) * (end === 'first' ? 1 : -1) || b.madeAt - a.madeAt);
    for (const { day, madeAt } of late) {
      const rows = this.stored.catalog.observations.dailyIn(series, day, day, 0, madeAt - 1);
      const row = rows.findLast(({ position }) => !this.hides(position));
      if (row) return [row];
    }
    return [];
  }
}
