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
  once,
} from '#methodology';
import type { Cutoff, Deferral } from '../known/chronicle';
import { type OnLookup, WatchedFacts } from '../known/lookups';
import { firstDayAffected } from '../known/reach';
import { type View, Visibility } from '../known/visibility';
import type { Layer } from './correction-layer';
import { FactView, type StoredData } from './fact-view';
import { lastPreOpening, publishedOpening } from './live-openings';
import { SeenCorrections } from './seen-corrections';
import type { SupposedCorrection } from './supposed-correction';

export interface Suppositions {
  readonly correction?: SupposedCorrection;
  /** See `Standpoint`. */
  readonly seenBy?: Cutoff;
  /** Gives the listener for the lookups made in a view. */
  readonly watch?: (facts: FactView) => OnLookup;
}

/** The indices that closed days lack. */
interface Behind {
  readonly pending: ReadonlySet<string>;
  readonly deferred: ReadonlyMap<string, Deferral>;
  readonly unrecorded: ReadonlyMap<string, Day>;
}

function behindIn(visibility: Visibility, definitions: readonly Definition[]): Behind {
  const [pending, { deferred }] = [new Set(visibility.pending), visibility];
  const unrecorded = new Map(
    definitions.flatMap(({ fact: { index, baseDate } }) => {
      const from = pending.has(index) ? baseDate : deferred.get(index)?.day;
      return from ? [[index, from] as const] : [];
    }),
  );
  return { pending, deferred, unrecorded };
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
  private readonly layers: readonly Layer[];
  // Each live mark has a position of its own, and needs little of it but its ticks. So the rest waits to be asked for.
  private readonly markets = once(() => new LRUCache<string, Market>({ max: 8 }));
  private openCalendar: Calendar | undefined;
  private ordered: readonly Definition[] | undefined;
  private behind: Behind | undefined;

  constructor(
    readonly stored: StoredData,
    readonly position: number,
    readonly suppositions: Suppositions = {},
  ) {
    const { correction, seenBy } = suppositions;
    const { treatment, adopts, facts } = correction ?? {};
    this.layers = [
      { corrections: stored.corrected, through: position },
      ...(correction ? [{ corrections: correction, through: Infinity }] : []),
    ];
    this.restatesFrom =
      facts && treatment === 'restate' ? firstDayAffected(stored, position, facts.changes, adopts) : END;
    const end = facts?.changes.at(-1)?.position ?? position + 1;
    const supposed = treatment && { treatment, adopts, from: this.restatesFrom, end };
    this.visibility = new Visibility(stored.chronicle, { position, supposed, seenBy }, () =>
      this.definitions.map(({ fact: { index, baseDate }, origin }) => ({
        index,
        baseDate,
        origin,
        isFromCorrection: origin > position || stored.corrected.facts.changesOf(origin)[0]?.position === origin,
      })),
    );
    this.lastClosed = this.visibility.lastClosed;
    this.facts = this.factsIn(this.visibility.open);
  }

  get calendar(): Calendar {
    return (this.openCalendar ??= this.market().calendar);
  }

  get definitions(): readonly Definition[] {
    return (this.ordered ??= inDependencyOrder(this.facts.every('definition')));
  }

  /** The indices that await their back-calculation. */
  get pending(): Behind['pending'] {
    return (this.behind ??= behindIn(this.visibility, this.definitions)).pending;
  }

  get deferred(): Behind['deferred'] {
    return (this.behind ??= behindIn(this.visibility, this.definitions)).deferred;
  }

  /** The indices that are pending or deferred, each with the first closed day that is not recorded for it. */
  get unrecorded(): Behind['unrecorded'] {
    return (this.behind ??= behindIn(this.visibility, this.definitions)).unrecorded;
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
      ...layers.flatMap(({ corrections: { facts }, through }) =>
        facts.filing.between('controls', '', '', END).filter((known) => known.position <= through),
      ),
    ];
    const stands = (known: Known): boolean =>
      known.position <= cutoff &&
      layers.every(({ corrections: { facts }, through }) =>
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
    let market = this.markets().get(key);
    if (market === undefined)
      this.markets().set(key, (market = new Market(this.watched(this.factsIn(view)), view.rules)));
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
        lastPreOpening(this.stored.catalog, day, index, view.rules === FIRST_RULES ? through : marksThrough),
    };
  }

  /** The old and new versions of the facts corrected forward between two cutoffs. Stored prices are left out. */
  correctedForward(after: Cutoff, through: Cutoff): Fact[] {
    return this.layers
      .flatMap((layer) =>
        after < through ? layer.corrections.facts.between(after, Math.min(through, layer.through)) : [],
      )
      .flatMap(({ treatment, was, fact }) => (treatment === 'forward' ? [was ?? [], fact ?? []].flat() : []));
  }

  /** Makes late facts part of the supposed restatement. */
  useLateFacts(late: LateFacts): void {
    present(this.suppositions.correction).facts.addLate(late, this.position + 1);
    this.markets().clear();
  }

  private watched(facts: FactView): KnownFacts {
    const { watch } = this.suppositions;
    return watch ? new WatchedFacts(facts, watch(facts)) : facts;
  }

  private factsIn(view: View): FactView {
    const { stored, position } = this;
    const layers = this.layers.filter(({ corrections }) => corrections.last > 0 || corrections.facts.hasLateFacts);
    const corrections = new SeenCorrections(layers, (change) => this.visibility.sees(change, view));
    const seeing = (through: number, usesLateFacts: boolean, ahead?: FactView): FactView =>
      new FactView(
        stored,
        { importedThrough: Math.min(through, position), position, corrections, usesLateFacts },
        ahead,
      );
    const atCutoff = seeing(view.cutoff, false);
    const mayBeLate = view.cutoff < position && layers.some(({ corrections: { facts } }) => facts.hasLateFacts);
    return mayBeLate || view.widenedTo > view.cutoff ? seeing(view.widenedTo, true, atCutoff) : atCutoff;
  }
}
