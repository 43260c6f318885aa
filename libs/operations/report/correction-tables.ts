import { businessTimeOf, dayOfTime, type Fact, plural, present } from '#events';
import { Bearings, bearsOn, type BookedPoints, noEffects, type Notice, noticeOf, summarise } from '#projections';
import type { Proposal } from '../approval/proposal-view';
import { alike } from './runs';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';
import { factInWords } from './wording';

type Made = Omit<Notice, 'position'>;

interface Cost extends Partial<BookedPoints> {
  readonly correction: string;
  readonly index: string;
  readonly from: string;
  readonly to: string;
  readonly days: number;
  readonly figure: string;
}

const FACTS_NAMED = 5;
const FACTS_LISTED_WHOLE = 100;

function outcomeOf({ restatedDays, from, to, booking, largest, rules, effects }: Made): string {
  const bp = largest?.basisPoints ? ` (${largest.basisPoints} bp)` : '';
  const days = from === to ? `${from} was` : `${plural(restatedDays, 'day')} from ${from} to ${to} were`;
  return [
    rules !== null && `Rules ${rules} were adopted.`,
    from && `${days} restated.`,
    booking &&
      `Closed days stand, and it is booked on ${booking.day}${booking.provisional ? ', which is not closed yet' : ''}.`,
    largest
      ? `The largest change is ${largest.difference} points${bp}, in ${largest.index} on ${largest.time}.`
      : 'No close moves.',
    effects.marks.length > 0 &&
      `The 15 s marks of ${plural(new Set(effects.marks.map(({ day }) => day)).size, 'day')} change.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function costsOf({ id: correction, indices, booking, effects }: Made): Cost[] {
  return [
    ...indices.map(({ index, from, to, days, largest }) => ({
      correction,
      index,
      from,
      to,
      days,
      figure: 'Closes',
      ...largest,
    })),
    ...(booking?.indices ?? []).map((each) => ({
      correction,
      ...each,
      from: each.time,
      to: each.time,
      days: 1,
      figure: 'Booked',
    })),
    ...alike(effects.marks, ({ index }) => index).map((changes): Cost => {
      const { index, day: from } = changes[0];
      const levels = changes.map(({ largest: { time, before, after } }) => ({ index, day: time, before, after }));
      const [effect] = summarise({ ...noEffects(), levels });
      const to = changes.at(-1)?.day ?? from;
      return { correction, index, from, to, days: changes.length, figure: '15 s marks', ...effect?.largest };
    }),
  ];
}

function changesOf(
  scope: Scope,
  { id: correction, facts }: Made,
): (Made['facts'][number] & { correction: string; time: string })[] {
  const isInPeriod = (fact: Fact | undefined): boolean =>
    fact !== undefined && scope.has(dayOfTime(businessTimeOf(fact)));
  // A whole import that was withdrawn may span years, and then only the period's share of it is listed.
  const listed =
    facts.length > FACTS_LISTED_WHOLE ? facts.filter(({ was, fact }) => isInPeriod(was) || isInPeriod(fact)) : facts;
  return listed.map((change) => ({ ...change, correction, time: businessTimeOf(present(change.fact ?? change.was)) }));
}

export function correctionTables(scope: Scope): ReportTable[] {
  const { official } = scope;
  const bearings = new Bearings(official);
  const notices = official.fold.chronicle.corrections
    .filter((each) => each.position <= official.position && bearsOn({ periods: bearings.ofCorrection(each) }, scope))
    .map((correction) => noticeOf(official, correction));
  const corrections = tableOf(
    {
      name: 'corrections',
      title: 'Corrections',
      about:
        'Those that correct a fact of the period, restate one of its days or are booked on one, whenever they were made. Without a proposal, one person made the correction alone.',
      empty: 'No correction bears on the period.',
    },
    notices,
    {
      id: ['Correction', 'text', ({ id }) => id],
      treatment: [null, 'text', ({ treatment }) => treatment],
      reason: ['Reason', 'prose', ({ reason }) => reason],
      outcome: ['Effect', 'prose', outcomeOf],
      changes: ['Facts', 'figure', ({ changes }) => changes],
      by: ['Proposed or made by', 'text', ({ proposedBy, actor }) => proposedBy ?? actor],
      approvedBy: ['Approved by', 'text', ({ proposal, actor }) => (proposal ? actor : 'nobody')],
      proposal: [null, 'text', ({ proposal }) => proposal],
      recordedAt: ['Recorded', 'time', ({ recordedAt }) => recordedAt],
      event: ['Event', 'event', ({ event }) => event],
    },
  );
  const facts = tableOf(
    {
      name: 'corrected-facts',
      title: 'Corrected facts',
      about: `What each correction changed. Of one with more than ${FACTS_LISTED_WHOLE} facts, only those dated in the period are listed.`,
      empty: 'No fact was corrected.',
    },
    notices.flatMap((notice) => changesOf(scope, notice)),
    {
      id: ['Change', 'text', ({ id }) => id],
      correction: [null, 'text', ({ correction }) => correction],
      time: ['Dated', 'time', ({ time }) => time],
      was: ['Was', 'prose', ({ was }) => (was ? factInWords(was) : 'Missing')],
      now: ['Became', 'prose', ({ fact }) => (fact ? factInWords(fact) : 'Cancelled')],
    },
  );
  const costs = tableOf(
    {
      name: 'correction-costs',
      title: 'What the corrections cost',
      about:
        'For each index, the days that changed and the level that changed most, in points and in basis points (bp) of the old level. For a correction booked forward, the old level is what the day would have closed at without it, and XD is what was added to the dividend points of that day.',
      empty: 'No level changed.',
    },
    notices.flatMap(costsOf),
    {
      correction: ['Correction', 'text', ({ correction }) => correction],
      index: ['Index', 'text', ({ index }) => index],
      figure: ['Changed', 'text', ({ figure }) => figure],
      from: [null, 'time', ({ from }) => from],
      to: [null, 'time', ({ to }) => to],
      days: [null, 'figure', ({ days }) => days],
      period: ['On', 'prose', ({ from, to, days }) => (days === 1 ? from : `${days} days, ${from} to ${to}`)],
      time: ['Most on', 'time', ({ time }) => time],
      before: ['Old', 'figure', ({ before }) => before],
      after: ['New', 'figure', ({ after }) => after],
      difference: ['Points', 'figure', ({ difference }) => difference],
      basisPoints: ['bp', 'figure', ({ basisPoints }) => basisPoints],
      dividendPoints: ['XD booked', 'figure', ({ dividendPoints }) => dividendPoints],
    },
  );
  return [corrections, facts, costs];
}

function proposedOf({ facts }: Proposal): string {
  const named = facts.slice(0, FACTS_NAMED).map(({ fact, was }) => {
    const subject = present(fact ?? was);
    return `${fact ? '' : 'Cancel: '}${factInWords(subject)}${businessTimeOf(subject) && ` (${businessTimeOf(subject)})`}`;
  });
  return [...named, ...(facts.length > FACTS_NAMED ? [`and ${facts.length - FACTS_NAMED} more`] : [])].join('\n');
}

export function proposalTable(scope: Scope, proposals: readonly Proposal[]): ReportTable {
  const bearings = new Bearings(scope.official);
  const { catalog } = scope.official.fold;
  return tableOf(
    {
      name: 'proposals',
      title: 'Proposals not approved',
      about:
        'Corrections and decisions that were proposed for the period, and were rejected or withdrawn or are still open.',
      empty: 'There is none.',
    },
    proposals.filter(
      ({ status, event }) => status !== 'approved' && bearsOn(bearings.of(present(catalog.entry(event))), scope),
    ),
    {
      id: ['Proposal', 'text', ({ id }) => id],
      what: ['Proposed', 'prose', proposedOf],
      reason: ['Reason', 'prose', ({ reason }) => reason],
      proposedBy: ['By', 'text', ({ proposedBy }) => proposedBy],
      proposedAt: ['Recorded', 'time', ({ proposedAt }) => proposedAt],
      status: ['Status', 'text', ({ status }) => status],
      decidedBy: ['Ended by', 'text', ({ decidedBy }) => decidedBy],
      decisionReason: ['Because', 'prose', ({ decisionReason }) => decisionReason],
      event: ['Event', 'event', ({ event }) => event],
    },
  );
}
