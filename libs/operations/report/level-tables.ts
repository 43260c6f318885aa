import { addDays, type Day } from '#events';
import { Decimal, fixed } from '#methodology';
import { type LevelRow, SUMS_OF_POINTS } from '#projections';
import { alike } from './runs';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';
import { inWords } from './wording';

interface Summary {
  readonly index: string;
  readonly name: string | undefined;
  readonly start: LevelRow;
  readonly end: LevelRow;
  readonly low: string;
  readonly high: string;
  readonly change: string;
  readonly percent: string | null;
  readonly remarks: string;
}

const valueOf = ({ level }: LevelRow): Decimal => new Decimal(level ?? 0);

function remarksOn(closes: readonly LevelRow[], isRebased: boolean): string {
  const words = closes.flatMap(({ status, flags }) => [
    ...(status === 'closed' ? [] : [status]),
    ...flags.map(inWords),
  ]);
  return [...(isRebased ? ['rebased'] : []), ...alike(words, String).map((same) => `${same[0]}: ${same.length}`)].join(
    ', ',
  );
}

function summaryOf(scope: Scope, closes: readonly [LevelRow, ...LevelRow[]], before: readonly LevelRow[]): Summary {
  const { index } = closes[0];
  const { name, kind } = scope.reading.definition(index).fact;
  const [start, end] = [before.find((close) => close.index === index) ?? closes[0], closes.at(-1) ?? closes[0]];
  const sorted = closes.toSorted((a, b) => valueOf(a).comparedTo(valueOf(b)));
  const change = valueOf(end).minus(valueOf(start));
  const dayBefore = (day: Day): Day => addDays(day, -1);
  const rebasings = scope.reading.knowledge.facts.between(
    'rebasing',
    index,
    dayBefore(start.time),
    dayBefore(end.time),
  );
  const hasReturn = !SUMS_OF_POINTS.includes(kind) && rebasings.length === 0 && valueOf(start).gt(0);
  return {
    index,
    name,
    start,
    end,
    low: sorted[0]?.level ?? '',
    high: sorted.at(-1)?.level ?? '',
    change: fixed(change, end.level?.split('.')[1]?.length ?? 0),
    percent: hasReturn ? fixed(change.times(100).div(valueOf(start)), 2) : null,
    remarks: remarksOn(closes, rebasings.length > 0),
  };
}

export function summaryTable(scope: Scope): ReportTable {
  const dayBefore = scope.reading.determinations.days('', addDays(scope.from, -1)).at(-1);
  const before = dayBefore ? scope.closesOf(dayBefore) : [];
  const place = ({ index }: Summary): number => scope.indices.indexOf(index);
  const summaries = alike(scope.closes, ({ index }) => index).map((closes) => summaryOf(scope, closes, before));
  return tableOf(
    {
      name: 'levels',
      title: 'Levels',
      about:
        'Each index from its last close before the period, or else from its first, to its last close in the period. Remarks count the closes that carry a flag.',
      empty: 'No day of the period is closed.',
    },
    summaries.sort((a, b) => place(a) - place(b)),
    {
      index: ['Index', 'text', ({ index }) => index],
      name: ['Name', 'prose', ({ name }) => name],
      from: ['From', 'time', ({ start }) => start.time],
      fromLevel: ['Level', 'figure', ({ start }) => start.level],
      to: ['To', 'time', ({ end }) => end.time],
      toLevel: ['Level', 'figure', ({ end }) => end.level],
      change: ['Points', 'figure', ({ change }) => change],
      changePercent: ['%', 'figure', ({ percent }) => percent],
      low: ['Low', 'figure', ({ low }) => low],
      high: ['High', 'figure', ({ high }) => high],
      remarks: ['Remarks', 'prose', ({ remarks }) => remarks],
    },
  );
}

export function closeTable({ closes }: Scope): ReportTable {
  return tableOf(
    {
      name: 'closes',
      title: 'Every close',
      about: 'The closing level of each index on each day.',
      empty: 'There is none.',
    },
    closes,
    {
      time: ['Day', 'time', ({ time }) => time],
      index: ['Index', 'text', ({ index }) => index],
      level: ['Level', 'figure', ({ level }) => level],
      status: ['Status', 'text', ({ status }) => status],
      flags: ['Flags', 'prose', ({ flags }) => flags.join(' ')],
      publishedLevel: ['First published', 'figure', ({ publishedLevel }) => publishedLevel],
      event: ['Event', 'event', ({ event }) => event],
    },
  );
}
