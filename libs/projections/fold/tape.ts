import { type Day, type Stamp } from '#events';
import type { Tick } from '#methodology';
import type { Catalog } from '../catalog/catalog';
import { type OpenPack, OpenPacks } from './open-packs';
import { TapeDay } from './tape-day';

/**
 * About three live days, which are read in order, and sixty of 400,000 trades imported at once, which take far longer
 * to read again. The day in use is kept whatever its size.
 */
const BYTES_KEPT = { live: 6 << 20, imported: 36 << 20 };
const DAYS_KEPT = 64;

/** Finds ticks by time. Each lookup names a cutoff, and sees only the packs stored up to it. */
export class Tape {
  /** The least recently used first. */
  private readonly days = new Map<Day, TapeDay>();
  private readonly packs: OpenPacks;
  private current: readonly [Day, TapeDay] | undefined;

  constructor(private readonly catalog: Catalog) {
    this.packs = new OpenPacks(catalog);
  }

  last(series: string, day: Day, from: Stamp, through: Stamp, cutoff: number): Tick | undefined {
    return this.day(day).last(series, from, through, cutoff);
  }

  first(
    series: string,
    day: Day,
    from: Stamp,
    through: Stamp,
    cutoff: number,
    hides: (position: number) => boolean,
  ): Stamp | undefined {
    return this.day(day).first(series, from, through, cutoff, hides);
  }

  /** In no particular order. */
  between(series: string, day: Day, from: Stamp, through: Stamp, cutoff: number): Tick[] {
    return this.day(day).between(series, from, through, cutoff);
  }

  /** The packs that hold a series' ticks of a period and were imported between two positions, by day and position. */
  packsOf(series: string, from: Day, to: Day, after: number, through: number): { day: Day; position: number }[] {
    return this.catalog.observations.tickDays(series, from, to, through).flatMap(({ day }) =>
      this.day(day)
        .packsOf(series, after, through)
        .map((position) => ({ day, position })),
    );
  }

  open(position: number): OpenPack {
    return this.packs.at(position);
  }

  private day(day: Day): TapeDay {
    if (this.current?.[0] === day) return this.current[1];
    const { days } = this;
    const wanted = days.get(day) ?? new TapeDay(day, this.catalog.observations, this.packs);
    // A day grows as it is read, so the bound is held whenever a new one is begun.
    if (!days.delete(day)) this.makeRoom();
    days.set(day, wanted);
    this.current = [day, wanted];
    return wanted;
  }

  private makeRoom(): void {
    const { days } = this;
    for (const source of ['live', 'imported'] as const) {
      let bytes = [...days.values()].reduce((sum, day) => sum + day.bytes(source), 0);
      for (const [day, dropped] of days) {
        if (bytes <= BYTES_KEPT[source] && days.size < DAYS_KEPT) break;
        bytes -= dropped.bytes(source);
        days.delete(day);
      }
    }
  }
}
