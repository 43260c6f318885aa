import { LRUCache } from 'lru-cache';
import { present, readPack, type Stamp, stampAt, type StoredPack } from '#events';
import type { Tick } from '#methodology';
import type { Catalog } from '../catalog/catalog';
import { countWhile } from '../search';

const MEGABYTE = 1 << 20;
const BYTES_KEPT = { large: 24 * MEGABYTE, small: 2 * MEGABYTE };
/** Up to this many rows, going through a pack is quicker than sorting it by name. */
const FEW_ROWS = 256;

/** A counting sort into one typed array, which costs the garbage collector nothing. */
function rowsByPlace({ names, of }: StoredPack): Uint16Array[] {
  const ends = new Uint16Array(names.length + 1);
  for (const place of of) ends[place + 1] = present(ends[place + 1]) + 1;
  for (let place = 1; place < ends.length; place++) ends[place] = present(ends[place]) + present(ends[place - 1]);
  const rows = new Uint16Array(of.length);
  const byPlace = names.map((_, place) => rows.subarray(ends[place], ends[place + 1]));
  of.forEach((place, row) => {
    const next = present(ends[place]);
    rows[next] = row;
    ends[place] = next + 1;
  });
  return byPlace;
}

/** A stored pack, ready to be asked for the ticks of one name. */
export class OpenPack {
  private byPlace: readonly Uint16Array[] | undefined;

  constructor(
    private readonly position: number,
    readonly pack: StoredPack,
    readonly source: string,
  ) {}

  last(name: string, through: Stamp): Tick | undefined {
    const { pack } = this;
    const place = pack.names.indexOf(name);
    if (place < 0) return undefined;
    if (pack.of.length > FEW_ROWS) {
      const rows = this.rowsOf(place);
      const row = rows[countWhile(rows, (each) => stampAt(pack, each) <= through) - 1];
      return row === undefined ? undefined : this.tickAt(row);
    }
    for (let row = pack.of.length - 1; row >= 0; row--)
      if (pack.of[row] === place && stampAt(pack, row) <= through) return this.tickAt(row);
    return undefined;
  }

  first(name: string, from: Stamp, hides?: (position: number) => boolean): Tick | undefined {
    const { pack, position } = this;
    const place = pack.names.indexOf(name);
    const row =
      place < 0
        ? undefined
        : this.rowsOf(place).find((each) => stampAt(pack, each) >= from && !hides?.(position + each));
    return row === undefined ? undefined : this.tickAt(row);
  }

  /** In time order. */
  ticks(name: string): Tick[] {
    const place = this.pack.names.indexOf(name);
    return place < 0 ? [] : Array.from(this.rowsOf(place), (row) => this.tickAt(row));
  }

  private rowsOf(place: number): Uint16Array {
    return present((this.byPlace ??= rowsByPlace(this.pack))[place]);
  }

  private tickAt(row: number): Tick {
    return { stamp: stampAt(this.pack, row), value: this.pack.valueAt(row), position: this.position + row };
  }
}

/** The packs last read, within a bound in bytes. A live feed's small ones do not push out the large ones. */
export class OpenPacks {
  private readonly large = new LRUCache<number, OpenPack>({ maxSize: BYTES_KEPT.large });
  private readonly small = new LRUCache<number, OpenPack>({ maxSize: BYTES_KEPT.small });

  constructor(private readonly catalog: Catalog) {}

  at(position: number): OpenPack {
    const known = this.small.get(position) ?? this.large.get(position);
    if (known) return known;
    const { data, source, count } = this.catalog.record(position);
    const opened = new OpenPack(position, readPack(data), source);
    // Its text, its columns as numbers, and the objects around them.
    const size = data.length + count * 24 + opened.pack.names.length * 40 + 800;
    (count > FEW_ROWS ? this.large : this.small).set(position, opened, { size });
    return opened;
  }
}
