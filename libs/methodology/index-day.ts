import {
  type Day,
  type Decided,
  END_OF_DAY,
  FIRST_RULES,
  type MarkLevel,
  type MarkStatus,
  present,
  type Stamp,
} from '#events';
import { type Doubt, explainDoubt, flagOf, isQuiet, type Suspect, suspectsAmong } from './doubts';
import { type Explanation, type Figure, type Flag, given, Incalculable } from './figure';
import type { Closing, DayContext, DividendSource, IndexState, Kind, Session } from './kind';
import type { Feed, Mark } from './mark';
import { type Hours, MARK_INTERVAL } from './market/calendar';
import { type Decimal, fixed, isAboveZero, ONE } from './numbers';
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
  /** Every mark before this one is known not to be the opening. */
  notBefore?: Stamp;
}

/** Every share is carried until it trades, and a mark's status says so already. */
const USUAL_IN_A_MARK: readonly Flag[] = ['carried-price', 'carried-level'];

/** One index on one day: what every kind has in common, around the kind's own session. */
export class IndexDay {
  readonly index: string;
  readonly day: Day;
  readonly hours: Hours;
  readonly session: Session;
  private closed: IndexClose | undefined;
  private closingLevel: { readonly level: Figure | undefined } | undefined;
  private lastMark: { readonly mark: Mark; readonly level: Figure | undefined } | undefined;
  private lastDoubts: { readonly mark: Mark; readonly doubts: readonly Doubt[] } | undefined;
  private lastText: { readonly value: Decimal; readonly text: string } | undefined;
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
    if (level && isAboveZero(level)) return level;
    throw new Incalculable(
      `${this.index} has no level above zero on ${this.context.previousDay}.`,
      'An index that depends on it cannot be calculated: check its facts.',
    );
  }

  level(mark?: Mark): Figure | undefined {
    if (mark === undefined) return (this.closingLevel ??= { level: this.levelAtClose() }).level;
    if (this.lastMark?.mark !== mark) {
      const waiting = this.kind.waitsForOpening && mark.stamp < this.opening(mark);
      this.lastMark = { mark, level: waiting ? undefined : this.session.level(mark) };
    }
    return this.lastMark.level;
  }

  dividends(): DividendSource {
    return present(this.session.dividends?.(), `the dividends of ${this.index}`);
  }

  published(level: Figure): string {
    const { value } = level;
    // A sum of points or an accrual is the same at every mark.
    if (this.lastText?.value !== value) this.lastText = { value, text: fixed(value, this.kind.places ?? 2) };
    return this.lastText.text;
  }

  /** What is published at a mark, if anything. */
  at(mark: Mark): MarkLevel | undefined {
    if (mark.stamp < this.hours.opens || mark.stamp > this.hours.lastMark) return undefined;
    const status = this.status(mark);
    if (status === 'suspended') return { index: this.index, status };
    const level = this.level(mark);
    if (level === undefined) return undefined;
    const own = this.context.market.rules === FIRST_RULES ? [] : (level.flags ?? []);
    const flags = own.filter((flag) => !USUAL_IN_A_MARK.includes(flag)).concat(this.doubts(mark).map(flagOf));
    const published = { index: this.index, level: this.published(level), status };
    return flags.length === 0 ? published : { ...published, flags: [...new Set(flags)] };
  }

  /** What the controls find wrong with a mark, in this index or in those that it follows. */
  doubts(mark: Mark): readonly Doubt[] {
    if (mark.feed.oversight === undefined) return [];
    if (this.lastDoubts?.mark !== mark) {
      const followed = this.follows().flatMap((other) => other.doubts(mark));
      this.lastDoubts = { mark, doubts: [...new Set([...this.ownDoubts(mark), ...followed])] };
    }
    return this.lastDoubts.doubts;
  }

  /** The prices that its close reads itself, and that moved by more than a limit. */
  suspectsAtClose(limitPercent: string): Suspect[] {
    return suspectsAmong(this.session.moves?.() ?? [], limitPercent, this.context.market.facts);
  }

  /** Why a mark is indicative: the Compiler's decisions, and what the controls found. */
  explainStatus(mark: Mark): Explanation[] {
    const { oversight } = mark.feed;
    const decisions = this.withFollowed().flatMap((each) => {
      const decision = each.publicationFor(mark.feed).interventions.indicativeBy(mark.stamp);
      const label = `Indicative. The Compiler has marked the levels of ${each.index} so.`;
      return decision ? { label, clause: 'PW §3.2', events: [decision.position] } : [];
    });
    return [...decisions, ...this.doubts(mark).map((doubt) => explainDoubt(doubt, present(oversight).controls))];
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

  /** For a kind with hours of its own. EXT §3.7: after a halt, the close is the last level that was published. */
  closingMark(): Mark | undefined {
    const feed: Feed = { facts: this.context.market.facts, lastPreOpening: () => undefined };
    const { interventions } = this.publicationFor(feed);
    let stamp = this.hours.lastMark;
    while (stamp >= this.hours.opens && interventions.conditionAt(stamp) === 'suspended') stamp -= MARK_INTERVAL;
    return stamp < this.hours.opens ? undefined : { stamp, feed };
  }

  private levelAtClose(): Figure | undefined {
    if (this.kind.hours === undefined) return this.session.level();
    const mark = this.closingMark();
    return mark && this.session.level(mark);
  }

  private status(mark: Mark): MarkStatus {
    const condition = this.conditionAt(mark);
    if (condition) return condition;
    if (this.doubts(mark).length > 0) return 'indicative';
    const opening = this.opening(mark);
    return mark.stamp < opening ? 'pre-opening' : mark.stamp < opening + MARK_INTERVAL ? 'opening' : 'live';
  }

  private conditionAt(mark: Mark): 'suspended' | 'indicative' | undefined {
    let condition = this.publicationFor(mark.feed).interventions.conditionAt(mark.stamp);
    for (const other of this.follows()) if (condition !== 'suspended') condition = other.conditionAt(mark) ?? condition;
    return condition;
  }

  private ownDoubts(mark: Mark): Doubt[] {
    const { index, day, session, hours } = this;
    const { maxMovePercent, staleAfterSeconds } = present(mark.feed.oversight).controls;
    const suspects = maxMovePercent ? suspectsAmong(session.moves?.(mark) ?? [], maxMovePercent, mark.feed.facts) : [];
    if (staleAfterSeconds === null || session.lastHeard === undefined) return suspects;
    const stamp = session.lastHeard(mark);
    if (!isQuiet(stamp, hours.opens, mark.stamp, staleAfterSeconds)) return suspects;
    return [...suspects, { index, lastHeard: stamp === undefined ? undefined : { day, stamp } }];
  }

  /** The mark of the official opening. If that has not come by `now`, any stamp after `now`. */
  private opening(now: Mark): Stamp {
    const { feed } = now;
    const publication = this.publicationFor(feed);
    if (publication.opening !== undefined) return publication.opening;
    const { interventions } = publication;
    const { opened = END_OF_DAY, heldThrough = 0 } = feed.oversight?.published(this.index) ?? {};
    const ready = this.session.opensAt
      ? [publication.notBefore ?? this.session.opensAt(feed) ?? END_OF_DAY]
      : this.follows().map((other) => other.opening(now));
    const held = Math.max(feed.lastPreOpening(this.index) ?? 0, heldThrough);
    let stamp = interventions.firstFreeMark(Math.max(this.hours.opens, ...ready, held + 1));
    if (feed.oversight === undefined) return (publication.opening = stamp);
    // An index does not open on a doubtful level, but one that has opened stays open.
    while (stamp <= now.stamp && stamp < opened && this.doubts({ stamp, feed }).length > 0)
      stamp = interventions.firstFreeMark(stamp + 1);
    if (stamp <= now.stamp) publication.opening = stamp;
    else if (this.session.opensAt) publication.notBefore = stamp;
    return stamp;
  }

  private withFollowed(): IndexDay[] {
    return [...new Set([this, ...this.follows().flatMap((other) => other.withFollowed())])];
  }

  private follows(): readonly IndexDay[] {
    const { parameters, today } = this.context;
    return (this.followed ??= this.session.opensAt
      ? []
      : this.kind.dependencies(parameters).map(({ index }) => today(index)));
  }

  private publicationFor(feed: Feed): Publication {
    if (this.publication?.feed !== feed)
      this.publication = { feed, interventions: Interventions.of(feed.facts, this.index, this.day) };
    return this.publication;
  }
}
