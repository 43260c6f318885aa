import { LRUCache } from 'lru-cache';
import { BEGINNING, type Day, END, type FactCorrected, type Observation, seriesOf, type Stamp } from '#events';
import { eventOf } from '#ledger';
import type { Catalog } from '../catalog/catalog';
import { type Amendment, type CorrectedValue, type Shelf, shelfOf, shelvedSeries } from '../catalog/change-table';
import { addTo } from '../search';
import { type Change, changeAt, CorrectedFacts } from './corrected-facts';
import type { Corrections } from './correction-layer';

/** Every price that is read is asked whether it was corrected, so the answers are fetched for this many positions at once. */
const ORIGINS_PER_BLOCK = 1_024;
const AMENDMENTS_KEPT = 20_000;
const SERIES_DAYS_KEPT = 5_000;

const NONE: readonly never[] = [];

/** The corrections that the fold has taken in. Those of prices can be very many, and stay in the catalog until needed. */
export class StoredCorrections implements Corrections {
  readonly facts = new CorrectedFacts();
  last = 0;
  private readonly blocks = new LRUCache<number, ReadonlyMap<number, readonly Amendment[]>>({
    maxSize: AMENDMENTS_KEPT,
    sizeCalculation: ({ size }) => size + 1,
  });
  private readonly added = { daily: new Map<string, boolean>(), ticks: new Map<string, boolean>() };

  constructor(private readonly catalog: Catalog) {}

  /** Takes in the compensating events up to one, once `facts` has been given its share of them. */
  extendTo(last: number): void {
    if (last === this.last) return;
    this.last = last;
    for (const remembered of [this.blocks, this.added.daily, this.added.ticks]) remembered.clear();
  }

  amendmentsOf(origin: number): readonly Amendment[] {
    if (origin > this.last) return NONE;
    const number = Math.floor(origin / ORIGINS_PER_BLOCK);
    return (this.blocks.get(number) ?? this.readBlock(number)).get(origin) ?? NONE;
  }

  addsTo(shelf: Shelf, series: string, day?: Day): boolean {
    if (this.last === 0 || (day !== undefined && !this.addsTo(shelf, series))) return false;
    const [known, key] = [this.added[shelf], day === undefined ? series : `${day} ${series}`];
    let adds = known.get(key);
    if (adds === undefined) {
      if (known.size >= SERIES_DAYS_KEPT) known.clear();
      adds = this.catalog.changes.addsTo(shelvedSeries(shelf, series), day ?? BEGINNING, day ?? END, this.last);
      known.set(key, adds);
    }
    return adds;
  }

  valuesFrom(shelf: Shelf, series: string, day: Day, stamp: Stamp, step: 1 | -1): Iterable<CorrectedValue> {
    if (!this.addsTo(shelf, series)) return NONE;
    return this.catalog.changes.valuesFrom(shelvedSeries(shelf, series), day, stamp, step, this.last);
  }

  stampsOn(day: Day, limit?: number): readonly Stamp[] {
    return this.last === 0 ? NONE : this.catalog.changes.stampsOn(day, this.last, limit);
  }

  /** The corrections of the fact first stored at `origin`, oldest first. */
  changesOf(origin: number, through = Infinity): readonly Change[] {
    return this.amendmentsOf(origin).flatMap((each) => (each.position <= through ? this.read(each) : []));
  }

  between(after: number, through: number): Change[] {
    return this.catalog.changes.between(after, Math.min(through, this.last)).map((each) => this.read(each));
  }

  isCorrected(origin: number, through: number): boolean {
    return this.amendmentsOf(origin).some(({ position }) => position <= through);
  }

  /** Whether a fact first stored from one position to another had been corrected by a third. */
  touch(low: number, high: number, through: number): boolean {
    return low <= this.last && this.catalog.changes.ofOrigins(low, high, Math.min(through, this.last), 1).length > 0;
  }

  /** The corrections that put a value in an observation's series at its very time, oldest first. */
  at(observation: Observation): Change[] {
    const { type, name, day, stamp = 0 } = observation;
    const found: Amendment[] = [];
    for (const value of this.valuesFrom(shelfOf(observation), seriesOf(type, name), day, stamp, 1)) {
      if (value.day !== day || value.stamp !== stamp) break;
      found.push(value);
    }
    return found.sort((a, b) => a.position - b.position).map((each) => this.read(each));
  }

  read({ position, madeAt }: Amendment): Change {
    return changeAt(eventOf<FactCorrected>(this.catalog.record(position)), position, madeAt);
  }

  private readBlock(number: number): ReadonlyMap<number, readonly Amendment[]> {
    const [block, first] = [new Map<number, Amendment[]>(), number * ORIGINS_PER_BLOCK];
    for (const each of this.catalog.changes.ofOrigins(first, first + ORIGINS_PER_BLOCK - 1, this.last))
      addTo(block, each.origin, each);
    this.blocks.set(number, block);
    return block;
  }
}
