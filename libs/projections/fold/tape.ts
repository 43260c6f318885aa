import { LRUCache } from 'lru-cache';
import {
  type Day,
  type ObservationType,
  type StoredPack,
  present,
  readPack,
  seriesOf,
  type Stamp,
  stampAt,
} from '#events';
import type { Tick } from '#methodology';
import type { Catalog } from '../catalog/catalog';
import type { StoredSegment } from '../catalog/observation-tables';
import { countWhile } from '../search';

interface Segment extends StoredSegment {
  /** The latest stamp in this segment or any that starts before it. */
  reach: Stamp;
}

interface SeriesDay {
  /** In order of their first stamps. */
  readonly segments: Segment[];
  readThrough: number;
}

export interface OpenPack {
  readonly pack: StoredPack;
  /** Each series' rows, in time order. */
  readonly rows: ReadonlyMap<string, Uint16Array>;
}

const PACK_ROWS_KEPT = 500_000;
const DAYS_KEPT = 64;

/** A counting sort into one typed array, which costs the garbage collector nothing. */
function rowsBySeries(type: ObservationType, { names, of }: StoredPack): Map<string, Uint16Array> {
  const ends = new Uint16Array(names.length + 1);
  for (const place of of) ends[place + 1] = present(ends[place + 1]) + 1;
  for (let place = 1; place < ends.length; place++) ends[place] = present(ends[place]) + present(ends[place - 1]);
  const rows = new Uint16Array(of.length);
  const bySeries = new Map(
    names.map((name, place) => [seriesOf(type, name), rows.subarray(ends[place], ends[place + 1])]),
  );
  of.forEach((place, row) => {
    const next = present(ends[place]);
    rows[next] = row;
    ends[place] = next + 1;
  });
  return bySeries;
}

/** Finds ticks by time. Each lookup names a cutoff, and sees only the packs stored up to it. */
export class Tape {
  private readonly days = new LRUCache<Day, Map<string, SeriesDay>>({ max: DAYS_KEPT });
  private readonly packs = new LRUCache<number, OpenPack>({
    maxSize: PACK_ROWS_KEPT,
    sizeCalculation: ({ pack }) => pack.of.length + 50,
  });

  constructor(private readonly catalog: Catalog) {}

  last(series: string, day: Day, from: Stamp, through: Stamp, cutoff: number): Tick | undefined {
    const segments = this.segments(series, day, cutoff);
    let best: Tick | undefined;
    for (let place = countWhile(segments, ({ first }) => first <= through) - 1; place >= 0; place--) {
      const segment = present(segments[place]);
      const needed = best?.stamp ?? from;
      if (segment.reach < needed) break;
      if (segment.position > cutoff || segment.last < needed) continue;
      const tick = this.lastIn(segment, series, through);
      if (tick.stamp > needed || (tick.stamp === needed && tick.position > (best?.position ?? 0))) best = tick;
    }
    return best;
  }

  first(
    series: string,
    day: Day,
    from: Stamp,
    through: Stamp,
    cutoff: number,
    hides: (position: number) => boolean,
  ): Stamp | undefined {
    let best = through + 1;
    for (const segment of this.segments(series, day, cutoff)) {
      if (segment.first >= best) break;
      if (segment.position > cutoff || segment.last < from) continue;
      const { pack, rows } = this.open(segment.position);
      const row = present(rows.get(series)).find(
        (each) => stampAt(pack, each) >= from && !hides(segment.position + each),
      );
      if (row !== undefined) best = Math.min(best, stampAt(pack, row));
    }
    return best <= through ? best : undefined;
  }

  /** In no particular order. */
  between(series: string, day: Day, from: Stamp, through: Stamp, cutoff: number): Tick[] {
    return this.segments(series, day, cutoff)
      .filter(({ position, first, last }) => position <= cutoff && first <= through && last >= from)
      .flatMap((segment) => this.ticksIn(segment, series))
      .filter(({ stamp }) => stamp >= from && stamp <= through);
  }

  open(position: number): OpenPack {
    const known = this.packs.get(position);
    if (known) return known;
    const { type, data } = this.catalog.record(position);
    const pack = readPack(data);
    const opened = { pack, rows: rowsBySeries(type as ObservationType, pack) };
    this.packs.set(position, opened);
    return opened;
  }

  private lastIn(segment: Segment, series: string, through: Stamp): Tick {
    if (segment.last <= through)
      return { stamp: segment.last, value: segment.lastValue, position: segment.lastPosition };
    const { pack, rows } = this.open(segment.position);
    const own = present(rows.get(series));
    const row = present(own[countWhile(own, (each) => stampAt(pack, each) <= through) - 1]);
    return { stamp: stampAt(pack, row), value: pack.valueAt(row), position: segment.position + row };
  }

  private ticksIn({ position }: Segment, series: string): Tick[] {
    const { pack, rows } = this.open(position);
    return Array.from(present(rows.get(series)), (row) => ({
      stamp: stampAt(pack, row),
      value: pack.valueAt(row),
      position: position + row,
    }));
  }

  private segments(series: string, day: Day, cutoff: number): readonly Segment[] {
    let ofDay = this.days.get(day);
    if (ofDay === undefined) this.days.set(day, (ofDay = new Map()));
    let known = ofDay.get(series);
    if (known === undefined) ofDay.set(series, (known = { segments: [], readThrough: 0 }));
    const { segments, readThrough } = known;
    if (readThrough >= cutoff) return segments;
    let changedFrom = segments.length;
    for (const segment of this.catalog.observations.segments(series, day, readThrough, cutoff)) {
      const place = countWhile(segments, ({ first }) => first <= segment.first);
      segments.splice(place, 0, Object.assign(segment, { reach: 0 }));
      changedFrom = Math.min(changedFrom, place);
    }
    for (let place = changedFrom; place < segments.length; place++) {
      present(segments[place]).reach = Math.max(present(segments[place]).last, segments[place - 1]?.reach ?? 0);
    }
    known.readThrough = cutoff;
    return segments;
  }
}
