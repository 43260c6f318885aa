import { END_OF_DAY, SECOND, type Stamp } from '#events';
import type { Tick } from '#methodology';
import type { Span } from '../catalog/observation-tables';
import { countWhile } from '../search';
import type { OpenPacks } from './open-packs';
import { PriceBoard } from './price-board';
import { earlierTick, Spans } from './spans';

/** A restatement asks in turn about a live mark and about the closed day. */
const BOARDS_KEPT = 4;
/** Past this, a new board has less to read. */
const LONGEST_MOVE = { stamps: 300 * SECOND, packs: 1_000 };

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
  /** The one last used comes first. */
  private boards: PriceBoard[] = [];
  private stored: { readonly after: number; readonly through: number; readonly spans: readonly Span[] } | undefined;
  private readonly firsts = new Map<string, Finding>();

  constructor(private readonly packs: OpenPacks) {}

  add(spans: readonly Span[]): void {
    this.spans.add(spans);
    for (const span of spans) this.byPosition.push(span);
  }

  last(name: string, through: Stamp, cutoff: number): Tick | undefined {
    const [latest] = this.boards;
    return (latest?.through === through && latest.cutoff === cutoff ? latest : this.boardAt(through, cutoff)).last(
      name,
    );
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

  storedBetween(after: number, through: number): readonly Span[] {
    if (after === through) return [];
    // Each name of a mark asks the same.
    if (this.stored?.after === after && this.stored.through === through) return this.stored.spans;
    const countBy = (bound: number): number => countWhile(this.byPosition, ({ position }) => position <= bound);
    this.stored = { after, through, spans: this.byPosition.slice(countBy(after), countBy(through)) };
    return this.stored.spans;
  }

  private boardAt(through: Stamp, cutoff: number): PriceBoard {
    const { boards } = this;
    const isNear = (board: PriceBoard): boolean =>
      board.through <= through &&
      through - board.through <= LONGEST_MOVE.stamps &&
      board.cutoff <= cutoff &&
      this.storedBetween(board.cutoff, cutoff).length <= LONGEST_MOVE.packs;
    const near = boards.find((board) => board.through === through && board.cutoff === cutoff) ?? boards.find(isNear);
    near?.moveOn(through, cutoff, this.storedBetween(near.cutoff, cutoff));
    const board = near ?? new PriceBoard(this.spans, this.packs, through, cutoff);
    this.boards = [board, ...boards.filter((other) => other !== board)].slice(0, BOARDS_KEPT);
    return board;
  }
}
