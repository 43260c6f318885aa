import { type Day, type ObservationType, seriesOf, streamOfSeries } from '#events';
import type { Connection } from './connection';
import { POSITIONS_PER_BLOCK } from './schema';

/** The names of each kind that have been met within one block or day. */
class Met {
  private within: number | Day | undefined;
  private readonly byKind = new Map<string, Set<string>>();

  /** Those that had not been met yet. */
  add(within: number | Day, kind: string, names: readonly string[]): string[] {
    if (within !== this.within) this.byKind.clear();
    this.within = within;
    const met = this.byKind.get(kind) ?? new Set();
    this.byKind.set(kind, met);
    return names.filter((name) => met.size < met.add(name).size);
  }
}

/** Notes what each record names. Rows that it has just written are not offered again, since a call costs more than a row. */
export class Mentions {
  private readonly inBlock = new Met();
  private readonly onDay = new Met();

  constructor(private readonly connection: Connection) {}

  add(position: number, streams: readonly string[]): void {
    this.insert('mentions SELECT value, ?', streams, position);
  }

  /** For a mark or a small pack, whose names are all of one kind. */
  addLive(position: number, kind: string, names: readonly string[], streamOf: (name: string) => string): void {
    const block = Math.floor(position / POSITIONS_PER_BLOCK);
    const streams = this.inBlock.add(block, kind, names).map(streamOf);
    this.insert('live_mentions SELECT value, ?, ?', streams, block, position);
  }

  addPack(position: number, type: ObservationType, names: readonly string[], isLive: boolean): void {
    const streamOf = (name: string): string => streamOfSeries(type, name);
    if (isLive) this.addLive(position, type, names, streamOf);
    else this.add(position, names.map(streamOf));
  }

  addTickDay(position: number, type: ObservationType, names: readonly string[], day: Day): void {
    const series = this.onDay.add(day, type, names).map((name) => seriesOf(type, name));
    this.insert('tick_days SELECT value, ?, ?', series, day, position);
  }

  private insert(into: string, names: readonly string[], ...columns: unknown[]): void {
    if (names.length > 0)
      this.connection
        .statement(`INSERT OR IGNORE INTO ${into} FROM json_each(?)`)
        .run(...columns, JSON.stringify(names));
  }
}
