import type { Day, Stamp } from '#events';
import type { Tick } from '#methodology';
import type { ObservationTables, Span, StoredSegment } from '../catalog/observation-tables';
import { addTo } from '../search';
import type { OpenPacks } from './open-packs';
import { SmallPacks } from './small-packs';
import { earlierTick, laterTick, Spans } from './spans';

interface Series {
  readonly type: string;
  readonly name: string;
  /** Its stretches in the packs that are not small, as far as they have been read. */
  readonly segments: Spans<StoredSegment>;
  segmentsThrough: number;
  /** The position of its first pack, once it has one. */
  firstPack: number | undefined;
  soughtThrough: number;
}

/** What one span takes in memory, about. */
const BYTES_PER_SPAN = 150;

/** The ticks of one day. It reads the catalog on as cutoffs rise. */
export class TapeDay {
  private readonly series = new Map<string, Series>();
  private readonly small = new Map<string, SmallPacks>();
  private readThrough = 0;
  private lastLargePack = 0;
  private readonly spans = { live: 0, imported: 0 };

  constructor(
    private readonly day: Day,
    private readonly tables: ObservationTables,
    private readonly packs: OpenPacks,
  ) {}

  /** What it holds on a feed's small packs, or on large ones. */
  bytes(source: 'live' | 'imported'): number {
    return this.spans[source] * BYTES_PER_SPAN;
  }

  last(key: string, from: Stamp, through: Stamp, cutoff: number): Tick | undefined {
    const series = this.seen(key, cutoff);
    if (series === undefined) return undefined;
    const { name, type, segments } = series;
    const inLarge = segments.last(from, through, cutoff, ({ position, last, lastValue, lastPosition }) =>
      last <= through
        ? { stamp: last, value: lastValue, position: lastPosition }
        : this.packs.at(position).last(name, through),
    );
    const inSmall = this.small.get(type)?.last(name, through, cutoff);
    return inSmall && inSmall.stamp >= from ? laterTick(inLarge, inSmall) : inLarge;
  }

  first(
    key: string,
    from: Stamp,
    through: Stamp,
    cutoff: number,
    hides: (position: number) => boolean,
  ): Stamp | undefined {
    const series = this.seen(key, cutoff);
    if (series === undefined) return undefined;
    const { name, type, segments } = series;
    const inLarge = segments.first(from, through, cutoff, ({ position }) =>
      this.packs.at(position).first(name, from, hides),
    );
    const tick = earlierTick(inLarge, this.small.get(type)?.first(name, from, cutoff, hides));
    return tick && tick.stamp <= through ? tick.stamp : undefined;
  }

  /** In no particular order. */
  between(key: string, from: Stamp, through: Stamp, cutoff: number): Tick[] {
    const series = this.seen(key, cutoff);
    if (series === undefined) return [];
    return [series.segments, this.small.get(series.type)?.spans]
      .flatMap((spans): Span[] => spans?.overlapping(from, through, cutoff) ?? [])
      .flatMap(({ position }) => this.packs.at(position).ticks(series.name))
      .filter(({ stamp }) => stamp >= from && stamp <= through);
  }

  /** The positions of the packs between two that hold a series, in order. */
  packsOf(key: string, after: number, through: number): number[] {
    const series = this.seen(key, through);
    if (series === undefined) return [];
    const small = (this.small.get(series.type)?.storedBetween(after, through) ?? []).filter(({ position }) =>
      this.packs.at(position).pack.names.includes(series.name),
    );
    return [...series.segments.items, ...small]
      .map(({ position }) => position)
      .filter((position) => position > after && position <= through)
      .sort((a, b) => a - b);
  }

  /** Nothing if the series has no tick by the cutoff. */
  private seen(key: string, cutoff: number): Series | undefined {
    const { day, tables } = this;
    let series = this.series.get(key);
    if (series === undefined) {
      const colon = key.indexOf(':');
      const [type, name] = [key.slice(0, colon), key.slice(colon + 1)];
      series = { type, name, segments: new Spans(), segmentsThrough: 0, firstPack: undefined, soughtThrough: 0 };
      this.series.set(key, series);
    }
    if (series.firstPack === undefined && series.soughtThrough < cutoff) {
      series.firstPack = tables.tickDays(key, day, day, cutoff)[0]?.position;
      series.soughtThrough = cutoff;
    }
    if ((series.firstPack ?? Infinity) > cutoff) return undefined;
    if (this.readThrough < cutoff) this.readOn(cutoff);
    if (series.segmentsThrough < this.lastLargePack) {
      const segments = tables.segments(key, day, series.segmentsThrough, this.lastLargePack);
      series.segments.add(segments);
      series.segmentsThrough = this.lastLargePack;
      this.spans.imported += segments.length + 1;
    }
    return series;
  }

  private readOn(cutoff: number): void {
    const byType = new Map<string, Span[]>();
    for (const { position, first, last, type, isLive } of this.tables.packs(this.day, this.readThrough, cutoff)) {
      if (isLive) addTo(byType, type, { position, first, last });
      else this.lastLargePack = position;
    }
    for (const [type, spans] of byType) {
      const small = this.small.get(type) ?? new SmallPacks(this.packs);
      this.small.set(type, small);
      small.add(spans);
      this.spans.live += spans.length;
    }
    this.readThrough = cutoff;
  }
}
