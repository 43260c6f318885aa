import { Injectable } from '@nestjs/common';
import {
  type ClosingLevel,
  type Day,
  daysBetween,
  type Draft,
  epochOf,
  FIRST_RULES,
  formatMoment,
  LIMITS,
  type Moment,
  plural,
  type Problem,
  quoted,
  Refusal,
  suggestion,
  TEXT,
} from '#events';
import { kindOf } from '#methodology';
import {
  type AwaitedClose,
  type CarriedInput,
  carriedInputs,
  checkDay,
  type CloseTerms,
  type Current,
  describeAwaited,
  type Knowledge,
  type LeftOut,
  type Obstacles,
  obstaclesOf,
  planDeferrals,
  type SuspectPrice,
  warningsOf,
} from '#projections';
import { Clock } from '../clock';
import type { WithProgress } from '../progress';
import { type WritePlan, isAfterDay, LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { type DayToRecord, openDays, pastDays } from './day-records';
import { WarningRuns } from './warning-runs';

export interface CloseRequest extends WriteOptions, WithProgress {
  readonly through: Day;
  readonly dryRun?: boolean;
  /** Close a day even if a basket or an observed index has no price at all on it. */
  readonly allowNoPrices?: boolean;
  /** Indices to leave out, with those that depend on them, and why. A later close catches them up. */
  readonly defer?: readonly string[];
  readonly reason?: string;
}

type Closer = 'operator' | 'automatic';

export interface CloseOutcome {
  readonly dryRun: boolean;
  /** How many days were closed, the first of them, and the last day that is closed now. */
  readonly days: number;
  readonly from: Day | null;
  readonly through: Day | null;
  /** Indices whose past was recorded, since they were defined with a base date that was closed already. */
  readonly backCalculated: readonly string[];
  /** Indices that had been deferred and no longer are, and those that are now. */
  readonly caughtUp: readonly string[];
  readonly deferred: readonly { readonly index: string; readonly reason: string }[];
  /** The levels of the last day that this close recorded, and the inputs that they took from an earlier day. */
  readonly levels: readonly ClosingLevel[];
  readonly carried: readonly CarriedInput[];
  readonly warnings: readonly string[];
}

export type Closed = Written<CloseOutcome>;

/** A day could not be closed. The days before it were. */
export class CloseStopped extends Refusal {
  constructor(
    readonly day: Day,
    problems: readonly Problem[],
    readonly closed: Closed,
    readonly suspects: readonly SuspectPrice[] = [],
    readonly awaits: readonly AwaitedClose[] = [],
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
  readonly stopped?: Pick<CloseStopped, 'day' | 'problems' | 'suspects' | 'awaits'>;
  readonly hasMore?: boolean;
}

/** Few enough to keep memory flat and lose little to a crash; enough to spread the cost of a durable commit. */
const DAYS_PER_COMMIT = 250;
const LINES_IN_RECEIPT = 50;

/** When the last trade that can count for any index has been made. */
export function endOfDay(knowledge: Knowledge, day: Day): Moment {
  const ends = knowledge.runningOn(day).map(({ fact }) => kindOf(fact).hours?.lastTrade ?? 0);
  return { day, stamp: Math.max(knowledge.calendar.hours(day).lastTrade, ...ends) };
}

function askedToDefer(knowledge: Knowledge, { defer = [], reason }: CloseRequest): Map<string, LeftOut> {
  if (defer.length === 0) {
    if (reason === undefined) return new Map();
    throw new Refusal(
      'usage',
      'A close takes a reason only for the indices that it defers. Name them, or leave it out.',
    );
  }
  if (reason === undefined || !TEXT.accepts(reason))
    throw new Refusal('usage', `Say why the index is deferred: give a reason of 1 to ${LIMITS.textLength} characters.`);
  const names = knowledge.definitions.map(({ fact }) => fact.index);
  const unknown = defer.find((index) => !names.includes(index));
  if (unknown !== undefined)
    throw new Refusal(
      'not-found',
      `The ledger has no index ${quoted(unknown)}. ${suggestion(String(unknown), names)}`.trim(),
    );
  if (knowledge.rules === FIRST_RULES) {
    throw new Refusal(
      'conflict',
      'Under rules 1 no index can be deferred, since its catching up could move the others. `upgrade --forward` adopts the newer rules, and changes no closed day.',
    );
  }
  return new Map(defer.map((index) => [index, { reason }]));
}

function problemsOf({ lacks, awaits }: Obstacles): Problem[] {
  const remedy = 'Import them; or close the day by hand, on the last prices.';
  return [
    ...lacks.map(({ indices, message, remedy }) => ({ message: `${indices.join(', ')}: ${message}`, remedy })),
    ...(awaits.length > 0 ? [{ message: describeAwaited(awaits), remedy }] : []),
  ];
}

/** Closes open trading days, in order. Closing cannot be undone. */
@Injectable()
export class CloseDays {
  constructor(
    private readonly writer: LedgerWriter,
    private readonly clock: Clock,
  ) {}

  /** Only the `automatic` close waits for official closes: an operator may know that none will come. */
  async run(request: CloseRequest, by: Closer = 'operator'): Promise<Closed> {
    checkDay(request.through ?? '', '"through"');
    const { dryRun = false } = request;
    let sofar: CloseOutcome = {
      dryRun,
      days: 0,
      from: null,
      through: null,
      backCalculated: [],
      caughtUp: [],
      deferred: [],
      levels: [],
      carried: [],
      warnings: [],
    };
    let runs = new WarningRuns();
    for (
      let options: WriteOptions = dryRun ? { ...request, request: undefined } : request;
      ;
      options = { ...options, expectPosition: undefined }
    ) {
      const before = runs;
      const { stopped, hasMore, ...closed } = await this.writer.write(options, (current) =>
        this.decide(current, request, by, sofar, (runs = before.copy())),
      );
      if (stopped) throw new CloseStopped(stopped.day, stopped.problems, closed, stopped.suspects, stopped.awaits);
      if (!hasMore) return closed;
      const { position, ...outcome } = closed;
      sofar = outcome;
    }
  }

  private decide(
    { fold, head }: Current,
    request: CloseRequest,
    by: Closer,
    sofar: CloseOutcome,
    runs: WarningRuns,
  ): WritePlan<Step> {
    const { through, dryRun, allowNoPrices, onProgress } = request;
    const timeline = fold.timeline(head.position);
    const { knowledge } = timeline;
    const { controls, pending } = knowledge;
    if (knowledge.definitions.length === 0)
      throw new Refusal('not-found', 'There is no index to close. Define one first: see `index-ledger define --help`.');
    const terms = { ...controls, allowNoPrices, waitForCloses: by === 'automatic' && controls?.waitForCloses };
    const { leftOut, catchingUp, warnings } = planDeferrals(timeline, terms, askedToDefer(knowledge, request));
    if (leftOut.size === knowledge.definitions.length && request.defer?.length)
      throw new Refusal('usage', 'That would defer every index, and leave none to close.');
    warnings.forEach((warning) => runs.note(warning));
    const deferredBy = (isDeferred: (index: string) => boolean): CloseOutcome['deferred'] =>
      [...leftOut].flatMap(([index, { reason }]) => (isDeferred(index) ? { index, reason } : []));
    let step: Step = {
      ...sofar,
      through: knowledge.lastClosed ?? null,
      deferred: deferredBy((index) => knowledge.deferred.has(index)),
    };
    let drafts: Draft[] = [];
    let last: DayToRecord | undefined;
    const days = function* (): Generator<DayToRecord> {
      yield* pastDays(timeline, catchingUp);
      // A back-calculation is a commit of its own. A dry run stores none, so it goes straight on.
      if (dryRun || catchingUp.length === 0) yield* openDays(timeline, through, leftOut);
    };
    for (const each of days()) {
      const { day } = each.outcome;
      const isPast = knowledge.isClosed(day);
      const stopped = this.stopAt(knowledge, each, terms);
      if (stopped) {
        if (isPast) [drafts, last] = [[], undefined];
        step = { ...step, ...(isPast && { backCalculated: [], caughtUp: [] }), stopped };
        break;
      }
      last = each;
      if (!dryRun) drafts.push(...each.drafts());
      runs.add(day, warningsOf(each, controls));
      step = isPast
        ? {
            ...step,
            backCalculated: catchingUp.filter((index) => pending.has(index)),
            caughtUp: catchingUp.filter((index) => !pending.has(index)),
            hasMore: !dryRun,
          }
        : {
            ...step,
            days: step.days + 1,
            from: step.from ?? day,
            through: day,
            deferred: deferredBy((index) => each.tradingDay.has(index) || knowledge.unrecorded.has(index)),
          };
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
    step = {
      ...step,
      ...(last && { levels: last.record.levels, carried: carriedInputs(last) }),
      warnings: runs.lines(),
    };
    const { warnings: lines, carried } = step;
    return {
      outcome: step,
      drafts: drafts.length > 0 ? () => drafts : undefined,
      survives: isAfterDay(step.through ?? through),
      receipt:
        step.hasMore || step.stopped
          ? null
          : { ...step, warnings: lines.slice(0, LINES_IN_RECEIPT), carried: carried.slice(0, LINES_IN_RECEIPT) },
      timeline,
    };
  }

  private stopAt(knowledge: Knowledge, closing: DayToRecord, terms: CloseTerms): Step['stopped'] {
    const { day } = closing.outcome;
    const end = endOfDay(knowledge, day);
    if (!knowledge.isClosed(day) && this.clock.now() <= epochOf(end)) {
      const message = `The day is not over until ${formatMoment(end)}.`;
      const remedy = 'Close it after that; until then its figures can be read as provisional.';
      return { day, problems: [{ message, remedy }], suspects: [], awaits: [] };
    }
    const obstacles = obstaclesOf(closing, terms);
    const problems = problemsOf(obstacles);
    return problems.length > 0 ? { day, problems, suspects: obstacles.suspects, awaits: obstacles.awaits } : undefined;
  }
}
