import {
  type Day,
  epochOf,
  formatMoment,
  type Moment,
  momentOfEpoch,
  type Observation,
  type ObservationType,
  present,
  rowAt,
  type StoredPack,
} from '#events';
import { Decimal, whyDisregarded } from '#methodology';
import type { Knowledge } from '#projections';
import type { PlacedObservation, Spool, SpooledPack } from '../import/spool';
import type { Place } from '../intake/sources';
import type { Doubts } from './doubts';
import { type Gauge, gaugeOf } from './gauges';
import { implausibility } from './plausibility';
import { latestOf, Series, type Stated } from './series';
import { timeOf, Walk } from './walk';

const LARGE_MOVE_PERCENT = 25;
/** A feed's clock may be this far ahead of the ledger's. */
const CLOCK_SKEW_MS = 60_000;

interface DailyTrail {
  readonly walk: Walk;
  /** The last new row, and the ledger's first value after it. */
  row?: PlacedObservation;
  next?: Stated | undefined;
  /** Nothing came before these rows, so only what follows them can show them wrong. */
  isFirst?: boolean;
}

interface TickTrail {
  readonly walk: Walk;
  day?: Day;
  hasSeenLedger?: boolean;
  /** The last pack that was calm, and so has not been read. */
  unread?: SpooledPack | undefined;
}

class Trails<Trail> {
  private readonly byType = new Map<ObservationType, Map<string, Trail>>();

  constructor(private readonly start: (type: ObservationType, name: string) => Trail) {}

  of(type: ObservationType, name: string): Trail {
    const trails = this.byType.get(type) ?? present(this.byType.set(type, new Map()).get(type));
    return trails.get(name) ?? present(trails.set(name, this.start(type, name)).get(name));
  }

  all(): Trail[] {
    return [...this.byType.values()].flatMap((trails) => [...trails.values()]);
  }
}

/** Warns of new prices, levels and rates that are far from the last, or in the future. Each series comes in order. */
export class ObservationDoubts {
  private readonly daily = new Trails<DailyTrail>((type, name) => ({ walk: this.walkOf(type, name) }));
  private readonly ticks = new Trails<TickTrail>((type, name) => ({ walk: this.walkOf(type, name) }));
  private readonly gauges = new Map<ObservationType, Gauge>();
  private readonly exDays = new Set<string>();
  private readonly now: Moment;
  private opened: { readonly key: number; readonly pack: StoredPack } | undefined;

  /** `knowledge` holds the new actions. `spool` holds an import's rows. */
  constructor(
    private readonly knowledge: Knowledge,
    private readonly doubts: Doubts,
    now: number,
    private readonly spool?: Spool,
  ) {
    this.now = momentOfEpoch(now + CLOCK_SKEW_MS);
  }

  take(row: PlacedObservation): void {
    if (row.observation.stamp === undefined) return this.takeDaily(row);
    const { type, name, day } = row.observation;
    this.checkTime(row);
    this.takeTick(this.tickTrail(type, name, day), row);
  }

  /** Nearly every pack is calm, which its lowest and highest prices show without its being read. */
  takePack(spooled: SpooledPack): void {
    const { draft, names, lows, highs, first, last } = spooled;
    const { type, time: day, source: file, count } = draft;
    const restless = names.map((name, place) => {
      const trail = this.tickTrail(type, name, day);
      if (!trail.walk.isCalm(day, present(lows[place]), present(highs[place]))) return trail;
      trail.unread = spooled;
      return undefined;
    });
    let checksTimes = this.isFuture({ day, stamp: last });
    if (checksTimes && this.doubts.has(`future ${type}`) && this.isFuture({ day, stamp: first })) {
      this.doubts.extend(`future ${type}`, formatMoment({ day, stamp: first }), 0);
      this.doubts.extend(`future ${type}`, formatMoment({ day, stamp: last }), count);
      checksTimes = false;
    }
    if (!checksTimes && !restless.some(Boolean)) return;
    for (const trail of restless) if (trail) this.catchUp(trail);
    const pack = this.open(spooled);
    pack.of.forEach((place, index) => {
      const trail = restless[place];
      if (trail === undefined && !checksTimes) return;
      const row = { file, ...rowAt(type, pack, index) };
      if (checksTimes) this.checkTime(row);
      if (trail) this.takeTick(trail, row);
    });
  }

  /** For an action that comes or goes, between closes that the ledger has already. */
  takeExDate(instrument: string, exDate: Day, place: Place): void {
    const { calendar } = this.knowledge;
    const walk = this.walkOf('PriceClosed', instrument);
    const day = calendar.onOrAfter(exDate);
    if (this.exDays.size === this.exDays.add(`${instrument} ${day}`).size) return;
    const [cum, ex] = [walk.series.on(calendar.previous(day)), walk.series.on(day)];
    if (cum === undefined || ex === undefined) return;
    walk.startFrom(cum);
    walk.take(ex, place);
  }

