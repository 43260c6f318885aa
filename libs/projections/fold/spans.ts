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
  /** For each, the place of the nearest one before it that ends later, or −1. A search passes over those between. */
  private readonly outlastedBy: number[] = [];
  private reached = -1;

  add(added: readonly Item[]): void {
    const { items, outlastedBy } = this;
    let changedFrom = items.length;
    for (const item of added) {
      const isNext = (items.at(-1)?.first ?? 0) <= item.first;
      const place = isNext ? items.length : countWhile(items, ({ first }) => first <= item.first);
      if (isNext) items.push(item);
      else items.splice(place, 0, item);
      changedFrom = Math.min(changedFrom, place);
    }
    for (let place = changedFrom; place < items.length; place++) {
      let other = place - 1;
      while (other >= 0 && present(items[other]).last <= present(items[place]).last)
        other = present(outlastedBy[other]);
      outlastedBy[place] = other;
    }
  }

  /** The last tick by `through`, if it is not before `from`. `lastIn` gives one span's last tick by `through`. */
  last(from: Stamp, through: Stamp, cutoff: number, lastIn: (item: Item) => Tick | undefined): Tick | undefined {
    const { items, outlastedBy } = this;
    let best: Tick | undefined;
    for (let place = this.lastStartedBy(through); place >= 0;) {
      const item = present(items[place]);
      const isTooEarly = item.last < (best?.stamp ?? from);
      const tick = isTooEarly || item.position > cutoff ? undefined : lastIn(item);
      if (tick && tick.stamp >= from) best = laterTick(best, tick);
      place = isTooEarly ? present(outlastedBy[place]) : place - 1;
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

  /** Those that start last come first. */
  overlapping(from: Stamp, through: Stamp, cutoff: number): Item[] {
    const { items, outlastedBy } = this;
    const found: Item[] = [];
    for (let place = this.lastStartedBy(through); place >= 0;) {
      const item = present(items[place]);
      if (item.last >= from && item.position <= cutoff) found.push(item);
      place = item.last < from ? present(outlastedBy[place]) : place - 1;
    }
    return found;
  }

  /** Marks move forward, so the last answer nearly always holds again. */
  private lastStartedBy(stamp: Stamp): number {
    const { items, reached } = this;
    const holds =
      reached >= 0 && present(items[reached]).first <= stamp && (items[reached + 1]?.first ?? Infinity) > stamp;
    return holds ? reached : (this.reached = countWhile(items, ({ first }) => first <= stamp) - 1);
  }
}
