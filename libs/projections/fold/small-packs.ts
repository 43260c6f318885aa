import { END_OF_DAY, type Stamp } from '#events';
import type { Tick } from '#methodology';
import type { Span } from '../catalog/observation-tables';
import { countWhile } from '../search';
import type { OpenPacks } from './open-packs';
import { earlierTick, laterTick, Spans } from './spans';

/** What was last found of a name, for a bound in time and a cutoff. */
interface Finding {
  readonly bound: Stamp;
  readonly cutoff: number;
  readonly tick: Tick | undefined;
}

/**
 * A day's small packs of one type. The catalog does not say which names each holds, so they are searched in time order.
 * Marks move forward, and each search goes on from the last, so that a share that seldom trades costs no more than another.
 */
export class SmallPacks {
  readonly spans = new Spans<Span>();
  private readonly byPosition: Span[] = [];
  private readonly lasts = new Map<string, Finding>();
  private readonly firsts = new Map<string, Finding>();

  constructor(private readonly packs: OpenPacks) {}

  add(spans: readonly Span[]): void {
    this.spans.add(spans);
    for (const span of spans) this.byPosition.push(span);
  }

  last(name: string, through: Stamp, cutoff: number): Tick | undefined {
    const lastIn = ({ position }: Span): Tick | undefined => this.packs.at(position).last(name, through);
    const before = this.lasts.get(name);
    const known = before && before.bound <= through && before.cutoff <= cutoff ? before : undefined;
    let tick = this.spans.last(known ? known.bound + 1 : 0, through, cutoff, lastIn);
    if (known && tick === undefined) {
      ({ tick } = known);
      for (const late of this.storedBetween(known.cutoff, cutoff))
        if (late.first <= known.bound && late.last >= (tick?.stamp ?? 0)) tick = laterTick(tick, lastIn(late));
    }
    this.lasts.set(name, { bound: through, cutoff, tick });
    return tick;
  }

  first(name: string, from: Stamp, cutoff: number, hides: (position: number) => boolean): Tick | undefined {
    const firstIn = ({ position }: Span): Tick | undefined => this.packs.at(position).first(name, from);
    const known = this.firsts.get(name);
    let tick = known?.tick;
    if (known?.bound !== from || known.cutoff > cutoff) tick = this.spans.first(from, END_OF_DAY, cutoff, firstIn);
    else {
      for (const late of this.storedBetween(known.cutoff, cutoff))
        if (late.first < (tick?.stamp ?? END_OF_DAY) && late.last >= from) tick = earlierTick(tick, firstIn(late));
    }
    this.firsts.set(name, { bound: from, cutoff, tick });
    if (tick === undefined || !hides(tick.position)) return tick;
    return this.spans.first(from, END_OF_DAY, cutoff, ({ position }) =>
      this.packs.at(position).first(name, from, hides),
    );
  }

  storedBetween(after: number, through: number): Span[] {
    const countBy = (bound: number): number => countWhile(this.byPosition, ({ position }) => position <= bound);
    return after === through ? [] : this.byPosition.slice(countBy(after), countBy(through));
  }
}
