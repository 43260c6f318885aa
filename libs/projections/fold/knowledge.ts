import { LRUCache } from 'lru-cache';
import {
  compareText,
  type Day,
  earlier,
  END,
  type Fact,
  type FactOf,
  FIRST_RULES,
  type LateFacts,
  present,
  type RulesVersion,
  type Treatment,
} from '#events';
import {
  type Calendar,
  type Controls,
  controlsOf,
  type Definition,
  discontinuedBy,
  type Feed,
  isAnyOn,
  type Known,
  type KnownFacts,
  kindOf,
  type ListingPeriod,
  listingPeriods,
  Market,
} from '#methodology';
import type { Cutoff, Deferral } from '../known/chronicle';
import { type OnLookup, WatchedFacts } from '../known/lookups';
import { firstDayAffected } from '../known/reach';
import { type View, Visibility } from '../known/visibility';
import { type Change, CorrectedFacts } from './corrected-facts';
import { FactView, type StoredData } from './fact-view';
import { publishedOpening } from './live-openings';
import { type Layer, SeenCorrections } from './seen-corrections';

/** A correction that is not stored yet. Its `CorrectionMade` would come straight after the position. */
export class SupposedCorrection {
  readonly facts = new CorrectedFacts();

  constructor(
    readonly treatment: Treatment,
    changes: readonly Change[],
    readonly adopts?: RulesVersion,
  ) {
    for (const change of changes) this.facts.add(change);
  }
}

export interface Suppositions {
  readonly correction?: SupposedCorrection;
  /** See `Standpoint`. */
  readonly seenBy?: Cutoff;
  /** Gives the listener for the lookups made in a view. */
  readonly watch?: (facts: FactView) => OnLookup;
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

/** The ledger as known at one position. `Visibility` says what each day may see of it, and this gives those facts. */
export class Knowledge {
  readonly visibility: Visibility;
  readonly lastClosed: Day | undefined;
  /** The first day that the supposed correction can restate. */
  readonly restatesFrom: Day;
  /** Everything known, for days that are not closed. */
  readonly facts: FactView;
  readonly calendar: Calendar;
  readonly definitions: readonly Definition[];
  readonly pending: ReadonlySet<string>;
  readonly deferred: ReadonlyMap<string, Deferral>;
  /** The indices in either of those, each with the first closed day that is not recorded for it. */
  readonly unrecorded: ReadonlyMap<string, Day>;
  private readonly layers: readonly Layer[];
  private readonly markets = new LRUCache<string, Market>({ max: 8 });

  constructor(
    readonly stored: StoredData,
    readonly position: number,
    readonly suppositions: Suppositions = {},
  ) {
    const { correction, seenBy } = suppositions;
    const { treatment, adopts, facts } = correction ?? {};
    this.layers = [{ facts: stored.corrected, through: position }, ...(facts ? [{ facts, through: Infinity }] : [])];
    this.restatesFrom =
      facts && treatment === 'restate' ? firstDayAffected(stored, position, facts.changes, adopts) : END;
    const end = facts?.changes.at(-1)?.position ?? position + 1;
    const supposed = treatment && { treatment, adopts, from: this.restatesFrom, end };
    this.visibility = new Visibility(stored.chronicle, { position, supposed, seenBy }, () =>
      this.definitions.map(({ fact: { index, baseDate }, origin }) => ({
        index,
        baseDate,
        origin,
        isFromCorrection: origin > position || stored.corrected.changesOf(origin)[0]?.position === origin,
      })),
    );
    this.lastClosed = this.visibility.lastClosed;
    this.facts = this.factsIn(this.visibility.open);
    this.calendar = this.market().calendar;
    this.definitions = inDependencyOrder(this.facts.every('definition'));
    this.pending = new Set(this.visibility.pending);
    this.deferred = this.visibility.deferred;
    this.unrecorded = new Map(
      this.definitions.flatMap(({ fact: { index, baseDate } }) => {
        const from = this.pending.has(index) ? baseDate : this.deferred.get(index)?.day;
        return from ? [[index, from]] : [];
      }),
    );
  }

