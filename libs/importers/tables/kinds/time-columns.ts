import { type Day, quoted } from '#events';
import { readClockColumn } from '../cells/dates';
import { folded } from '../cells/text';
import { zoneCalled } from '../cells/zones';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import { type Column, holdsDates } from '../layout/column';
import type { TitleDateSort } from '../layout/titles';
import type { Meaning } from '../layout/vocabulary';
import { type Table, titleOf } from '../table';
import type { Values, When } from '../values';

/** How a kind of table is dated. */
export interface DateForm {
  readonly meanings: readonly Meaning[];
  /** The dates in a title that can stand in for a column. */
  readonly titles?: readonly TitleDateSort[];
  /** The column of the figures, if it is known. A date that is headed like it is its own. */
  readonly figures?: Column;
}

/** Where a table's rows get their dates from. */
export interface Dating {
  readonly column: Column | undefined;
  /** Set if the column is headed as the date of the close itself, whatever time it adds. */
  readonly isOfClose: boolean;
  /** The time of a row. A series with dates of its own gives their column. */
  when(row: Row, values: Values, column?: Column): When | undefined;
}

const NOT_THE_DATE: readonly Meaning[] = ['otherDate', 'announced', 'contract', 'afterCloseOf'];

/** Which of a quote's several prices a heading is about. */
function topicOf(column: Column | undefined): 'close' | 'last' | undefined {
  const heading = folded(column?.heading ?? '');
  if (/prev|veille|vorig|updat|modif/.test(heading)) return undefined;
  return /clos|clot|slot|schluss/.test(heading)
    ? 'close'
    : /last|derni|laatst|letzt/.test(heading)
      ? 'last'
      : undefined;
}

function isOfAnotherPrice(column: Column, figures: Column | undefined): boolean {
  return topicOf(column) !== undefined && topicOf(figures) !== undefined && topicOf(column) !== topicOf(figures);
}

/** The figure's own date, else the one headed as the date, else the first of dates not headed as something else. */
function dateColumn(table: Table, { settings, tally }: Job, { meanings, figures }: DateForm): Column | undefined {
  const isAlike = (column: Column): boolean => topicOf(column) !== undefined && topicOf(column) === topicOf(figures);
  const own = table.free.find(
    (column) =>
      isAlike(column) &&
      (column.content === 'dates' || (column.content === 'nothing' && /date|datum/i.test(column.heading))),
  );
  const foreign = table.free.filter(
    (column) => /^(dates|clocks)$/.test(column.content) && isOfAnotherPrice(column, figures),
  );
  const hasOwn = own !== undefined || settings.date !== undefined;
  if (hasOwn) foreign.forEach((column) => table.ignore(column, `it does not date ${quoted(figures?.heading)}`));
  if (own?.content === 'dates') return own;
  if (own && settings.date === undefined && !table.free.some(holdsDates))
    throw table.refusal(
      `${quoted(titleOf(own))} is empty, so the figures have no date.`,
      'Give their day with --date.',
    );

  const mayBe = (column: Column): boolean =>
    holdsDates(column) || (column.content === 'text' && column.meanings.includes('exDate'));
  const unheaded = table.free.filter((column) => !column.meanings.some((meaning) => NOT_THE_DATE.includes(meaning)));
  const first = unheaded[0]?.place === 0 && unheaded[0].meanings.length === 0 ? unheaded[0] : undefined;
  const column =
    table.headed(meanings, (each) => mayBe(each) && !foreign.includes(each))[0] ??
    unheaded.find((each) => each.content === 'dates' && !foreign.includes(each)) ??
    unheaded.find(({ content }) => content === 'dates') ??
    (settings.date === undefined && first && holdsDates(first) ? first : undefined) ??
    // So that dates in no known spelling are refused one by one, rather than the column not being found.
    (settings.date === undefined ? table.headed(meanings.filter((meaning) => meaning !== 'time'))[0] : undefined);
  if (column && foreign.includes(column))
    tally.warn(
      `${quoted(figures?.heading)} has no date of its own, and takes that of ${quoted(titleOf(column))}. If all are of one day, give --date.`,
    );
  return column;
}

/** From a column, else from `--date`, else from a title. */
export function datingOf(table: Table, job: Job, form: DateForm): Dating {
  const { date, order } = job.settings;
  const column = table.assigned('date') ?? table.use('date', dateColumn(table, job, form));
  if (column !== undefined && date !== undefined && !job.settings.assigned.has('date'))
    throw table.refusal('It has dates of its own.', 'Leave --date out.');
  const titled = column ? undefined : table.titles.date(form.titles ?? [], order, date)?.day;
  const day: Day | undefined = date ?? titled;
  if (column === undefined && day === undefined) throw table.lacks('date', ', or give --date');
  if (titled && titled !== day)
    job.tally.warn(`The title gives the date ${titled}, but --date says ${day}, which is taken.`);
  return {
    column,
    isOfClose: topicOf(column) === 'close' && topicOf(form.figures) === 'close' && /date/i.test(column?.heading ?? ''),
    when: (row, values, own = column) =>
      own || day === undefined ? values.when(row, own) : { day, clock: values.clock(row), zone: values.zoneOf(row) },
  };
}

export function clockColumn(table: Table): Column | undefined {
  const isClock = ({ sample }: Column): boolean =>
    sample.filter((text) => readClockColumn(text)).length > sample.length / 2;
  // A stamp that has its own time is not given another from a column that only may be one.
  const isStamped = table
    .usedAs('date')[0]
    ?.sample.some((text) => /\d:\d\d/.test(text) && !/\b00:00(:00)?\b/.test(text));
  const unheaded = table.free.find(
    ({ content, meanings }) => !isStamped && content === 'clocks' && meanings.every((each) => each === 'date'),
  );
  return table.assigned('time') ?? table.use('time', table.headed(['time'], isClock)[0] ?? unheaded);
}

/** The column that names each row's zone, if the table has times for it to apply to. */
export function zoneColumn(table: Table, { settings }: Job): Column | undefined {
  const hasTimes = [...table.usedAs('date'), ...table.usedAs('time')].some(({ sample }) =>
    sample.some((text) => /\d[:h]\d\d/.test(text)),
  );
  if (!hasTimes || settings.zone) return table.assigned('zone');
  return (
    table.assigned('zone') ??
    table.use(
      'zone',
      table.headed(
        ['zone'],
        ({ sample }) => sample.some(zoneCalled) || sample.some((text) => /^[A-Z]{3,4}$/.test(text)),
      )[0],
    )
  );
}
