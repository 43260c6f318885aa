import { SECOND, type Stamp } from '#events';
import type { Tick } from '#methodology';
import type { Span } from '../catalog/observation-tables';
import type { OpenPacks } from './open-packs';
import type { Spans } from './spans';

const FIRST_LOOK_BACK = 15 * SECOND;

/**
 * Each name's last tick by an instant, among the small packs stored up to a cutoff. A pack is read once for all its
 * names, and the board looks back only as far as it must to find the name that is asked for.
 */
export class PriceBoard {
  private readonly ticks = new Map<string, Tick>();
  /** Every tick from this stamp on has been taken in. */
  private floor: Stamp;

  constructor(
    private readonly spans: Spans<Span>,
    private readonly packs: OpenPacks,
    public through: Stamp,
    public cutoff: number,
  ) {
    this.floor = through + 1;
  }

  last(name: string): Tick | undefined {
    for (;;) {
      const tick = this.ticks.get(name);
      if (this.floor <= 0 || (tick && tick.stamp >= this.floor)) return tick;
      const { floor, through, cutoff } = this;
      const lower = Math.max(0, floor - Math.max(FIRST_LOOK_BACK, through - floor));
      for (const { position } of this.spans.overlapping(lower, floor - 1, cutoff))
        this.packs.at(position).updateLasts(this.ticks, through);
      this.floor = lower;
    }
  }

  /** `stored` are the packs between the two cutoffs. */
  moveOn(through: Stamp, cutoff: number, stored: readonly Span[]): void {
    const late = stored.filter(({ first, last }) => first <= through && Math.min(last, through) <= this.through);
    const spans =
      through > this.through ? [...late, ...this.spans.overlapping(this.through + 1, through, cutoff)] : late;
    // All are read first, since a board that had moved half way would answer for no instant.
    const opened = spans.map(({ position }) => this.packs.at(position));
    for (const pack of opened) pack.updateLasts(this.ticks, through);
    [this.through, this.cutoff] = [through, cutoff];
  }
}
