import type { Day } from '#events';
import type { Catalog } from './catalog';
import { POSITIONS_PER_BLOCK } from './schema';

export interface Named {
  readonly lastDay: Day;
  readonly streams: readonly string[];
  /** Of a pack of ticks. */
  readonly series?: readonly string[];
  readonly isLive?: boolean;
}

/** Notes what each record names. Rows that it has just written are not offered again, since a call costs more than a row. */
export class Mentions {
  private block = { number: -1, streams: new Set<string>() };
  private day = { date: '', series: new Set<string>() };

  constructor(private readonly catalog: Catalog) {}

  add(position: number, { streams, series, isLive, lastDay }: Named): void {
    const number = Math.floor(position / POSITIONS_PER_BLOCK);
    if (this.block.number !== number) this.block = { number, streams: new Set() };
    if (isLive) this.insert('live_mentions SELECT value, ?, ?', unseen(this.block.streams, streams), number, position);
    else this.insert('mentions SELECT value, ?', streams, position);
    if (series === undefined) return;
    if (this.day.date !== lastDay) this.day = { date: lastDay, series: new Set() };
    this.insert('tick_days SELECT value, ?, ?', unseen(this.day.series, series), lastDay, position);
  }

  private insert(into: string, names: readonly string[], ...columns: unknown[]): void {
    if (names.length > 0)
      this.catalog.connection
        .statement(`INSERT OR IGNORE INTO ${into} FROM json_each(?)`)
        .run(...columns, JSON.stringify(names));
  }
}

const unseen = (seen: Set<string>, names: readonly string[]): string[] =>
  names.filter((name) => seen.size < seen.add(name).size);
