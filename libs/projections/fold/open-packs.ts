import { LRUCache } from 'lru-cache';
import { present, readPack, type Stamp, stampAt, type StoredPack } from '#events';
import type { Tick } from '#methodology';
import type { Catalog } from '../catalog/catalog';

const MEGABYTE = 1 << 20;
/** A small pack is used by the next mark and no other. Kept for longer, it would only burden the garbage collector. */
const BYTES_KEPT = { large: 12 * MEGABYTE, small: MEGABYTE / 4 };
const MOST_ROWS_IF_SMALL = 256;
const NO_ROWS = new Uint16Array();

/** A counting sort into one typed array, which costs the garbage collector nothing. */
function rowsByName({ names, of }: StoredPack): Map<string, Uint16Array> {
  const ends = new Uint16Array(names.length + 1);
  for (const place of of) ends[place + 1] = present(ends[place + 1]) + 1;
  for (let place = 1; place < ends.length; place++) ends[place] = present(ends[place]) + present(ends[place - 1]);
  const rows = new Uint16Array(of.length);
  const byName = new Map(names.map((name, place) => [name, rows.subarray(ends[place], ends[place + 1])]));
  for (let row = 0; row < of.length; row++) rows[(ends[of[row] as number] as number)++] = row;
  return byName;
}

/** A stored pack, ready to be asked for the ticks of one name. */
export class OpenPack {
  private byName: ReadonlyMap<string, Uint16Array> | undefined;

  constructor(
    readonly position: number,
    readonly pack: StoredPack,
    readonly source: string,
  ) {}

  /** The search is spelled out, since it runs for every share at every mark. */
  last(name: string, through: Stamp): Tick | undefined {
    const { pack } = this;
    const rows = this.rowsOf(name);
    let low = 0;
    for (let high = rows.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (stampAt(pack, rows[middle] as number) <= through) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? undefined : this.tickAt(rows[low - 1] as number);
  }

  /** Puts in each name's last tick by a stamp, unless a later one is there. Of equal stamps, the one appended later counts. */
  updateLasts(lasts: Map<string, Tick>, through: Stamp): void {
    const { pack, position } = this;
    for (let row = pack.of.length - 1; row >= 0; row--) {
      const stamp = stampAt(pack, row);
      if (stamp > through) continue;
      const name = pack.names[pack.of[row] as number] as string;
      const known = lasts.get(name);
      if (!known || known.stamp < stamp || (known.stamp === stamp && known.position < position + row))
        lasts.set(name, this.tickAt(row));
    }
  }

  first(name: string, from: Stamp, hides?: (position: number) => boolean): Tick | undefined {
    const { pack, position } = this;
    // Most small packs lack the name, and are not worth sorting.
    if (!pack.names.includes(name)) return undefined;
    const row = this.rowsOf(name).find((each) => stampAt(pack, each) >= from && !hides?.(position + each));
    return row === undefined ? undefined : this.tickAt(row);
  }

  /** In time order. */
  ticks(name: string): Tick[] {
    return this.pack.names.includes(name) ? Array.from(this.rowsOf(name), (row) => this.tickAt(row)) : [];
  }

  private rowsOf(name: string): Uint16Array {
    return (this.byName ??= rowsByName(this.pack)).get(name) ?? NO_ROWS;
  }

  private tickAt(row: number): Tick {
    return { stamp: stampAt(this.pack, row), value: this.pack.valueAt(row), position: this.position + row };
  }
}

/** The packs last read, within a bound in bytes. A live feed's small ones do not push out the large ones. */
export class OpenPacks {
  private readonly large = new LRUCache<number, OpenPack>({ maxSize: BYTES_KEPT.large });
  private readonly small = new LRUCache<number, OpenPack>({ maxSize: BYTES_KEPT.small });
  private last: OpenPack | undefined;

  constructor(private readonly catalog: Catalog) {}

  at(position: number): OpenPack {
    if (this.last?.position !== position)
      this.last = this.small.get(position) ?? this.large.get(position) ?? this.read(position);
    return this.last;
  }

  private read(position: number): OpenPack {
    const { data, source, count } = this.catalog.record(position);
    const opened = new OpenPack(position, readPack(data), source);
    // Its text, its columns as numbers, and the objects around them.
    const size = data.length + count * 24 + opened.pack.names.length * 40 + 800;
    (count > MOST_ROWS_IF_SMALL ? this.large : this.small).set(position, opened, { size });
    return opened;
  }
}
