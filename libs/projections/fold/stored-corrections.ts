import { LRUCache } from 'lru-cache';
import { BEGINNING, type Day, END, type FactCorrected, type Observation, seriesOf, type Stamp } from '#events';
import { eventOf } from '#ledger';
import type { Catalog } from '../catalog/catalog';
import {
  type Amendment,
  type CorrectedValue,
  type Order,
  type Shelf,
  shelfOf,
  shelvedSeries,
  type Stretch,
} from '../catalog/change-table';
import { addTo } from '../search';
import { type Change, changeAt, CorrectedFacts } from './corrected-facts';
import type { Corrections } from './correction-layer';

/** Every price that is read is asked whether it was corrected, so the answers are fetched for this many positions at once. */
const ORIGINS_PER_BLOCK = 1_024;
/** The largest correction fits, since a day whose trades were all cancelled is gone through share by share. */
const ORIGINS_KEPT = 300_000;
const CHANGES_KEPT = 1_000;
const SERIES_DAYS_KEPT = 5_000;

/** The amendments of one block's facts, as far as they have been read. */
interface Block {
  readonly through: number;
  readonly byOrigin: Map<number, Amendment[]>;
}

const NONE: readonly never[] = [];

/** The corrections that the fold has taken in. Those of prices can be very many, and stay in the catalog until needed. */
export class StoredCorrections implements Corrections {
  readonly facts = new CorrectedFacts();
  last = 0;
  private readonly blocks = new LRUCache<number, Block>({
    maxSize: ORIGINS_KEPT,
    sizeCalculation: ({ byOrigin }) => byOrigin.size + 1,
  });
  private readonly changes = new LRUCache<number, Change>({ max: CHANGES_KEPT });
  private readonly added = { daily: new Map<string, boolean>(), ticks: new Map<string, boolean>() };

  constructor(private readonly catalog: Catalog) {}

  /** Takes in the compensating events up to one, once `facts` has been given its share of them. */
  extendTo(last: number): void {
    if (last === this.last) return;
    this.last = last;
    // What a series has been given stays in it.
    for (const known of Object.values(this.added)) known.forEach((adds, key) => adds || known.delete(key));
  }

  amendmentsOf(origin: number): readonly Amendment[] {
    if (origin > this.last) return NONE;
    const number = Math.floor(origin / ORIGINS_PER_BLOCK);
    const block = this.blocks.get(number);
    return (block?.through === this.last ? block : this.readOn(number, block)).byOrigin.get(origin) ?? NONE;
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

  valuesIn(shelf: Shelf, series: string, stretch: Stretch, order: Order): Iterable<CorrectedValue> {
    if (!this.addsTo(shelf, series)) return NONE;
    return this.catalog.changes.valuesIn(shelvedSeries(shelf, series), stretch, order, this.last);
  }

  stampsOn(day: Day, limit?: number): readonly Stamp[] {
    return this.last === 0 ? NONE : this.catalog.changes.stampsOn(day, this.last, limit);
  }

  /** The corrections of the fact first stored at `origin`, oldest first. */
  changesOf(origin: number, through = Infinity): readonly Change[] {
    return this.amendmentsOf(origin).flatMap((each) => (each.position <= through ? this.read(each) : []));
  }

  /** The last of them, without reading it. */
  lastAmendmentOf(origin: number, through: number): Amendment | undefined {
    return this.amendmentsOf(origin).findLast(({ position }) => position <= through);
  }

  lastChangeOf(origin: number, through: number): Change | undefined {
    const last = this.lastAmendmentOf(origin, through);
    return last && this.read(last);
  }

  between(after: number, through: number): Change[] {
    return this.catalog.changes.between(after, Math.min(through, this.last)).map((each) => this.read(each));
  }

  isCorrected(origin: number, through: number): boolean {
    return this.lastAmendmentOf(origin, through) !== undefined;
  }

  /** Whether a fact first stored from one position to another had been corrected by a third. */
  touch(low: number, high: number, through: number): boolean {
    return low <= this.last && this.catalog.changes.ofOrigins(low, high, 0, Math.min(through, this.last), 1).length > 0;
  }

  /** The corrections that put a value in an observation's series at its very time, oldest first. */
  at(observation: Observation): Change[] {
    const { type, name, day, stamp = 0 } = observation;
    const moment = { day, stamp };
    const found = [...this.valuesIn(shelfOf(observation), seriesOf(type, name), [moment, moment], 'oldest first')];
    return found.sort((a, b) => a.position - b.position).map((each) => this.read(each));
  }

  read({ position, madeAt }: Amendment): Change {
    let change = this.changes.get(position);
    if (change === undefined)
      this.changes.set(
        position,
        (change = changeAt(eventOf<FactCorrected>(this.catalog.record(position)), position, madeAt)),
      );
    return change;
  }

  private readOn(number: number, { through, byOrigin }: Block = { through: 0, byOrigin: new Map() }): Block {
    const first = number * ORIGINS_PER_BLOCK;
    for (const each of this.catalog.changes.ofOrigins(first, first + ORIGINS_PER_BLOCK - 1, through, this.last))
      addTo(byOrigin, each.origin, each);
    const block = { through: this.last, byOrigin };
    this.blocks.set(number, block);
    return block;
  }
}
