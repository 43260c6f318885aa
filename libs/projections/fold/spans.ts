import { present, type Stamp } from '#events';
import type { Tick } from '#methodology';
import type { Span } from '../catalog/observation-tables';
import { countWhile } from '../search';

/** Of equal stamps, the tick that was appended later counts. */
export function laterTick(a: Tick | undefined, b: Tick | undefined): Tick | undefined {
  return a && (!b || a.stamp > b.stamp || (a.stamp === b.stamp && a.position > b.position)) ? a : b;
}

export function earlierTick(a: Tick | undefined, b: Tick | undefined): Tick | undefined {
  return a && (!b || a.stamp <= b.stamp) ? a : b;
}

/** Stretches of one day's ticks, which may overlap and may arrive in any order. */
export class Spans<Item extends Span> {
  /** In order of their first stamps. */
  readonly items: Item[] = [];
  /** For each, the latest stamp in it or in any that starts before it. */
  private readonly reaches: Stamp[] = [];

  add(added: readonly Item[]): void {
    const { items, reaches } = this;
    let changedFrom = items.length;
    for (const item of added) {
      const isNext = (items.at(-1)?.first ?? 0) <= item.first;
      const place = isNext ? items.length : countWhile(items, ({ first }) => first <= item.first);
      items.splice(place, 0, item);
      changedFrom = Math.min(changedFrom, place);
    }
    for (let place = changedFrom; place < items.length; place++)
      reaches[place] = Math.max(present(items[place]).last, reaches[place - 1] ?? 0);
  }

  /** The last tick by `through`, if it is not before `from`. `lastIn` gives one span's last tick by `through`. */
  last(from: Stamp, through: Stamp, cutoff: number, lastIn: (item: Item) => Tick | undefined): Tick | undefined {
    const { items, reaches } = this;
    let best: Tick | undefined;
    for (let place = countWhile(items, ({ first }) => first <= through) - 1; place >= 0; place--) {
      const [item, needed] = [present(items[place]), best?.stamp ?? from];
      if (present(reaches[place]) < needed) break;
      if (item.position > cutoff || item.last < needed) continue;
      const tick = lastIn(item);
      if (tick && tick.stamp >= from) best = laterTick(best, tick);
    }
    return best;
  }

  /** Likewise the first from `from` on, looking no further than the spans that start by `through`. */
  first(from: Stamp, through: Stamp, cutoff: number, firstIn: (item: Item) => Tick | undefined): Tick | undefined {
    let best: Tick | undefined;
    for (const item of this.items) {
      if (item.first > (best?.stamp ?? through)) break;
      if (item.position <= cutoff && item.last >= from) best = earlierTick(best, firstIn(item));
    }
    return best;
  }

  overlapping(from: Stamp, through: Stamp, cutoff: number): Item[] {
    return this.items.filter(({ position, first, last }) => position <= cutoff && first <= through && last >= from);
  }
}
