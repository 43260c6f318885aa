import { LRUCache } from 'lru-cache';
import {
  type Day,
  isObservation,
  observationOf,
  type StoredPack,
  type PackRow,
  plainDecimal,
  present,
  type Stamp,
  stampAt,
} from '#events';
import { addTo, type Fold } from '#projections';
import type { Spool, SpooledPack } from './spool';
import type { Withdrawals } from './withdrawals';

interface Candidate {
  /** Tells it apart from other packs: its position, or for one of this import its negated key. */
  readonly key: number;
  readonly load: () => StoredPack;
}

const ROWS_KEPT = 300_000;

/**
 * Finds the ticks of a file that the ledger, or an earlier file of the same import, has already. Each stored tick
 * answers for one line only, so two equal trades in a file are two trades.
 */
export class RepeatedTicks {
  private readonly accepted = new Map<Day, SpooledPack[]>();
  private readonly opened = new LRUCache<number, StoredPack>({
    maxSize: ROWS_KEPT,
    sizeCalculation: ({ of }) => of.length + 50,
  });
  private file = '';
  private used = new Map<number, Uint8Array>();

  constructor(
    private readonly fold: Fold,
    private readonly position: number,
    private readonly spool: Spool,
    private readonly withdrawals: Withdrawals,
  ) {}

  accept(spooled: SpooledPack): void {
    addTo(this.accepted, spooled.draft.time, spooled);
  }

  /** False if no stored tick could equal one of the pack's, which spares reading it. */
  mayRepeat(spooled: SpooledPack): boolean {
    return this.isCorrected(spooled) || this.candidates(spooled).length > 0;
  }

  /** The rows that repeat nothing. Those with an id of their own are judged by that id, elsewhere. */
  fresh(spooled: SpooledPack, rows: readonly PackRow[]): PackRow[] {
    if (spooled.draft.source !== this.file) this.used = new Map();
    this.file = spooled.draft.source;
    const byStamp = new Map<Stamp, PackRow[]>();
    for (const row of rows) if (row.observation.id === undefined) addTo(byStamp, present(row.observation.stamp), row);
    const repeats = new Set<PackRow>();
    const match = (stamp: Stamp, name: string | undefined, value: string): boolean => {
      const isEqual = ({ observation: own }: PackRow): boolean =>
        own.name === name && (own.value === value || plainDecimal(own.value) === plainDecimal(value));
      const twin = byStamp.get(stamp)?.find((row) => !repeats.has(row) && isEqual(row));
      return twin !== undefined && Boolean(repeats.add(twin));
    };
    for (const { key, load } of this.candidates(spooled)) {
      const pack = load();
      const used = this.used.get(key) ?? present(this.used.set(key, new Uint8Array(pack.of.length)).get(key));
      pack.of.forEach((name, row) => {
        const stamp = stampAt(pack, row);
        if (used[row] || !byStamp.has(stamp) || (key > 0 && this.withdrawals.has(key + row))) return;
        if (match(stamp, pack.names[name], pack.valueAt(row))) used[row] = 1;
      });
    }
    for (const { observation } of this.isCorrected(spooled) ? rows : []) {
      for (const { fact, position } of this.fold.corrected.at(observation)) {
        const value = fact && isObservation(fact) && !this.used.has(position) ? observationOf(fact).value : undefined;
        if (value && match(present(observation.stamp), observation.name, value))
          this.used.set(position, new Uint8Array());
      }
    }
    return rows.filter((row) => !repeats.has(row));
  }

  private isCorrected({ draft }: SpooledPack): boolean {
    return this.fold.corrected.stampsOn(draft.time, 1).length > 0;
  }

  private candidates({ draft: { type, time: day, source }, names, first, last }: SpooledPack): Candidate[] {
    const stored = this.fold.catalog
      .entriesOfDay('ticks', day, this.position, first)
      .filter((entry) => entry.type === type && present(entry.firstStamp ?? undefined) <= last);
    const earlier = (this.accepted.get(day) ?? []).filter(
      (other) =>
        other.draft.source !== source &&
        other.draft.type === type &&
        other.first <= last &&
        other.last >= first &&
        other.names.some((name) => names.includes(name)),
    );
    return [
      ...stored.map(({ position }) => ({ key: position, load: () => this.fold.tape.open(position).pack })),
      ...earlier.map((other) => ({ key: -other.key, load: () => this.open(other) })),
    ];
  }

  private open(spooled: SpooledPack): StoredPack {
    const pack = this.opened.get(spooled.key) ?? this.spool.pack(spooled);
    this.opened.set(spooled.key, pack);
    return pack;
  }
}
