import { readClockColumn } from '../cells/dates';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import { type Column, holdsDates } from '../layout/column';
import type { Meaning } from '../layout/vocabulary';
import type { Table } from '../table';
import type { Values, When } from '../values';

/** The column of dates: by its heading, or else the first that holds dates and is not headed as something else. */
export function dateColumn(table: Table, job: Job, meanings: readonly Meaning[]): Column | undefined {
  const assigned = table.assigned('date');
  if (assigned) return assigned;
  const mayBe = (column: Column): boolean =>
    holdsDates(column) || (column.content === 'text' && column.meanings.includes('exDate'));
  const unheaded = table.free.filter((column) =>
    column.meanings.every(
      (meaning) =>
        meaning !== 'otherDate' && meaning !== 'announced' && meaning !== 'contract' && meaning !== 'afterCloseOf',
    ),
  );
  const first = unheaded[0]?.place === 0 && unheaded[0].meanings.length === 0 ? unheaded[0] : undefined;
  const column =
    table.headed(meanings, mayBe)[0] ??
    unheaded.find(({ content }) => content === 'dates') ??
    (job.settings.date === undefined && first && holdsDates(first) ? first : undefined) ??
    // So that dates in no known spelling are refused one by one, rather than the column not being found.
    (job.settings.date === undefined ? table.headed(meanings.filter((meaning) => meaning !== 'time'))[0] : undefined);
  if (column === undefined && job.settings.date === undefined) throw table.lacks('date', ', or give --date');
  if (column !== undefined && job.settings.date !== undefined)
    throw table.refusal('It has dates of its own.', 'Leave --date out.');
  return table.use('date', column);
}

export function clockColumn(table: Table): Column | undefined {
  const isClock = ({ sample }: Column): boolean =>
    sample.filter((text) => readClockColumn(text)).length > sample.length / 2;
  const unheaded = table.free.find(
    ({ content, meanings }) => content === 'clocks' && meanings.every((each) => each === 'date'),
  );
  return table.assigned('time') ?? table.use('time', table.headed(['time'], isClock)[0] ?? unheaded);
}

/** The time of a row, from its date column or else from `--date`. */
export function whenOf(row: Row, column: Column | undefined, values: Values, { settings }: Job): When | undefined {
  if (column !== undefined || settings.date === undefined) return values.when(row, column);
  return { day: settings.date, clock: values.clock(row) };
}

/** Whether a row without a date is a total or a remark, rather than an entry that lacks its date. */
export function isBelowTheList({ cells }: Row): boolean {
  const [first = '', ...others] = cells.filter(Boolean);
  return /^(totals?|totaal|totaux|sum|somme)\b/i.test(first) || (others.length === 0 && first.includes(' '));
}
