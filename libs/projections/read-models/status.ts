import { Injectable } from '@nestjs/common';
import {
  type Day,
  type Fact,
  type FactOf,
  type LevelsPublished,
  type MarkStatus,
  NEWEST_RULES,
  type RulesVersion,
} from '#events';
import { eventOf } from '#ledger';
import { type Controls, type DayOutcome, Decimal, fixed, kindOf, type TradingDay } from '#methodology';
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
}

/** Something that stops a day from closing. */
export interface Lack {
  readonly day: Day;
  readonly indices: readonly string[];
  readonly message: string;
  readonly remedy: string;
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
  readonly lacks: readonly Lack[];
  readonly indices: readonly IndexStatus[];
}

export interface Instruments extends Answer {
  readonly rows: readonly FactOf<'InstrumentListed'>[];
}

/** What a day lacks, each thing once with all the indices that it holds up. */
export function lacksOf(
  tradingDay: TradingDay,
  { day, failures }: DayOutcome,
  indices: readonly string[],
  allowNoPrices = false,
): Lack[] {
  const lacks = new Map<string, Lack>();
  for (const index of indices.filter((each) => tradingDay.has(each))) {
    const failure = failures.get(index);
    const isUnpriced = !failure && !allowNoPrices && tradingDay.index(index).close().unpriced;
    if (!failure && !isUnpriced) continue;
    const message = failure?.lack ?? `There is no price or level at all for ${day}.`;
    const remedy =
      failure?.remedy ??
      'Import them; or, if there really were none, close with --allow-no-prices or amend the calendar.';
    lacks.set(message, { day, indices: [...(lacks.get(message)?.indices ?? []), index], message, remedy });
  }
  return [...lacks.values()];
}

function lacksOfNextClose({ fold, position, knowledge }: Reading): Lack[] {
  const { firstOpenDay, pending, definitions, lastClosed = '' } = knowledge;
  const timeline = fold.timeline(position);
  const from =
    definitions
      .filter(({ fact }) => pending.has(fact.index))
      .map(({ fact }) => fact.baseDate)
      .sort()[0] ?? firstOpenDay;
  for (const [tradingDay, outcome] of from && firstOpenDay ? timeline.replay(from, firstOpenDay) : []) {
    const lacks = lacksOf(tradingDay, outcome, outcome.day > lastClosed ? tradingDay.indices : [...pending]);
    if (lacks.length > 0) return lacks;
  }
  return [];
}

function indexStatuses({ fold, position, knowledge, determinations }: Reading): IndexStatus[] {
  const { lastClosed = '', calendar } = knowledge;
  const entry = fold.catalog.lastEntry('mark', position);
  const live =
    entry && entry.lastDay > lastClosed ? eventOf<LevelsPublished>(fold.catalog.record(entry.position)) : undefined;
  const [closes, closesBefore] = [lastClosed, lastClosed && calendar.previous(lastClosed)].map((day) =>
    determinations.levels(day),
  );
  return knowledge.definitions.map(({ fact }): IndexStatus => {
    const { index, name = null, kind, baseDate } = fact;
    const [mark, close] = [live?.levels.find((level) => level.index === index), closes?.get(index)];
    const [level, before] = mark ? [mark.level, close?.level] : [close?.level, closesBefore?.get(index)?.level];
    const change = level && before ? new Decimal(level).minus(before) : undefined;
    const closeStatus = knowledge.isBackCalculated(index, lastClosed) ? 'back-calculated' : 'closed';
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
      time: (mark ? live?.at : close && lastClosed) ?? null,
      status: mark?.status ?? (close ? closeStatus : 'awaiting-close'),
      change: change ? fixed(change, kindOf(fact).places ?? 2) : null,
      changePercent:
        change && !isSumOfPoints && new Decimal(before ?? 0).gt(0)
          ? fixed(change.times(100).div(before ?? 1), 2)
          : null,
    };
  });
}

@Injectable()
export class StatusProjection {
  constructor(private readonly readings: Readings) {}

  status(asOf: AsOf = {}): Promise<Status> {
    return this.readings.answer(asOf, (reading) => ({
      hash: reading.head.hash,
      recordedAt: reading.head.recordedAt,
      rules: reading.knowledge.rules,
      newestRules: NEWEST_RULES,
      controls: reading.knowledge.controls ?? null,
      lastClosed: reading.knowledge.lastClosed ?? null,
      nextClose: reading.knowledge.firstOpenDay ?? null,
      lacks: lacksOfNextClose(reading),
      indices: indexStatuses(reading),
    }));
  }

  instruments(asOf: AsOf = {}): Promise<Instruments> {
    return this.readings.answer(asOf, ({ knowledge }) => ({
      rows: knowledge.facts.every('listing').map(({ fact }) => fact),
    }));
  }
}