  /** The rules in force for what is determined next. */
  get rules(): RulesVersion {
    return this.visibility.open.rules;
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

  /** The indices that have started by a day, and have not been discontinued. */
  runningOn(day: Day): Definition[] {
    return this.definitions.filter(
      ({ fact }) => fact.baseDate <= day && !discontinuedBy(this.market(), fact.index, day),
    );
  }

  /** Every share under every name that it has had. */
  get listingPeriods(): ListingPeriod[] {
    return this.facts.every('listing').flatMap(({ fact }) => listingPeriods(this.facts, fact));
  }

  /** The controls in force for what is determined next, if any is on. */
  get controls(): Controls | undefined {
    const controls = this.controlsAt(this.visibility.open.cutoff);
    return controls && isAnyOn(controls) ? controls : undefined;
  }

  /** The controls last set by a position. No correction of them reaches back, not even a restatement. */
  controlsAt(cutoff: Cutoff): Controls | undefined {
    const { stored, position, layers } = this;
    const imported = stored.references.filing.between('controls', '', '', END);
    const versions = [
      ...imported.filter((known) => known.position <= position),
      ...layers.flatMap(({ facts, through }) =>
        facts.filing.between('controls', '', '', END).filter((known) => known.position <= through),
      ),
    ];
    const stands = (known: Known): boolean =>
      known.position <= cutoff &&
      layers.every(({ facts, through }) =>
        facts.changesOf(known.origin, Math.min(cutoff, through)).every((change) => change.position <= known.position),
      );
    const last = versions
      .filter(stands)
      .sort((a, b) => a.position - b.position)
      .at(-1);
    return last && controlsOf(last as Known<FactOf<'ControlsSet'>>);
  }

  isClosed(day: Day): boolean {
    return this.visibility.isClosed(day);
  }

  /** Whether the index was defined only after that day had closed. */
  isBackCalculated(index: string, day: Day): boolean {
    const { visibility } = this;
    return visibility.cutoff(day, index) > visibility.cutoff(day) && !visibility.wasDeferred(day, index);
  }

  /** Whether the ledger holds the index's determinations for that day. If not, its figures are provisional. */
  isRecorded(index: string, day: Day): boolean {
    return this.visibility.isRecorded(day, index);
  }

  /** Without an index: the rules of the day's own close. */
  rulesOn(day: Day, index?: string): RulesVersion {
    return this.visibility.view(this.visibility.cutoff(day, index)).rules;
  }

  /** Without a view: the market of the days that are not closed. */
  market(view: View = this.visibility.open): Market {
    const key = `${view.cutoff} ${view.widenedTo}`;
    let market = this.markets.get(key);
    if (market === undefined)
      this.markets.set(key, (market = new Market(this.watched(this.factsIn(view)), view.rules)));
    return market;
  }

  /** A live mark never sees a tick that was imported after it. */
  feed(view: View, day: Day, isLive: boolean): Feed {
    const facts = this.factsIn(view);
    const through = Math.min(view.cutoff, this.position);
    const controls = this.controlsAt(view.cutoff);
    // A live mark that is calculated again sees itself: a restatement does not make a second opening of it. Rules 1 did.
    const marksThrough = Math.min(isLive ? through + 1 : through, this.position);
    return {
      oversight: controls && {
        controls,
        isSealed: (each) => (this.visibility.closeOf(each)?.position ?? Infinity) <= view.cutoff,
        published: (index) => publishedOpening(this.stored.catalog, day, index, marksThrough),
      },
      facts: this.watched(isLive ? facts.ahead : facts),
      lastPreOpening: (index) =>
        this.stored.catalog.lastPreOpening(day, index, view.rules === FIRST_RULES ? through : marksThrough),
    };
  }

  /** The old and new versions of the facts corrected forward between two cutoffs. */
  correctedForward(after: Cutoff, through: Cutoff): Fact[] {
    return this.layers
      .flatMap((layer) => (after < through ? layer.facts.between(after, Math.min(through, layer.through)) : []))
      .flatMap(({ treatment, was, fact }) => (treatment === 'forward' ? [was ?? [], fact ?? []].flat() : []));
  }

  /** Makes late facts part of the supposed restatement. */
  useLateFacts(late: LateFacts): void {
    present(this.suppositions.correction).facts.addLate(late, this.position + 1);
    this.markets.clear();
  }

  private watched(facts: FactView): KnownFacts {
    const { watch } = this.suppositions;
    return watch ? new WatchedFacts(facts, watch(facts)) : facts;
  }

  private factsIn(view: View): FactView {
    const { stored, position } = this;
    const layers = this.layers.filter(({ facts }) => facts.changes.length > 0 || facts.hasLateFacts);
    const corrections = new SeenCorrections(layers, (change) => this.visibility.sees(change, view));
    const seeing = (through: number, usesLateFacts: boolean, ahead?: FactView): FactView =>
      new FactView(
        stored,
        { importedThrough: Math.min(through, position), position, corrections, usesLateFacts },
        ahead,
      );
    const atCutoff = seeing(view.cutoff, false);
    const mayBeLate = view.cutoff < position && layers.some(({ facts }) => facts.hasLateFacts);
    return mayBeLate || view.widenedTo > view.cutoff ? seeing(view.widenedTo, true, atCutoff) : atCutoff;
  }
}
