import { Injectable } from '@nestjs/common';
import {
  type ClosingLevel,
  type Day,
  daysBetween,
  type Draft,
  epochOf,
  formatMoment,
  type Moment,
  plural,
  type Problem,
  Refusal,
} from '#events';
import { kindOf } from '#methodology';
import { checkDay, type Current, type Knowledge, lacksOf } from '#projections';
import { Clock } from '../clock';
import type { WithProgress } from '../progress';
import { type WritePlan, isAfterDay, LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { type DayToRecord, openDays, pastDays } from './day-records';

export interface CloseRequest extends WriteOptions, WithProgress {
  readonly through: Day;
  readonly dryRun?: boolean;
  /** Close a day even if a basket or an observed index has no price at all on it. */
  readonly allowNoPrices?: boolean;
}

export interface CloseOutcome {
  readonly dryRun: boolean;
  /** How many days were closed, the first of them, and the last day that is closed now. */
  readonly days: number;
  readonly from: Day | null;
  readonly through: Day | null;
  /** Indices whose past was recorded, since they were defined with a base date that was closed already. */
  readonly backCalculated: readonly string[];
  /** The levels of the last day that this close recorded. */
  readonly levels: readonly ClosingLevel[];
  readonly warnings: readonly string[];
}

export type Closed = Written<CloseOutcome>;

/** A day could not be closed. The days before it were. */
export class CloseStopped extends Refusal {
  constructor(
    day: Day,
    problems: readonly Problem[],
    readonly closed: Closed,
  ) {
    const { days, through, dryRun } = closed;
    const before =
      days === 0
        ? ''
        : ` The ${plural(days, 'day')} before it, through ${through}, ${dryRun ? 'would close' : 'closed'}.`;
    super('incalculable', `${day} cannot be closed.${before}`, problems);
  }
}

interface Step extends CloseOutcome {
  readonly stopped?: { readonly day: Day; readonly problems: readonly Problem[] };
  readonly hasMore?: boolean;
}

/** Few enough to keep memory flat and lose little to a crash; enough to spread the cost of a durable commit. */
const DAYS_PER_COMMIT = 250;
const WARNINGS_KEPT = 500;

/** When the last trade that can count for any index has been made. */
export function endOfDay(knowledge: Knowledge, day: Day): Moment {
  const ends = knowledge.runningOn(day).map(({ fact }) => kindOf(fact).hours?.lastTrade ?? 0);
  return { day, stamp: Math.max(knowledge.calendar.hours(day).lastTrade, ...ends) };
}

function warningsOf({ tradingDay, outcome, indices }: DayToRecord): string[] {
  const own = indices
    .filter((index) => tradingDay.has(index))
    .flatMap((index) => tradingDay.index(index).close().warnings?.() ?? []);
  const rates = outcome.levels
    .filter(({ index, flags }) => indices.includes(index) && flags?.includes('carried-rate'))
    .map(({ index }) => index);
  return [
    ...new Set(own),
    ...(rates.length > 0 ? [`A fixing is missing, and the last one is carried for ${rates.join(', ')}.`] : []),
  ].map((text) => `${outcome.day}: ${text}`);
}

/** Closes open trading days, in order. Closing cannot be undone. */
@Injectable()
export class CloseDays {
  constructor(
    private readonly writer: LedgerWriter,
    private readonly clock: Clock,
  ) {}

  async run(request: CloseRequest): Promise<Closed> {
    checkDay(request.through ?? '', '"through"');
    const { dryRun = false } = request;
    let sofar: CloseOutcome = {
      dryRun,
      days: 0,
      from: null,
      through: null,
      backCalculated: [],
      levels: [],
      warnings: [],
    };
    for (
      let options: WriteOptions = dryRun ? { ...request, request: undefined } : request;
      ;
      options = { ...options, expectPosition: undefined }
    ) {
      const { stopped, hasMore, ...closed } = await this.writer.write(options, (current) =>
        this.decide(current, request, sofar),
      );
      if (stopped) throw new CloseStopped(stopped.day, stopped.problems, closed);
      if (!hasMore) return closed;
      const { position, ...outcome } = closed;
      sofar = outcome;
    }
  }

  private decide({ fold, head }: Current, request: CloseRequest, sofar: CloseOutcome): WritePlan<Step> {
    const { through, dryRun, onProgress } = request;
    const timeline = fold.timeline(head.position);
    const { knowledge } = timeline;
    if (knowledge.definitions.length === 0)
      throw new Refusal('not-found', 'There is no index to close. Define one first: see `index-ledger define --help`.');
    const warnings = [...sofar.warnings];
    let step: Step = { ...sofar, through: knowledge.lastClosed ?? null, warnings };
    let drafts: Draft[] = [];
    const days = function* (): Generator<DayToRecord> {
      yield* pastDays(timeline);
      // A back-calculation is a commit of its own. A dry run stores none, so it goes straight on.
      if (dryRun || knowledge.pending.size === 0) yield* openDays(timeline, through);
    };
    for (const each of days()) {
      const { day, levels } = each.outcome;
      const isPast = knowledge.isClosed(day);
      const problems = this.obstacles(knowledge, each, request);
      if (problems.length > 0) {
        if (isPast) drafts = [];
        step = { ...step, ...(isPast && { backCalculated: [], levels: [] }), stopped: { day, problems } };
        break;
      }
      if (!dryRun) drafts.push(...each.drafts());
      warnings.push(...warningsOf(each).slice(0, Math.max(0, WARNINGS_KEPT - warnings.length)));
      step = isPast
        ? { ...step, levels, backCalculated: each.indices, hasMore: !dryRun }
        : { ...step, levels, days: step.days + 1, from: step.from ?? day, through: day };
      if (step.from)
        onProgress?.({
          stage: `Closing ${day}`,
          done: daysBetween(step.from, day),
          total: daysBetween(step.from, through),
        });
      if (!dryRun && step.days - sofar.days === DAYS_PER_COMMIT) {
        step = { ...step, hasMore: true };
        break;
      }
    }
    return {
      outcome: step,
      drafts: drafts.length > 0 ? () => drafts : undefined,
      survives: isAfterDay(step.through ?? through),
      receipt: step.hasMore || step.stopped ? null : { ...step, warnings: warnings.slice(0, 50) },
      timeline,
    };
  }

  private obstacles(
    knowledge: Knowledge,
    { tradingDay, outcome, indices }: DayToRecord,
    { allowNoPrices }: CloseRequest,
  ): Problem[] {
    const end = endOfDay(knowledge, outcome.day);
    if (!knowledge.isClosed(outcome.day) && this.clock.now() <= epochOf(end)) {
      return [
        {
          message: `The day is not over until ${formatMoment(end)}.`,
          remedy: 'Close it after that; until then its figures can be read as provisional.',
        },
      ];
    }
    return lacksOf(tradingDay, outcome, indices, allowNoPrices).map(({ indices: held, message, remedy }) => ({
      message: `${held.join(', ')}: ${message}`,
      remedy,
    }));
  }
}
