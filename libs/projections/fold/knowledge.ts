import { LRUCache } from 'lru-cache';
import { compareText, type Day, earlier, END, type Fact, present } from '#events';
import { type Calendar, type Definition, type Feed, kindOf, Market } from '#methodology';
import type { Change, Seal } from './book';
import { FactView, type Sources } from './fact-view';
import { Overlay } from './overlay';
import { QuestionedFacts, type Questions } from './questions';
import { countWhile } from './search';

export interface Suppositions {
  /** A correction that is not stored yet, at the positions that it would take. */
  readonly proposed?: readonly Change[];
  /** Collects what the calculation asks. */
  readonly questions?: Questions;
}

/** Each index after those it depends on, and otherwise by name, so that the order of importing does not show. */
function inDependencyOrder(definitions: readonly Definition[]): Definition[] {
  const byName = new Map(definitions.map((known) => [known.fact.index, known]));
  const ordered = new Map<string, Definition | undefined>();
  const visit = (index: string): void => {
    const known = byName.get(index);
    if (known === undefined) return;
    byName.delete(index);
    for (const dependency of kindOf(known.fact).dependencies(known.fact)) visit(dependency.index);
    ordered.set(index, known);
  };
  [...byName.keys()].sort(compareText).forEach(visit);
  return [...ordered.values()].map((known) => present(known));
}

/**
 * The ledger as known at one position, and what each day may see of it: the facts stored before the commit that
 * closed the day (its horizon), and every restating correction.
 */
export class Knowledge {
  /** The horizon of days that are not closed. */
  readonly openHorizon: number;
  readonly lastClosed: Day | undefined;
  /** The position of the last restatement or back-calculation, or 0. */
  readonly revision: number;
  /** Everything known, for days that are not closed. */
  readonly facts: FactView;
  readonly calendar: Calendar;
  readonly definitions: readonly Definition[];
  /** Indices defined with a base date in the closed past, whose back-calculation the next close will record. */
  readonly pending: ReadonlySet<string>;
  private readonly changes: readonly Change[];
  private readonly forward: readonly Change[];
  private readonly restatedAt: number;
  private readonly closedCount: number;
  private readonly backCalculatedAt = new Map<string, number>();
  private readonly overlays = new LRUCache<number, Overlay>({ max: 4 });
  private readonly markets = new LRUCache<number, Market>({ max: 8 });

  constructor(
    readonly sources: Sources,
    readonly position: number,
    readonly suppositions: Suppositions = {},
  ) {
    const { book } = sources;
    const { proposed = [] } = suppositions;
    this.changes = [
      ...book.changes.slice(
        0,
        countWhile(book.changes, (change) => change.position <= position),
      ),
      ...proposed,
    ];
    this.forward = this.changes.filter(({ treatment }) => treatment === 'forward');
    this.restatedAt = this.changes.findLast(({ treatment }) => treatment === 'restate')?.position ?? 0;
    this.openHorizon = proposed.at(-1)?.position ?? position;
    this.closedCount = countWhile(book.closes, (seal) => seal.position <= position);
    this.lastClosed = book.closes[this.closedCount - 1]?.day;
    this.revision = book.revisions.findLast((revision) => revision.position <= position)?.position ?? 0;
    this.facts = this.factsAt(this.openHorizon);
    this.calendar = this.marketAt(this.openHorizon).calendar;
    this.definitions = inDependencyOrder(this.facts.every('definition'));
    const pending = new Set<string>();
    for (const { fact, origin } of this.definitions) {
      const recorded = book.backCalculations.find(
        ({ horizon, indices }) => horizon >= origin && horizon < position && indices.includes(fact.index),
      );
      const isRestated = this.changes.some((change) => change.position === origin);
      if (recorded) this.backCalculatedAt.set(fact.index, recorded.horizon);
      else if (!isRestated && (this.closeOf(fact.baseDate)?.position ?? Infinity) < origin) pending.add(fact.index);
    }
    this.pending = pending;
  }

  get firstDay(): Day {
    return this.definitions.map(({ fact }) => fact.baseDate).reduce(earlier, END);
  }

  /** The day that the next close starts with. */
  get firstOpenDay(): Day | undefined {
    if (this.lastClosed) return this.calendar.next(this.lastClosed);
    return this.definitions.length === 0 ? undefined : this.calendar.onOrAfter(this.firstDay);
  }

  definition(index: string): Definition | undefined {
    return this.definitions.find(({ fact }) => fact.index === index);
  }

  isClosed(day: Day): boolean {
    return this.lastClosed !== undefined && day <= this.lastClosed;
  }

  /** The close that first reached a day. */
  closeOf(day: Day): Seal | undefined {
    const { closes } = this.sources.book;
    const place = countWhile(closes, (seal) => seal.day < day);
    return place < this.closedCount ? closes[place] : undefined;
  }

  /** Whether the index was defined only after that day had closed. */
  isBackCalculated(index: string, day: Day): boolean {
    const close = this.closeOf(day);
    return close !== undefined && this.horizon(index, day) > close.horizon;
  }

  horizon(index: string, day: Day): number {
    const close = this.closeOf(day);
    if (close === undefined || this.pending.has(index)) return this.openHorizon;
    return Math.max(close.horizon, this.backCalculatedAt.get(index) ?? 0);
  }

  marketAt(horizon: number): Market {
    let market = this.markets.get(horizon);
    if (market === undefined) {
      const { questions } = this.suppositions;
      const facts = this.factsAt(horizon);
      this.markets.set(horizon, (market = new Market(questions ? new QuestionedFacts(facts, questions) : facts)));
    }
    return market;
  }

  /** A live mark never sees a trade that was stored after it. */
  feedAt(horizon: number, day: Day, isLive: boolean): Feed {
    const { facts } = this.marketAt(horizon);
    const sql =
      'SELECT stamp FROM pre_openings WHERE day = ? AND name = ? AND position <= ? ORDER BY position DESC LIMIT 1';
    return {
      facts: isLive ? facts.ahead : facts,
      lastPreOpening: (index) =>
        this.sources.catalog.get<{ stamp: number }>(sql, day, index, Math.min(horizon, this.position))?.stamp,
    };
  }

  /** The old and new versions of the facts corrected forward between two horizons. */
  correctedForward(after: number, through: number): Fact[] {
    const changes = this.forward.filter(({ position }) => position > after && position <= through);
    return changes.flatMap(({ was, fact }) => [was ?? [], fact ?? []].flat());
  }

  private factsAt(horizon: number): FactView {
    const seen = countWhile(this.forward, ({ position }) => position <= horizon);
    let overlay = this.overlays.get(seen);
    if (overlay === undefined) {
      overlay = new Overlay(
        this.changes.filter(({ treatment, position }) => treatment === 'restate' || position <= horizon),
      );
      this.overlays.set(seen, overlay);
    }
    const atHorizon = new FactView(this.sources, Math.min(horizon, this.position), overlay);
    // Old facts that were imported later changed no closed day, or they would have been refused. A restatement may come
    // to need them, though: the closes of a share that it adds to a past composition, say.
    return this.restatedAt > horizon
      ? new FactView(this.sources, Math.min(this.restatedAt, this.position), overlay, atHorizon)
      : atHorizon;
  }
}
