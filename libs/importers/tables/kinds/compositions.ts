import { addDays, type Constituent, type Day, plainDecimal } from '#events';
import { shifted } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import type { Column } from '../layout/column';
import { namingColumns, subjectOf } from '../subjects/finding';
import { indexNaming } from '../subjects/indices';
import { RowFault } from '../table';
import { Values } from '../values';
import { dateColumn, isBelowTheList, whenOf } from './time-columns';

interface Composition {
  readonly line: number;
  readonly index: string;
  readonly afterCloseOf: Day;
  readonly constituents: Constituent[];
}

export const readCompositions: KindReader = async (table, job) => {
  const { tally, known } = job;
  const dates = table.assigned('afterCloseOf') ?? dateColumn(table, job, ['afterCloseOf', 'effective', 'date']);
  const isEffective = dates?.meanings.includes('effective') && !job.settings.assigned.has('afterCloseOf');
  if (isEffective) tally.assume('a composition is set after the close of the trading day before its effective date.');
  else if (dates && !dates.meanings.includes('afterCloseOf'))
    tally.assume('a composition is set after the close of its date.');
  const naming = indexNaming(job);
  const indexOf = await subjectOf(table, job, naming, namingColumns(table, naming));
  const names = namingColumns(table, job.instruments);
  if (names.length === 0) throw table.lacks('instrument');
  const instrumentOf = await subjectOf(table, job, job.instruments, names);
  const shares = table.column('shares', ['shares']);
  const freeFloats = table.column('freeFloat', ['freeFloat']);
  const cappings = table.column('capping', ['capping']);
  if (shares === undefined)
    tally.assume('with no column of shares, the index is an observed one (else give --columns shares=NAME).');
  const values = await Values.of(table, job, { dates: [dates], numbers: [shares, freeFloats, cappings] });

  const figureIn = (row: Row, column: Column | undefined): string | undefined => {
    const amount = values.amount(row, column);
    return amount && (amount.percent || column?.heading.includes('%'))
      ? plainDecimal(shifted(amount.value, -2))
      : amount?.value;
  };
  const tradingDayBefore = (day: Day): Day =>
    known.calendar.isOpen(addDays(day, -1)) ? addDays(day, -1) : tradingDayBefore(addDays(day, -1));

  const compositions = new Map<string, Composition>();
  const read = (row: Row): void => {
    const when = whenOf(row, dates, values, job);
    if (when === undefined && isBelowTheList(row)) return tally.skip('a total or a remark', row.line);
    if (when === undefined) throw new RowFault(dates, 'The date is missing.', 'Write it on every row.');
    const index = indexOf(row);
    const instrument = index && instrumentOf(row);
    if (!index || !instrument) return;
    if (job.settings.skipUnknown)
      tally.warn('With --skip-unknown, a composition lacks the constituents that are not listed.');
    const afterCloseOf = isEffective ? tradingDayBefore(when.day) : when.day;
    const figures = Object.entries({ shares, freeFloat: freeFloats, capping: cappings }).map(([field, column]) => [
      field,
      figureIn(row, column),
    ]);
    const key = `${index}\n${afterCloseOf}`;
    const composition = compositions.get(key) ?? { line: row.line, index, afterCloseOf, constituents: [] };
    compositions.set(key, composition);
    composition.constituents.push({ instrument, ...Object.fromEntries(figures.filter(([, figure]) => figure)) });
  };
  const end = (): void => {
    for (const { line, ...fields } of compositions.values()) {
      tally.take(line, { type: 'CompositionSet', ...fields }, fields.afterCloseOf, fields.constituents.length);
    }
  };
  return { values, read, end };
};
