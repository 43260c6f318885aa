import {
  businessTimeOf,
  compareText,
  COMPILER_DECISION_TYPES,
  type Day,
  dayOfTime,
  type Fact,
  type FactCorrected,
  plural,
  present,
} from '#events';
import { bearsOn, type CorrectionRow, correctionRows, type EventView, searchEvents } from '#projections';
import { decisionIdOf, type Proposal } from '../approval/proposal-view';
import type { ClosingInputs } from './closing-inputs';
import type { Run } from './runs';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';
import { factInWords } from './wording';

interface Judgement {
  readonly time: string;
  readonly type: string;
  readonly what: string;
  readonly why: string;
  readonly by: string;
  readonly approvedBy?: string;
  readonly recordedAt: string;
  readonly remark?: string;
  readonly event: number;
}

/** What moves an index by decision, and not by the market. */
const JUDGEMENT_TYPES = [
  ...COMPILER_DECISION_TYPES,
  'IndexDefined',
  'CompositionSet',
  'IndexRebased',
  'ConstituentRemoved',
];
const NO_REASON = 'None is on record.';

function decisionOf(
  scope: Scope,
  event: EventView,
  corrections: readonly CorrectionRow[],
  proposals: readonly Proposal[],
): Judgement {
  const { position, type, data, actor, recordedAt, disregarded } = event;
  const change = event.family === 'correction' ? (data as unknown as FactCorrected) : undefined;
  const fact = change ? present(change.fact ?? change.was) : ({ type, ...data } as Fact);
  const correction = change && corrections.find(({ id }) => id === change.correction);
  const endOfCommit = scope.reading.fold.catalog.endOfCommit(position);
  const proposal = proposals.find(({ id, status }) =>
    correction
      ? id === correction.proposal
      : id === event.source && status === 'approved' && isApprovedIn(scope, id, position, endOfCommit),
  );
  const own = change && !change.fact ? undefined : 'reason' in fact ? fact.reason : fact.note;
  const reasons = [...new Set([own, (correction ?? proposal)?.reason].flatMap((reason) => reason ?? []))];
  return {
    time: businessTimeOf(fact) || recordedAt,
    type: fact.type,
    what: `${change && !change.fact ? 'Withdrawn: ' : ''}${factInWords(fact)}`,
    why: reasons.join(' — ') || NO_REASON,
    by: proposal?.proposedBy ?? actor,
    approvedBy: proposal && actor,
    recordedAt,
    remark: [correction && `by ${correction.id}`, disregarded && `later ${disregarded}`].filter(Boolean).join('; '),
    event: position,
  };
}

/** A file may be named like a proposal, so the approval must be in the fact's own commit. */
function isApprovedIn({ reading }: Scope, proposal: string, after: number, through: number): boolean {
  return (reading.fold.catalog.positionOfId(decisionIdOf(proposal), through) ?? 0) > after;
}

function ofClose({ reading: { fold, knowledge } }: Scope, day: Day): Pick<Judgement, 'by' | 'recordedAt' | 'event'> {
  const { actor, recordedAt, position } = fold.catalog.record(present(knowledge.visibility.closeOf(day)).position);
  return { by: actor, recordedAt, event: position };
}

const daysOf = ({ last, count }: Run<{ readonly day: Day }>): string =>
  count === 1 ? 'this day' : `${plural(count, 'day')}, to ${last.day}`;

function deferrals(scope: Scope): Judgement[] {
  const { fold, position: head, knowledge } = scope.official;
  const stored = fold.chronicle.deferrals.filter(({ position }) => position <= head);
  return stored.flatMap(({ index, day, reason, waitsFor, position }) => {
    const caughtUp = fold.chronicle.backCalculations.find(
      ({ cutoff, indices }) => cutoff >= position && cutoff < head && indices.has(index),
    );
    const to = (caughtUp ? fold.knowledge(caughtUp.cutoff) : knowledge).lastClosed ?? day;
    if (!bearsOn({ periods: [{ from: day, to }] }, scope)) return [];
    const { actor, recordedAt } = fold.catalog.record(position);
    return {
      time: day,
      type: 'IndexDeferred',
      what: `The close of ${index} is deferred${waitsFor ? `, since it needs ${waitsFor}` : ''}`,
      why: reason,
      by: actor,
      recordedAt,
      remark: `left out of the closes up to ${to}; ${caughtUp ? 'caught up since' : 'not caught up yet'}`,
      event: position,
    };
  });
}

export function judgementTable(scope: Scope, { unpriced }: ClosingInputs, proposals: readonly Proposal[]): ReportTable {
  const corrections = correctionRows(scope.official);
  const decisions = [...searchEvents(scope.official, { types: JUDGEMENT_TYPES, from: scope.from, to: scope.to })].map(
    (event) => decisionOf(scope, event, corrections, proposals),
  );
  const withoutPrices = unpriced.map((run): Judgement => ({
    time: run.first.day,
    type: 'DayClosed',
    what: `Closed without any price for ${run.first.indices} on ${daysOf(run)}`,
    why: NO_REASON,
    ...ofClose(scope, run.first.day),
  }));
  return tableOf(
    {
      name: 'judgements',
      title: 'Uses of judgement',
      about:
        'Every decision that bears on the period, whether it was imported, approved or entered by a correction. Corrections of market data have a section of their own.',
      empty: 'No decision bears on the period.',
    },
    [...decisions, ...deferrals(scope), ...withoutPrices].sort(
      (a, b) => compareText(dayOfTime(a.time), dayOfTime(b.time)) || a.event - b.event,
    ),
    {
      time: ['For', 'time', ({ time }) => time],
      type: [null, 'text', ({ type }) => type],
      what: ['Decision', 'prose', ({ what }) => what],
      why: ['Reason', 'prose', ({ why }) => why],
      by: ['By', 'text', ({ by }) => by],
      approvedBy: ['Approved by', 'text', ({ approvedBy }) => approvedBy],
      recordedAt: ['Recorded', 'time', ({ recordedAt }) => recordedAt],
      remark: ['Remark', 'prose', ({ remark }) => remark],
      event: ['Event', 'event', ({ event }) => event],
    },
  );
}
