import {
  compareText,
  dayOfTime,
  describeProblem,
  type Fact,
  type FactsLeftOut,
  type ImportRefused,
  plural,
} from '#events';
import { eventCounts, type EventView, searchEvents } from '#projections';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';
import { capitalised, factInWords, inWords } from './wording';

const NAMES: Readonly<Record<string, string>> = {
  PriceTraded: 'Trades',
  PriceClosed: 'Closing prices',
  FutureTraded: 'Futures trades',
  IndexLevelObserved: 'Observed levels',
  RateFixed: 'Interest rates',
  FxRateObserved: 'Exchange rates',
  DividendAnnounced: 'Dividends',
  DayClosed: 'Days closed',
  DayRestated: 'Days restated',
  DayBackCalculated: 'Days calculated after their close',
  LevelsPublished: 'Marks published live',
};

const placeOf = (file: string | undefined, line: number | undefined): string =>
  [file, line && `line ${line}`].filter(Boolean).join(', ');

export function submitterTable(scope: Scope): ReportTable {
  return tableOf(
    {
      name: 'submitters',
      title: 'Who recorded what',
      about:
        'The imported facts, closes and live marks that are dated in the period, by who recorded them. A name is that of a key of the service, or the one that a command was run under.',
      empty: 'Nothing is dated in the period.',
    },
    eventCounts(scope.official, scope).sort(
      (a, b) => compareText(a.actor, b.actor) || b.count - a.count || compareText(a.type, b.type),
    ),
    {
      actor: ['Recorded by', 'text', ({ actor }) => actor],
      type: [null, 'text', ({ type }) => type],
      what: ['What', 'prose', ({ type }) => NAMES[type] ?? capitalised(inWords(type))],
      count: ['Events', 'figure', ({ count }) => count],
      from: ['First', 'time', ({ from }) => from],
      to: ['Last', 'time', ({ to }) => to],
    },
  );
}

export function disregardedTable({ official, from, to }: Scope): ReportTable {
  const reasons = new Map(official.fold.chronicle.corrections.map(({ id, reason }) => [id, reason]));
  const factOf = ({ family, type, data }: EventView): Fact =>
    (family === 'correction' ? data['fact'] : { type, ...data }) as Fact;
  const whyOf = ({ disregarded = '' }: EventView): string => {
    const reason = reasons.get(/correction-\d+/.exec(disregarded)?.[0] ?? '');
    return `${capitalised(disregarded)}${reason ? `: ${reason}` : ''}`;
  };
  function* stored(): Generator<EventView> {
    for (const event of searchEvents(official, { disregarded: true, from, to })) if (event.disregarded) yield event;
  }
  return tableOf(
    {
      name: 'disregarded',
      title: 'Disregarded and cancelled inputs',
      about:
        'Inputs that the ledger holds and does not count: those outside trading days or hours, and those that a correction cancelled or replaced.',
      empty: 'Every stored input of the period counts.',
    },
    stored(),
    {
      time: ['Dated', 'time', ({ time }) => time],
      what: ['Input', 'prose', (event) => factInWords(factOf(event))],
      why: ['Why it does not count', 'prose', whyOf],
      source: ['Source', 'prose', ({ source, line }) => placeOf(source, line)],
      actor: ['Recorded by', 'text', ({ actor }) => actor],
      id: [null, 'text', ({ id }) => id],
      event: ['Event', 'event', ({ position }) => position],
    },
  );
}

interface LeftOut {
  readonly event: EventView;
  readonly time?: string;
  readonly what: string;
  readonly why: string;
  readonly source: string;
}

function* leftOutRows(scope: Scope): Generator<LeftOut> {
  for (const event of searchEvents(scope.official, { types: ['FactsLeftOut'], from: scope.from, to: scope.to })) {
    const { rows, counts, files, from, to } = event.data as unknown as FactsLeftOut;
    for (const { time, fact, why, message, file, line } of rows) {
      if (time !== undefined && !scope.has(dayOfTime(time))) continue;
      const what = fact ? factInWords(fact) : 'A row that could not be read';
      yield { event, time, what, why: `${capitalised(why)}. ${message}`, source: placeOf(file, line) };
    }
    const more = Object.values(counts).reduce((total, count) => total + count, 0) - rows.length;
    if (more === 0) continue;
    yield {
      event,
      what: `${plural(more, 'more row')}, which the ledger counted and did not list`,
      why: from ? `The rows left out of this import are dated from ${from} to ${to}.` : '',
      source: files.map(({ name }) => name).join(', '),
    };
  }
}

export function leftOutTable(scope: Scope): ReportTable {
  return tableOf(
    {
      name: 'left-out',
      title: 'Rows left out of imports',
      about:
        'Rows that an import did not store, although it stored the others. The first release of the program kept no record of them.',
      empty: 'None is on record.',
    },
    leftOutRows(scope),
    {
      time: ['Dated', 'time', ({ time }) => time],
      what: ['Row', 'prose', ({ what }) => what],
      why: ['Why', 'prose', ({ why }) => why],
      source: ['Source', 'prose', ({ source }) => source],
      actor: ['Imported by', 'text', ({ event }) => event.actor],
      recordedAt: ['Recorded', 'time', ({ event }) => event.recordedAt],
      event: ['Event', 'event', ({ event }) => event.position],
    },
  );
}

export function refusalTable({ official, from, to }: Scope): ReportTable {
  const refusals = [...searchEvents(official, { types: ['ImportRefused'], from, to })].map((event) => ({
    ...event,
    ...(event.data as unknown as ImportRefused),
  }));
  return tableOf(
    {
      name: 'refused',
      title: 'Refused imports',
      about:
        'Imports of which nothing was stored. One whose dates are not on record is listed in every period, since it may bear on any.',
      empty: 'No import was refused.',
    },
    refusals,
    {
      from: ['From', 'time', ({ from: first }) => first],
      to: ['To', 'time', ({ to: last }) => last],
      files: ['Files', 'prose', ({ files }) => files.map(({ name }) => name).join(', ')],
      sha256: [null, 'text', ({ files }) => files.map(({ sha256 }) => sha256).join(' ')],
      why: [
        'Why',
        'prose',
        ({ problems }) => problems.map((each) => describeProblem({ ...each, remedy: '' }).trim()).join('\n'),
      ],
      actor: ['Sent by', 'text', ({ actor }) => actor],
      recordedAt: ['Recorded', 'time', ({ recordedAt }) => recordedAt],
      event: ['Event', 'event', ({ position }) => position],
    },
  );
}
