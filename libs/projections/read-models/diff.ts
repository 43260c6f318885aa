import { Injectable } from '@nestjs/common';
import { type Day, earlier, END, later, Refusal } from '#events';
import { BASKET_KINDS, type TradingDay, type Valuation, type ValuedHolding } from '#methodology';
import { type CorrectionRow, correctionRows, effectsBetween } from './corrections';
import { type Effects, type IndexEffect, summarise } from './effects';
import { markChanges } from './mark-changes';
import { type Answer, type AsOf, headKnownAt, Reading, Readings } from './reading';
import { weightOf } from './weights';

export interface DiffQuery extends AsOf {
  /** The earlier position or instant of recording. `knownAt` is the later one, and defaults to the head. */
  readonly since: string | number;
}

interface Held {
  readonly shares: string;
  readonly price: string;
  readonly weight: string;
}

/** A constituent whose shares or price differ, from one day to another. The others' weights move only through it. */
export interface WeightChange {
  readonly index: string;
  readonly instrument: string;
  readonly from: Day;
  readonly to: Day;
  /** On the last of those days. */
  readonly before: Held | null;
  readonly after: Held | null;
}

export interface Diff extends Answer, Effects {
  readonly since: number;
  /** The corrections between the two positions, through which the figures differ. */
  readonly corrections: readonly CorrectionRow[];
  readonly indices: readonly IndexEffect[];
  readonly weights: readonly WeightChange[];
  /** Days closed in between, which have nothing to differ from. */
  readonly closedSince: { readonly from: Day; readonly to: Day } | null;
}

function heldOn(tradingDay: TradingDay, index: string): Map<string, Held> {
  const valuation: Valuation | undefined = tradingDay.has(index)
    ? tradingDay.index(index).session.valuation?.()
    : undefined;
  const held = (line: ValuedHolding, of: Valuation): Held => ({
    shares: line.holding.shares.toString(),
    price: line.price.value.toString(),
    weight: weightOf(of, line),
  });
  return new Map(valuation?.lines().map((line) => [line.holding.instrument, held(line, valuation)]));
}

function weightChanges(before: Reading, after: Reading): WeightChange[] {
  const { fold, knowledge } = after;
  const revisions = fold.chronicle.revisions.filter(
    ({ position }) => position > before.position && position <= after.position,
  );
  const from = later(knowledge.firstDay, revisions.map((revision) => revision.from).reduce(earlier, END));
  const indices = before.knowledge.definitions.filter(
    ({ fact }) => BASKET_KINDS.includes(fact.kind) && !before.knowledge.pending.has(fact.index),
  );
  const changes: WeightChange[] = [];
  const running = new Map<string, number>();
  const earlierTimeline = fold.supposing(before.position, {});
  for (const [tradingDay] of fold.supposing(after.position, {}).replay(from, before.knowledge.lastClosed ?? '')) {
    const { day } = tradingDay;
    for (const {
      fact: { index },
    } of before.knowledge.calendar.isOpen(day) ? indices : []) {
      const [was, is] = [heldOn(earlierTimeline.day(day), index), heldOn(tradingDay, index)];
      for (const instrument of new Set([...was.keys(), ...is.keys()])) {
        const [old = null, now = null] = [was.get(instrument), is.get(instrument)];
        const key = `${index}\n${instrument}`;
        if (old?.shares === now?.shares && old?.price === now?.price) {
          running.delete(key);
          continue;
        }
        const place = running.get(key) ?? changes.length;
        running.set(key, place);
        changes[place] = { index, instrument, from: changes[place]?.from ?? day, to: day, before: old, after: now };
      }
    }
  }
  return changes;
}

@Injectable()
export class DiffProjection {
  constructor(private readonly readings: Readings) {}

  diff(query: DiffQuery): Promise<Diff> {
    return this.readings.answer(query, (after) => {
      const before = new Reading(after.fold, headKnownAt(after.fold, after.head, query.since), after.published);
      if (before.position > after.position) throw new Refusal('usage', 'Name the earlier position first.');
      const [closedThen = '', closedNow = ''] = [before.knowledge.lastClosed, after.knowledge.lastClosed];
      const effects = effectsBetween(before.determinations, after.determinations, closedThen);
      const from = after.determinations.days(closedThen, END).find((day) => day > closedThen);
      return {
        since: before.position,
        corrections: correctionRows(after, before.position),
        indices: summarise(effects),
        ...effects,
        marks: after.published
          ? []
          : markChanges(after.fold, before.position, after.fold.supposing(after.position, {})),
        weights: after.published ? [] : weightChanges(before, after),
        closedSince: from ? { from, to: closedNow } : null,
      };
    });
  }
}
