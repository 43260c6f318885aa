import { Injectable } from '@nestjs/common';
import { type Day, END, type Fact, present, quoted, Refusal, type Treatment } from '#events';
import type { Correction } from '../fold/book';
import { Determined } from '../fold/determined';
import type { Fold } from '../fold/fold';
import { addEffects, type Effects, type IndexEffect, noEffects, summarise } from './effects';
import { type Answer, type AsOf, type Reading, Readings } from './reading';

export interface CorrectionRow {
  readonly id: string;
  /** The position of its `CorrectionMade`. */
  readonly event: number;
  readonly recordedAt: string;
  readonly actor: string;
  readonly treatment: Treatment;
  readonly reason: string;
  readonly changes: number;
  readonly restatedDays: number;
  /** The first and last day restated. */
  readonly from: Day | null;
  readonly to: Day | null;
}

export interface Corrections extends Answer {
  readonly rows: readonly CorrectionRow[];
}

export interface FactChange {
  readonly type: 'FactReplaced' | 'FactCancelled' | 'FactAdded';
  readonly id: string;
  readonly corrects?: string;
  readonly was?: Fact;
  readonly fact?: Fact;
}

/** What a correction changed: the content of its restatement notice. */
export interface Notice extends Answer, CorrectionRow {
  readonly facts: readonly FactChange[];
  readonly indices: readonly IndexEffect[];
  readonly effects: Effects;
}

export function factChangeOf({ type, id, corrects, was, fact }: FactChange): FactChange {
  return { type, id, corrects, was, fact };
}

function restatedDaysOf({ book }: Fold, { position }: Correction): Day[] {
  return book.sealedDays().filter((day) => book.sealsOf(day).some(({ horizon }) => horizon === position - 1));
}

export function correctionRows({ fold, position: head }: Reading, after = 0): CorrectionRow[] {
  return fold.book.corrections
    .filter(({ position }) => position > after && position <= head)
    .map((correction) => correctionRow(fold, correction));
}

function correctionRow(fold: Fold, correction: Correction): CorrectionRow {
  const { id, position, treatment, reason, changes } = correction;
  const { recordedAt, actor } = fold.catalog.record(position);
  const days = restatedDaysOf(fold, correction);
  return {
    id,
    event: position,
    recordedAt,
    actor,
    treatment,
    reason,
    changes,
    restatedDays: days.length,
    from: days[0] ?? null,
    to: days.at(-1) ?? null,
  };
}

/** Compares the days recorded in `before` with the same days in `after`. */
export function effectsBetween(before: Determined, after: Determined, through: Day): Effects {
  const effects = noEffects();
  for (const day of after.days('', through)) {
    if (before.seals(day).at(-1) !== after.seals(day).at(-1))
      addEffects(effects, day, before.record(day), after.record(day));
  }
  return effects;
}

@Injectable()
export class CorrectionProjection {
  constructor(private readonly readings: Readings) {}

  corrections(asOf: AsOf = {}): Promise<Corrections> {
    return this.readings.answer(asOf, (reading) => ({ rows: correctionRows(reading) }));
  }

  /** `id` is a correction's, such as `correction-3`, or its number. */
  notice(query: AsOf & { readonly id: string }): Promise<Notice> {
    return this.readings.answer(query, ({ fold, position }) => {
      const correction = fold.book.corrections.find(({ id }) => id === query.id || id === `correction-${query.id}`);
      if (correction === undefined || correction.position > position) {
        throw new Refusal(
          'not-found',
          `There is no correction ${quoted(query.id)} at position ${position}. \`corrections\` lists them.`,
        );
      }
      const [before, after] = [correction.position - 1, fold.catalog.endOfCommit(correction.position)].map(
        (at) => new Determined(fold, at, 'official'),
      );
      const effects = effectsBetween(present(before), present(after), END);
      const facts = fold.book.changes.filter((change) => change.correction === correction.id).map(factChangeOf);
      return { ...correctionRow(fold, correction), facts, indices: summarise(effects), effects };
    });
  }
}
