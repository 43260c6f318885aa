import { Injectable } from '@nestjs/common';
import {
  type ClosingLevel,
  type Day,
  END,
  type Fact,
  type FactOf,
  type LevelsPublished,
  type MarkStatus,
  NEWEST_RULES,
  type RulesVersion,
} from '#events';
import { eventOf } from '#ledger';
import { type Controls, Decimal, discontinuedBy, fixed, kindOf } from '#methodology';
import { planDeferrals, unrecordedDays } from '../closing/deferrals';
import {
  type AwaitedClose,
  awaitedCloses,
  type CarriedInput,
  carriedInputs,
  type Lack,
  lacksOf,
  type Obstacles,
  obstaclesOf,
  type SuspectPrice,
  ownWarnings,
} from '../closing/findings';
import { type FeedHealth, type LiveDoubts, liveDoubts } from '../closing/live-doubts';
import { type MissingInput, missingInputs } from '../closing/missing-inputs';
import type { CloseStatus } from './level-rows';
import { type Answer, type AsOf, type Reading, Readings } from './reading';

export interface IndexStatus {
  readonly index: string;
  readonly name: string | null;
  readonly kind: string;
  readonly baseDate: Day;
  /** The indices that it is calculated from. */
  readonly dependsOn: readonly string[];
  readonly definition: Fact;
  /** The last level recorded: a live mark of a day still open, or else the last close. */
  readonly level: string | null;
  readonly time: string | null;
  readonly status: CloseStatus | MarkStatus | 'awaiting-close';
  /** From the close before that level, in points and, for an index that is not a sum of points, in percent. */
  readonly change: string | null;
  readonly changePercent: string | null;
  /** Those of that level. */
  readonly flags: readonly string[];
  /** The first day that closed without it, while it has not caught up. */
  readonly deferred: { readonly from: Day; readonly reason: string } | null;
  /** Also before that day has come. */
  readonly discontinued: { readonly afterCloseOf: Day; readonly reason: string } | null;
}

export interface Status extends Answer {
  readonly hash: string;
  readonly recordedAt: string | null;
  /** The version of the rules in force, and the newest that this program has. `upgrade` adopts that. */
  readonly rules: RulesVersion;
  readonly newestRules: RulesVersion;
  /** Null if none is on. */
  readonly controls: Controls | null;
  readonly lastClosed: Day | null;
  readonly nextClose: Day | null;
  /** What stops the next close. */
  readonly lacks: readonly Lack[];
  /** The inputs that it would take from an earlier day. */
  readonly wouldCarry: readonly CarriedInput[];
  /** Those of the next close and of the last live mark. */
  readonly suspects: readonly SuspectPrice[];
  /** The shares and observed indices that have no official close for it. */
  readonly unofficial: readonly AwaitedClose[];
  /** The same, if the controls make the automatic close wait for them. */
  readonly awaits: readonly AwaitedClose[];
  /** What else it would warn of. */
  readonly warnings: readonly string[];
  readonly missing: readonly MissingInput[];
  /** As at the last live mark, while that mark's day is open. */
  readonly feeds: readonly FeedHealth[];
  readonly indices: readonly IndexStatus[];
}

export interface Instruments extends Answer {
  /** As amended up to the day of the next close. */
  readonly rows: readonly FactOf<'InstrumentListed'>[];
}

export { lacksOf };

type Outlook = Pick<Status, 'lacks' | 'wouldCarry' | 'suspects' | 'awaits' | 'unofficial' | 'warnings' | 'missing'>;

/** The next close, as far as it can be told now. */
function outlookOf({ fold, position, knowledge }: Reading): Outlook {
  const { firstOpenDay, controls } = knowledge;
  const timeline = fold.timeline(position);
  const { leftOut, catchingUp, warnings } = planDeferrals(timeline, { ...controls, waitForCloses: false });
  let past: Obstacles | undefined;
  for (const closing of unrecordedDays(timeline, catchingUp)) {
    past = obstaclesOf(closing, { ...controls, waitForCloses: false });
    if (past.lacks.length > 0) break;
  }
  const tradingDay = firstOpenDay === undefined ? undefined : timeline.day(firstOpenDay);
  const missing = missingInputs(knowledge, tradingDay);
  if (tradingDay === undefined)
    return { lacks: [], wouldCarry: [], suspects: [], awaits: [], unofficial: [], warnings, missing };
  const indices = tradingDay.indices.filter((index) => !leftOut.has(index));
  const closing = { tradingDay, outcome: tradingDay.close(), indices };
  const { lacks, suspects, awaits } = obstaclesOf(closing, controls ?? {});
  return {
    lacks: past?.lacks.length ? past.lacks : lacks,
    wouldCarry: carriedInputs(closing),
    suspects: [...(past?.suspects ?? []), ...suspects],
    awaits,
    unofficial: awaitedCloses(closing),
    warnings: [...warnings, ...ownWarnings(closing)],
    missing,
  };
}

