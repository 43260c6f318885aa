import { Injectable } from '@nestjs/common';
import {
  type Day,
  END,
  type Fact,
  type LateFacts,
  NO_LATE_FACTS,
  present,
  type ProposalDecided,
  quoted,
  Refusal,
  type RulesVersion,
  type Treatment,
  type Wound,
  type WoundRecorded,
  woundOf,
} from '#events';
import { eventOf } from '#ledger';
import { Decimal } from '#methodology';
import { Determinations } from '../fold/determinations';
import type { Fold } from '../fold/fold';
import type { Correction } from '../known/chronicle';
import { type Booking, bookingDayOf, bookingOf, type IndexChange } from './booking';
import { addEffects, type Effects, type IndexEffect, noEffects, summarise } from './effects';
import { markChanges } from './mark-changes';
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
  /** For an upgrade: the rules that it adopted. */
  readonly rules: RulesVersion | null;
  /** Under four eyes: the proposal, and who made it when. `actor` is then the one who approved it. */
  readonly proposal: string | null;
  readonly proposedBy: string | null;
  readonly proposedAt: string | null;
  /** For a forward correction: the first day that was open when it was made. */
  readonly bookedOn: Day | null;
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
  /** Of the indices' largest changes or booked points, the most in basis points. Sums of points come last. */
  readonly largest: IndexChange | null;
  /** For a forward correction: the day on which it is booked, and the points for each index. */
  readonly booking: Booking | null;
  /** The facts, imported after their days had closed, that it put to use. */
  readonly lateFacts: LateFacts;
  /** For an upgrade: what it put on record as having gone wrong. */
  readonly wounds: readonly Wound[];
}

/** The kinds whose level starts at zero, so that a ratio of two levels means little. */
export const SUMS_OF_POINTS: readonly string[] = ['cumulative-dividend', 'funding'];

export function factChangeOf({ type, id, corrects, was, fact }: FactChange): FactChange {
  return { type, id, corrects, was, fact };
}

export function restatedDaysOf({ chronicle }: Fold, { position }: Correction): Day[] {
  return chronicle
    .recordedDays()
    .filter((day) => chronicle.entriesOf(day).some(({ cutoff }) => cutoff === position - 1));
}

export function correctionRows({ fold, position: head }: Reading, after = 0): CorrectionRow[] {
  return fold.chronicle.corrections
    .filter(({ position }) => position > after && position <= head)
    .map((correction) => correctionRow(fold, correction));
}

function proposerOf(
  { catalog }: Fold,
  { position }: Correction,
): Pick<CorrectionRow, 'proposal' | 'proposedBy' | 'proposedAt'> {
  const [approval] = catalog.entriesOfType('CorrectionApproved', catalog.endOfCommit(position), position);
  if (approval === undefined) return { proposal: null, proposedBy: null, proposedAt: null };
  const { proposal } = eventOf<ProposalDecided>(catalog.record(approval.position));
  const { actor, recordedAt } = catalog.record(present(catalog.positionOfId(proposal, position)));
  return { proposal, proposedBy: actor, proposedAt: recordedAt };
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
    rules: fold.chronicle.adoptions.find((adoption) => adoption.position === position)?.rules ?? null,
    ...proposerOf(fold, correction),
    bookedOn: bookingDayOf(fold, correction),
  };
}

/** Compares the days recorded in `before` with the same days in `after`. */
export function effectsBetween(before: Determinations, after: Determinations, through: Day): Effects {
  const effects = noEffects();
  for (const day of after.days('', through)) {
    if (before.entries(day).at(-1) !== after.entries(day).at(-1))
      addEffects(effects, day, before.record(day), after.record(day));
  }
  return effects;
}

function mostInBasisPoints(changes: readonly IndexChange[]): IndexChange | null {
  const sizeOf = ({ basisPoints }: IndexChange): Decimal => new Decimal(basisPoints ?? 0).abs();
  return changes.toSorted((a, b) => sizeOf(b).comparedTo(sizeOf(a)))[0] ?? null;
}

export function noticeOf(
  { fold, position: head, knowledge }: Reading,
  correction: Correction,
): Omit<Notice, 'position'> {
  const [start, end] = [correction.position - 1, fold.catalog.endOfCommit(correction.position)];
  const stored = <Event>(type: string): Event[] =>
    fold.catalog.entriesOfType(type, end, start).map((entry) => eventOf(fold.catalog.record(entry.position)));
  const effects = {
    ...effectsBetween(new Determinations(fold, start, 'official'), new Determinations(fold, end, 'official'), END),
    marks: markChanges(fold, start, fold.supposing(end, {})),
  };
  const [{ positions, series } = NO_LATE_FACTS] = stored<LateFacts>('LateFactsUsed');
  const [indices, booking] = [summarise(effects), bookingOf(fold, correction, head)];
  const changes: readonly IndexChange[] =
    booking?.indices ?? indices.flatMap(({ index, largest }) => (largest ? { index, ...largest } : []));
  const ofLevels = changes.filter(
    ({ index }) => !SUMS_OF_POINTS.includes(knowledge.definition(index)?.fact.kind ?? ''),
  );
  return {
    ...correctionRow(fold, correction),
    facts: fold.corrected.between(start, end).map(factChangeOf),
    indices,
    effects,
    largest: mostInBasisPoints(ofLevels.length > 0 ? ofLevels : changes),
    booking,
    lateFacts: { positions, series },
    wounds: stored<WoundRecorded>('WoundRecorded').map(woundOf),
  };
}

@Injectable()
export class CorrectionProjection {
  constructor(private readonly readings: Readings) {}

  corrections(asOf: AsOf = {}): Promise<Corrections> {
    return this.readings.answer(asOf, (reading) => ({ rows: correctionRows(reading) }));
  }

  /** `id` is a correction's, such as `correction-3`, or its number. */
  notice(query: AsOf & { readonly id: string }): Promise<Notice> {
    return this.readings.answer(query, (reading) => {
      const { fold, position } = reading;
      const correction = fold.chronicle.corrections.find(
        ({ id }) => id === query.id || id === `correction-${query.id}`,
      );
      if (correction && correction.position <= position) return noticeOf(reading, correction);
      throw new Refusal(
        'not-found',
        `There is no correction ${quoted(query.id)} at position ${position}. \`corrections\` lists them.`,
      );
    });
  }
}
