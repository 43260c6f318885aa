import { type Day, type Decided, END_OF_DAY, type MarkLevel, type MarkStatus, present, type Stamp } from '#events';
import { type Explanation, type Figure, given, Incalculable } from './figure';
import type { Closing, DayContext, DividendSource, IndexState, Kind, Session } from './kind';
import type { Feed, Mark } from './mark';
import { type Hours, MARK_INTERVAL } from './market/calendar';
import { type Decimal, fixed, ONE } from './numbers';
import { Interventions } from './publication';

export interface IndexClose extends Closing {
  readonly level: Figure | undefined;
  readonly state: IndexState;
  readonly decided: readonly Decided[];
}

interface Publication {
  readonly feed: Feed;
  readonly interventions: Interventions;
  opening?: Stamp;
}

/** One index on one day: what every kind has in common, around the kind's own session. */
export class IndexDay {
  readonly index: string;
  readonly day: Day;
  readonly hours: Hours;
  readonly session: Session;
  private closed: IndexClose | undefined;
  private closingLevel: { readonly level: Figure | undefined } | undefined;
  private lastMark: { readonly mark: Mark; readonly level: Figure | undefined } | undefined;
  private publication: Publication | undefined;
  private followed: readonly IndexDay[] | undefined;

  constructor(
    readonly kind: Kind,
    readonly context: DayContext,
  ) {
    ({ index: this.index, day: this.day } = context);
    this.hours = kind.hours ?? context.market.calendar.hours(context.day);
    this.session = kind.open(context);
  }

  /** The previous close, on today's scale. Only a dependant that is past its own base date may ask. */
  get levelBefore(): Decimal {
    const level = this.context.previous?.level;
    if (level?.gt(0)) return level;
    throw new Incalculable(
      `${this.index} has no level above zero on ${this.context.previousDay}.`,
      'An index that depends on it cannot be calculated: check its facts.',
    );
  }

  level(mark?: Mark): Figure | undefined {
    if (mark === undefined) return (this.closingLevel ??= { level: this.levelAtClose() }).level;
    if (this.lastMark?.mark !== mark) {
      const waiting = this.kind.waitsForOpening && mark.stamp < this.opening(mark.feed);
      this.lastMark = { mark, level: waiting ? undefined : this.session.level(mark) };
    }
    return this.lastMark.level;
  }

  dividends(): DividendSource {
    return present(this.session.dividends?.(), `the dividends of ${this.index}`);
  }

  published(level: Figure): string {
    return fixed(level.value, this.kind.places ?? 2);
  }

  /** What is published at a mark, if anything. */
  at(mark: Mark): MarkLevel | undefined {
    if (mark.stamp < this.hours.opens || mark.stamp > this.hours.lastMark) return undefined;
    const status = this.status(mark);
    if (status === 'suspended') return { index: this.index, status };
    const level = this.level(mark);
    return level && { index: this.index, level: this.published(level), status };
  }

  explainLevelBefore(): Explanation {
    return given(`${this.index} at the close of ${this.context.previousDay}`, this.levelBefore);
  }

  close(): IndexClose {
    if (this.closed) return this.closed;
    const level = this.level();
    const { index, day, previousDay, market } = this.context;
    const rebasings = market.facts.between('rebasing', index, previousDay, day);
    const rebasedBy =
      rebasings.length === 0 ? undefined : rebasings.reduce((product, { fact }) => product.times(fact.factor), ONE);
    const closing = this.session.close?.() ?? {};
    const state = {
      level: rebasedBy ? level?.value.times(rebasedBy) : level?.value,
      rebasedBy,
      memory: closing.memory,
    };
    return (this.closed = { ...closing, level, state, decided: closing.decided ?? [] });
  }

  private levelAtClose(): Figure | undefined {
    if (this.kind.hours === undefined) return this.session.level();
    // EXT §3.7: after a halt, the close is the last level that was published.
    const feed: Feed = { facts: this.context.market.facts, lastPreOpening: () => undefined };
    const { interventions } = this.publicationFor(feed);
    let stamp = this.hours.lastMark;
    while (stamp >= this.hours.opens && interventions.conditionAt(stamp) === 'suspended') stamp -= MARK_INTERVAL;
    return stamp < this.hours.opens ? undefined : this.session.level({ stamp, feed });
  }

  private status(mark: Mark): MarkStatus {
    const condition = this.conditionAt(mark);
    if (condition) return condition;
    const opening = this.opening(mark.feed);
    return mark.stamp < opening ? 'pre-opening' : mark.stamp < opening + MARK_INTERVAL ? 'opening' : 'live';
  }

  private conditionAt(mark: Mark): 'suspended' | 'indicative' | undefined {
    let condition = this.publicationFor(mark.feed).interventions.conditionAt(mark.stamp);
    for (const other of this.follows()) if (condition !== 'suspended') condition = other.conditionAt(mark) ?? condition;
    return condition;
  }

  /** The mark of the official opening; past the end of the day if there is none. */
  private opening(feed: Feed): Stamp {
    const publication = this.publicationFor(feed);
    if (publication.opening !== undefined) return publication.opening;
    const ready = this.session.opensAt
      ? [this.session.opensAt(feed) ?? END_OF_DAY]
      : this.follows().map((other) => other.opening(feed));
    const earliest = Math.max(this.hours.opens, ...ready, (feed.lastPreOpening(this.index) ?? 0) + 1);
    return (publication.opening = publication.interventions.firstFreeMark(earliest));
  }

  private follows(): readonly IndexDay[] {
    const { parameters, today } = this.context;
    return (this.followed ??= this.session.opensAt
      ? []
      : this.kind.dependencies(parameters).map(({ index }) => today(index)));
  }

  private publicationFor(feed: Feed): Publication {
    if (this.publication?.feed !== feed)
      this.publication = { feed, interventions: new Interventions(feed.facts, this.index, this.day) };
    return this.publication;
  }
}