/** A status depends on the position alone, so it knows the time by the last live mark. */
function lastLiveDoubts({ fold, position, knowledge }: Reading): LiveDoubts {
  const { lastDay: day, lastStamp } = fold.catalog.lastEntry('mark', position) ?? {};
  const isOpen = day !== undefined && !knowledge.isClosed(day) && knowledge.calendar.isOpen(day);
  return isOpen ? liveDoubts(fold, position, { day, stamp: lastStamp ?? 0 }) : { suspects: [], feeds: [] };
}

function indexStatuses({ fold, position, knowledge, determinations }: Reading): IndexStatus[] {
  const { lastClosed = '', calendar } = knowledge;
  const entry = fold.catalog.lastEntry('mark', position);
  const live =
    entry && entry.lastDay > lastClosed ? eventOf<LevelsPublished>(fold.catalog.record(entry.position)) : undefined;
  const levelsByDay = new Map<Day, Map<string, ClosingLevel>>();
  const closeOf = (index: string, day: Day): ClosingLevel | undefined => {
    if (!levelsByDay.has(day)) levelsByDay.set(day, determinations.levels(day));
    return levelsByDay.get(day)?.get(index);
  };
  return knowledge.definitions.map(({ fact }): IndexStatus => {
    const { index, name = null, kind, baseDate } = fact;
    const [deferral, [end]] = [knowledge.deferred.get(index), knowledge.facts.all('discontinuation', index)];
    const recordedThrough = deferral ? calendar.previous(deferral.day) : lastClosed;
    const day = recordedThrough && (discontinuedBy(knowledge.market(), index, recordedThrough) ?? recordedThrough);
    const [mark, close] = [live?.levels.find((level) => level.index === index), closeOf(index, day)];
    const [level, before] = mark
      ? [mark.level, closeOf(index, lastClosed)?.level]
      : [close?.level, close && closeOf(index, calendar.previous(day))?.level];
    const change = level && before ? new Decimal(level).minus(before) : undefined;
    const closeStatus = knowledge.isBackCalculated(index, day) ? 'back-calculated' : 'closed';
    const isSumOfPoints = kind === 'funding' || kind === 'cumulative-dividend';
    return {
      index,
      name,
      kind,
      baseDate,
      dependsOn: kindOf(fact)
        .dependencies(fact)
        .map((dependency) => dependency.index),
      definition: fact,
      level: level ?? null,
      time: (mark ? live?.at : close && day) ?? null,
      status: mark?.status ?? (close ? closeStatus : 'awaiting-close'),
      change: change ? fixed(change, kindOf(fact).places ?? 2) : null,
      changePercent:
        change && !isSumOfPoints && new Decimal(before ?? 0).gt(0)
          ? fixed(change.times(100).div(before ?? 1), 2)
          : null,
      flags: (mark ?? close)?.flags ?? [],
      deferred: deferral ? { from: deferral.day, reason: deferral.reason } : null,
      discontinued: end ? { afterCloseOf: end.fact.afterCloseOf, reason: end.fact.reason } : null,
    };
  });
}

@Injectable()
export class StatusProjection {
  constructor(private readonly readings: Readings) {}

  status(asOf: AsOf = {}): Promise<Status> {
    return this.readings.answer(asOf, (reading) => {
      const [outlook, live] = [outlookOf(reading), lastLiveDoubts(reading)];
      const isNew = ({ name, day }: SuspectPrice): boolean =>
        !outlook.suspects.some((each) => each.name === name && each.day === day);
      return {
        hash: reading.head.hash,
        recordedAt: reading.head.recordedAt,
        rules: reading.knowledge.rules,
        newestRules: NEWEST_RULES,
        controls: reading.knowledge.controls ?? null,
        lastClosed: reading.knowledge.lastClosed ?? null,
        nextClose: reading.knowledge.firstOpenDay ?? null,
        ...outlook,
        suspects: [...outlook.suspects, ...live.suspects.filter(isNew)],
        feeds: live.feeds,
        indices: indexStatuses(reading),
      };
    });
  }

  instruments(asOf: AsOf = {}): Promise<Instruments> {
    return this.readings.answer(asOf, ({ knowledge }) => ({
      rows: knowledge.facts
        .every('listing')
        .map(({ fact }) => knowledge.market().listingOn(fact.instrument, knowledge.firstOpenDay ?? END)),
    }));
  }
}
