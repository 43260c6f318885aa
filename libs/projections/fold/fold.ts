import { LRUCache } from 'lru-cache';
import type { Day } from '#events';
import { lastPositionOf } from '#ledger';
import type { Feed, TradingDay } from '#methodology';
import type { Catalog, Entry } from '../catalog/catalog';
import { Book } from './book';
import type { Sources } from './fact-view';
import { Knowledge, type Suppositions } from './knowledge';
import { Snapshots } from './snapshots';
import { Tape } from './tape';
import { Timeline } from './timeline';

/** A trading day together with the ticks that its marks may see. */
export interface Intraday {
  readonly tradingDay: TradingDay;
  readonly feed: Feed;
}

/** Everything that can be calculated from one catalog, at any position up to the one that its book has reached. */
export class Fold implements Sources {
  readonly book: Book;
  readonly tape: Tape;
  readonly snapshots: Snapshots;
  private readonly known = new LRUCache<number, Knowledge>({ max: 8 });
  private readonly timelines = new LRUCache<number, Timeline>({ max: 4 });

  constructor(readonly catalog: Catalog) {
    this.book = new Book(catalog);
    this.tape = new Tape(catalog);
    this.snapshots = new Snapshots(this);
  }

  /** The last position taken in. */
  get position(): number {
    return this.book.position;
  }

  /** Takes in what the catalog holds up to the end of a commit. */
  advanceTo(position: number): void {
    this.book.advanceTo(position);
  }

  knowledge(position: number): Knowledge {
    let knowledge = this.known.get(position);
    if (knowledge === undefined) this.known.set(position, (knowledge = new Knowledge(this, position)));
    return knowledge;
  }

  timeline(position: number): Timeline {
    let timeline = this.timelines.get(position);
    if (timeline === undefined)
      this.timelines.set(position, (timeline = new Timeline(this.knowledge(position), this.snapshots, 'all')));
    return timeline;
  }

  /** The recorded history, under a correction not yet stored or with its questions noted. */
  supposing(position: number, suppositions: Suppositions): Timeline {
    return new Timeline(new Knowledge(this, position, suppositions), this.snapshots, 'recorded');
  }

  /** A day's marks as known at `position`, seeing the facts up to `horizon`. */
  intraday(position: number, day: Day, horizon: number): Intraday {
    const timeline = this.timeline(this.settingOf(position, day));
    return { tradingDay: timeline.day(day), feed: this.knowledge(position).feedAt(horizon, day, false) };
  }

  /** A mark that was published live after `horizon`, under the restatements known at `position`. */
  liveMark(position: number, day: Day, horizon: number): Intraday {
    if (!this.isRestatedSince(horizon, position, day)) return this.intraday(horizon, day, horizon);
    const timeline = this.timeline(position);
    return {
      tradingDay: timeline.day(day, this.settingOf(horizon, day)),
      feed: timeline.knowledge.feedAt(horizon, day, true),
    };
  }

  /** Whether a restatement between two positions may have changed a day. */
  isRestatedSince(after: number, through: number, day: Day): boolean {
    const isRestatement = (position: number): boolean => this.catalog.entry(position)?.role === 'correction';
    return this.book.revisions.some(
      ({ position, from }) => position > after && position <= through && from <= day && isRestatement(position),
    );
  }

  /** The last day for which the ledger has a price, a level or a live mark. */
  lastPricedDay(position: number): Day | undefined {
    const sql = `SELECT lastDay FROM records INDEXED BY records_by_day WHERE role = ? AND position <= ?
      AND type NOT IN ('RateFixed', 'FxRateObserved') ORDER BY lastDay DESC LIMIT 1`;
    return ['ticks', 'daily', 'mark']
      .flatMap((role) => this.catalog.get<Entry>(sql, role, position)?.lastDay ?? [])
      .sort()
      .at(-1);
  }

  /**
   * The last position that bears on how a day starts. The day's own ticks and marks do not, so that a live feed
   * does not make every mark work out the basket, the dividends and the VaR weight again.
   */
  private settingOf(position: number, day: Day): number {
    if (this.knowledge(position).pending.size > 0) return position;
    const entries = (['reference', 'daily', 'correction', 'seal'] as const).map((role) =>
      this.catalog.lastEntry(role, position),
    );
    const sql = `SELECT max(position + count - 1) AS position FROM records INDEXED BY records_by_day
      WHERE role = 'ticks' AND lastDay > ? AND lastDay < ? AND position <= ?`;
    const earlierTicks = this.catalog.get<{ position: number | null }>(
      sql,
      this.knowledge(position).lastClosed ?? '',
      day,
      position,
    );
    return Math.max(earlierTicks?.position ?? 0, ...entries.map((entry) => (entry ? lastPositionOf(entry) : 0)));
  }
}