  finish(): void {
    this.daily.all().forEach((trail) => this.joinLedger(trail));
  }

  private takeDaily(row: PlacedObservation): void {
    const { observation } = row;
    const { type, name, day } = observation;
    this.checkTime(row);
    if (whyDisregarded(this.knowledge.calendar, observation)) return;
    const trail = this.daily.of(type, name);
    const { walk, next } = trail;
    const lastDay = walk.last?.day ?? day;
    if (day <= lastDay || (next && next.day <= day)) {
      const before = walk.series.before(day);
      if (day <= lastDay || (before && before.day > lastDay)) {
        this.joinLedger(trail);
        walk.startFrom(before);
        trail.isFirst = before === undefined;
      }
      trail.next = walk.series.after(day);
    }
    const doubt = implausibility(observation);
    if (doubt) this.doubts.add(`${type} ${name} size`, { ...row, time: day, ...doubt });
    else walk.take(observation, row);
    trail.row = row;
  }

  /** Holds the last new row to the ledger's next value, where the row before could not vouch for it. */
  private joinLedger({ walk, row, next, isFirst }: DailyTrail): void {
    if (row && next && (isFirst || walk.series.stepsBetween(row.observation.day, next.day))) walk.take(next, row);
  }

  private tickTrail(type: ObservationType, name: string, day: Day): TickTrail {
    const trail = this.ticks.of(type, name);
    if (trail.day === day) return trail;
    const { walk } = trail;
    const close = latestOf(
      walk.series.before(day),
      this.spool?.dailyBefore(walk.series.isShare ? 'PriceClosed' : type, name, day),
    );
    const followsOn = trail.day !== undefined && trail.day < day && trail.day > (close?.day ?? '');
    if (followsOn) this.catchUp(trail);
    else walk.startFrom(close);
    return Object.assign(trail, { day, hasSeenLedger: false, unread: undefined });
  }

  private catchUp(trail: TickTrail): void {
    const { walk, unread } = trail;
    if (unread === undefined) return;
    const pack = this.open(unread);
    const row = pack.of.lastIndexOf(pack.names.indexOf(walk.series.name));
    walk.startFrom(rowAt(unread.draft.type, pack, row).observation);
    Object.assign(trail, { unread: undefined, hasSeenLedger: true });
  }

  private takeTick(trail: TickTrail, row: PlacedObservation): void {
    const { observation } = row;
    if (whyDisregarded(this.knowledge.calendar, observation)) return;
    const { walk } = trail;
    if (!trail.hasSeenLedger) {
      // A correction's own tick is in the ledger that is supposed.
      const stored = walk.series.lastTick(observation.day, present(observation.stamp) - (this.spool ? 0 : 1));
      if (stored) walk.passOver(stored);
      trail.hasSeenLedger = true;
    }
    walk.take(observation, row);
  }

  private isFuture({ day, stamp }: Moment): boolean {
    return day > this.now.day || (day === this.now.day && stamp > this.now.stamp);
  }

  /** A download made during the session ends in a row that looks like the day's close. */
  private isBeforeTheClose({ type, day }: Observation): boolean {
    const isClose = type === 'PriceClosed' || type === 'IndexLevelObserved';
    return isClose && day === this.now.day && this.now.stamp < this.knowledge.calendar.hours(day).lastTrade;
  }

  private checkTime(row: PlacedObservation): void {
    const { observation } = row;
    const { type, name, day, stamp } = observation;
    if (day < this.now.day) return;
    const isFuture = this.isFuture({ day, stamp: stamp ?? 0 });
    if (!isFuture && (stamp !== undefined || !this.isBeforeTheClose(observation))) return;
    const now = (): string => formatMoment(momentOfEpoch(Math.floor((epochOf(this.now) - CLOCK_SKEW_MS) / 1e3) * 1e3));
    const time = timeOf(observation);
    this.doubts.add(`${isFuture ? 'future' : 'early'} ${type}`, {
      ...row,
      time,
      sentence: () =>
        isFuture
          ? `This ${type} of ${name} is dated ${time}, which is in the future: it is now ${now()}. Check the year, the order of day and month, and the zone.`
          : `This close of ${name} is today's, but trading has not ended: it is now ${now()}. It may be only the latest price.`,
      ofWhat: 'like it',
    });
  }

  private walkOf(type: ObservationType, name: string): Walk {
    const percent = Decimal.min(LARGE_MOVE_PERCENT, this.knowledge.controls?.maxMovePercent ?? LARGE_MOVE_PERCENT);
    const gauge = this.gauges.get(type) ?? present(this.gauges.set(type, gaugeOf(type, percent.div(100))).get(type));
    return new Walk(new Series(this.knowledge, type, name), gauge, this.doubts);
  }

  private open(spooled: SpooledPack): StoredPack {
    if (this.opened?.key !== spooled.key) this.opened = { key: spooled.key, pack: present(this.spool).pack(spooled) };
    return this.opened.pack;
  }
}
