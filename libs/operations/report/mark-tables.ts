import { type Day, formatMoment, type LevelsPublished, type MarkLevel, type Moment } from '#events';
import { eventOf } from '#ledger';
import { type Definition, type Hours, kindOf, MARK_INTERVAL } from '#methodology';
import { firstLiveDay } from '#projections';
import { alike, type Run, Runs } from './runs';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';
import { capitalised, inWords } from './wording';

/** Something amiss at one mark. */
interface Spell extends Moment {
  readonly what: string;
  readonly indices: string;
}

interface Findings {
  readonly missed: Run<Spell>[];
  readonly doubtful: Run<Spell>[];
}

const DOUBTS = ['suspect-price', 'stale-price'];

function doubtOf({ status, flags = [] }: MarkLevel): string {
  const causes = flags.filter((flag) => DOUBTS.includes(flag)).map(inWords);
  return capitalised([...(status === 'indicative' || status === 'suspended' ? [status] : []), ...causes].join(', '));
}

const isWithin = ({ opens, lastMark }: Hours, stamp: number): boolean => stamp >= opens && stamp <= lastMark;

/** The ledger stores no event for a mark that was missed: it is a gap among those that were published. */
function findingsOf(
  { official: { fold, position, knowledge, determinations } }: Scope,
  day: Day,
): Findings | undefined {
  const marks = new Map(
    fold.catalog.entriesOfDay('mark', day, position).map((entry) => {
      const { levels } = eventOf<LevelsPublished>(fold.catalog.record(entry.position));
      return [entry.lastStamp ?? 0, { levels, position: entry.position }];
    }),
  );
  if (marks.size === 0) return undefined;
  const published = new Set([...marks.values()].flatMap(({ levels }) => levels.map(({ index }) => index)));
  const closed = determinations.levels(knowledge.isClosed(day) ? day : (knowledge.lastClosed ?? day));
  const hoursOf = ({ fact }: Definition): Hours => kindOf(fact).hours ?? knowledge.calendar.hours(day);
  const live = knowledge.definitions.filter(({ fact }) => published.has(fact.index)).map(hoursOf);
  const due = knowledge.definitions.filter(
    ({ fact }) => fact.baseDate < day && (published.has(fact.index) || closed.has(fact.index)),
  );
  // The day of the ledger's last mark may still be going on.
  const isOver = knowledge.isClosed(day) || (fold.catalog.lastEntry('mark', position)?.lastDay ?? day) > day;
  const last = Math.max(...(isOver ? live.map(({ lastMark }) => lastMark) : marks.keys()));
  const [missed, doubtful, opened] = [new Runs<Spell>(), new Runs<Spell>(), new Set<string>()];
  for (let stamp = Math.min(...live.map(({ opens }) => opens)); stamp <= last; stamp += MARK_INTERVAL) {
    const note = (runs: Runs<Spell>, what: string, indices: string): void =>
      runs.add(stamp / MARK_INTERVAL, `${what}\n${indices}`, { day, stamp, what, indices });
    const mark = marks.get(stamp);
    if (mark === undefined) {
      note(missed, 'No mark was published', 'all');
      continue;
    }
    const here = new Set(mark.levels.map(({ index }) => index));
    here.forEach((index) => opened.add(index));
    const absent = due
      .filter((each) => !here.has(each.fact.index) && each.origin < mark.position && isWithin(hoursOf(each), stamp))
      .flatMap(({ fact }) => (kindOf(fact).waitsForOpening && !opened.has(fact.index) ? [] : fact.index));
    if (absent.length > 0) note(missed, 'The mark had no level for them', absent.join(', '));
    for (const same of alike(mark.levels.filter(doubtOf), doubtOf))
      note(doubtful, doubtOf(same[0]), same.map(({ index }) => index).join(', '));
  }
  return { missed: missed.all, doubtful: doubtful.all };
}

const SPELL_COLUMNS = {
  from: ['From', 'time', ({ first }: Run<Spell>): string => formatMoment(first)],
  to: ['To', 'time', ({ last }: Run<Spell>): string => formatMoment(last)],
  marks: ['Marks', 'figure', ({ count }: Run<Spell>): number => count],
  what: ['What', 'prose', ({ first }: Run<Spell>): string => first.what],
  indices: ['Indices', 'prose', ({ first }: Run<Spell>): string => first.indices],
} as const;

/** A closed day without any mark, as one spell over the cash market's hours. */
function silentDay({ official: { knowledge } }: Scope, day: Day, before: Run<Spell> | undefined): Run<Spell> {
  const { opens, lastMark } = knowledge.calendar.hours(day);
  const spell = { day, what: 'No mark was published all day', indices: 'all' };
  return {
    first: before?.first ?? { ...spell, stamp: opens },
    last: { ...spell, stamp: lastMark },
    count: (before?.count ?? 0) + (lastMark - opens) / MARK_INTERVAL + 1,
  };
}

export function markTables(scope: Scope): ReportTable[] {
  const { fold, position, knowledge } = scope.official;
  const all: Findings = { missed: [], doubtful: [] };
  const firstMarkDay = firstLiveDay(scope.official);
  const lastMarkDay = fold.catalog.lastEntry('mark', position)?.lastDay ?? '';
  let silence: Run<Spell> | undefined;
  let wasLive = false;
  for (const day of scope.tradingDays()) {
    const found = findingsOf(scope, day);
    if (found) {
      all.missed.push(...found.missed);
      all.doubtful.push(...found.doubtful);
      [silence, wasLive] = [undefined, true];
    } else if (day > firstMarkDay && (knowledge.isClosed(day) || day < lastMarkDay)) {
      if (silence) all.missed.pop();
      all.missed.push((silence = silentDay(scope, day, silence)));
    }
  }
  const notLive = 'Nothing was published live in the period.';
  return [
    tableOf(
      {
        name: 'missed-marks',
        title: 'Missed marks',
        about:
          'A mark is the levels that are published every 15 seconds. These were due and were not published live, counting from the first day on which the ledger published any.',
        empty: wasLive ? 'No mark was missed.' : notLive,
      },
      all.missed,
      SPELL_COLUMNS,
    ),
    tableOf(
      {
        name: 'doubtful-marks',
        title: 'Indicative, suspended and stale marks',
        about: 'Marks that went out live with a warning, because of a decision, a suspect price or a feed gone quiet.',
        empty: wasLive ? 'No mark went out with such a warning.' : notLive,
      },
      all.doubtful,
      SPELL_COLUMNS,
    ),
  ];
}
