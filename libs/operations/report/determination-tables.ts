import { compareText, type Day, type Decided, plural } from '#events';
import { Decimal, fixed } from '#methodology';
import { type Decision, decisionsOf } from '#projections';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';

function recorded<Type extends Decided['type']>(scope: Scope, ...types: Type[]): Decision<Decided & { type: Type }>[] {
  return scope.indices
    .flatMap((index) => decisionsOf(scope.reading, index, undefined, ...types))
    .filter(({ event }) => event !== null)
    .sort((a, b) => compareText(a.day, b.day));
}

export function divisorTable(scope: Scope): ReportTable {
  return tableOf(
    {
      name: 'divisors',
      title: 'Divisor changes',
      about:
        "A basket's level is its market value divided by its divisor. These are the steps that changed a divisor and were made, or first used, in the period.",
      empty: 'No divisor changed.',
    },
    recorded(scope, 'DivisorChanged')
      .filter(({ day, effective }) => scope.has(day) || scope.has(effective))
      .sort((a, b) => compareText(a.effective, b.effective)),
    {
      effective: ['First used', 'time', ({ effective }) => effective],
      index: ['Index', 'text', ({ index }) => index],
      cause: [null, 'text', ({ cause }) => cause],
      instrument: [null, 'text', ({ instrument }) => instrument],
      sentence: ['Why', 'prose', ({ sentence }) => sentence],
      before: ['Before', 'figure', ({ before }) => before],
      after: ['After', 'figure', ({ after }) => after],
      clause: ['Clause', 'text', ({ clause }) => clause],
      restatedBy: ['Restated by', 'text', ({ restatedBy }) => restatedBy],
      event: ['Event', 'event', ({ event }) => event],
    },
  );
}

type Periodic = Decision<Exclude<Decided, { type: 'DivisorChanged' }>>;

const percentOf = (fraction: string, places: number): string => `${fixed(new Decimal(fraction).times(100), places)}%`;

/** `before` is the index's last applied review or weight. A weight that stays is no news. */
function whatOf(decision: Periodic, before: Periodic | undefined, baseDate: Day): string | undefined {
  if (decision.type === 'FuturesRolled')
    return `Rolled from the ${decision.from} contract to that of ${decision.to}, which expires on ${decision.expiry}.`;
  if (decision.type === 'VarWeightSelected') {
    const was = before?.type === decision.type ? before.weight : undefined;
    const move = was === undefined ? 'started at' : `went from ${percentOf(was, 0)} to`;
    if (was === decision.weight) return undefined;
    return `The weight of the high leg ${move} ${percentOf(decision.weight, 0)}, at a value at risk of ${percentOf(decision.valueAtRisk, 2)}.`;
  }
  const { month, constituents, afterCloseOf } = decision;
  const count = plural(constituents.length, 'constituent');
  if (decision.type === 'ReviewAnnounced')
    return `The ${month} review was announced with ${count}, for after the close of ${afterCloseOf}.`;
  if (decision.day === baseDate) return `The first share counts were set, for ${count}.`;
  const [was, is] = [before?.type === 'ReviewApplied' ? before : decision, decision].map((review) =>
    review.constituents.map(({ instrument }) => instrument),
  );
  const only = (what: string, these: string[] = [], others: string[] = []): string => {
    const names = these.filter((name) => !others.includes(name));
    return names.length > 0 ? ` ${what} since the last review: ${names.join(', ')}.` : '';
  };
  return `The ${month} review took effect with ${count}.${only('Joined', is, was)}${only('Left', was, is)}`;
}

export function reviewTable(scope: Scope): ReportTable {
  const last = new Map<string, Periodic>();
  const rows = recorded(scope, 'ReviewAnnounced', 'ReviewApplied', 'FuturesRolled', 'VarWeightSelected').flatMap(
    (decision: Periodic) => {
      const what = whatOf(decision, last.get(decision.index), scope.reading.definition(decision.index).fact.baseDate);
      if (decision.type !== 'ReviewAnnounced') last.set(decision.index, decision);
      return what && scope.has(decision.day) ? { ...decision, what } : [];
    },
  );
  return tableOf(
    {
      name: 'reviews',
      title: 'Reviews and rolls',
      about:
        'Monthly reviews, rolls from one futures contract to the next, and changes of a weight that is set by value at risk.',
      empty: 'There was none.',
    },
    rows,
    {
      day: ['Day', 'time', ({ day }) => day],
      index: ['Index', 'text', ({ index }) => index],
      type: [null, 'text', ({ type }) => type],
      what: ['What', 'prose', ({ what }) => what],
      restatedBy: ['Restated by', 'text', ({ restatedBy }) => restatedBy],
      event: ['Event', 'event', ({ event }) => event],
    },
  );
}
