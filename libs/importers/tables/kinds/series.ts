import { quoted } from '#events';
import { type Amount, currencyOf, isNumber } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { namingColumns, type SubjectOf, subjectOf } from '../subjects/finding';
import { RowFault, type Table, textIn } from '../table';
import { Values, type When } from '../values';
import { figureColumns, type SeriesForm, wideSubjects } from './figure-columns';
import { hasTimesWithinDays } from './intraday';
import { clockColumn, dateColumn, whenOf } from './time-columns';

/** One column of figures. A long table has one, and a wide table one for each subject. */
interface Series {
  readonly column: Column;
  readonly dates: Column | undefined;
  readonly subjectOf: SubjectOf;
}

export interface Figure {
  readonly subject: string;
  readonly when: When;
  readonly amount: Amount;
  readonly currency: string | undefined;
  readonly column: Column;
  readonly dates: Column | undefined;
}

/** A table of dated figures, long or wide. */
export class SeriesTable {
  private constructor(
    private readonly job: Job,
    private readonly form: SeriesForm,
    private readonly series: readonly Series[],
    private readonly names: readonly Column[],
    private readonly currencies: Column | undefined,
    readonly values: Values,
  ) {}

  static async of(table: Table, job: Job, form: SeriesForm): Promise<SeriesTable> {
    const { naming } = form;
    const dates = dateColumn(table, job, form.dateMeanings ?? ['date', 'time']);
    const clocks = clockColumn(table);
    const names = namingColumns(table, naming);
    const isCurrency = ({ sample }: Column): boolean => sample.some(currencyOf);
    const currencies = naming === job.instruments ? table.column('currency', ['currency'], isCurrency) : undefined;
    const columns = figureColumns(table, job, form);
    const [only] = columns;
    let series: Series[];
    if (only && columns.length === 1) {
      table.use(form.figure, only);
      series = [{ column: only, dates, subjectOf: await subjectOf(table, job, naming, names, only) }];
    } else if (names.length > 0) throw table.undecided(form.figure, columns);
    else {
      // Series set side by side may each bring their own dates.
      const ownDates = table.free.filter(
        ({ content, meanings, place }) =>
          place > (only?.place ?? 0) && (content === 'dates' || meanings.includes('date')),
      );
      series = [...wideSubjects(table, job, form, columns)].map(([column, name]) => ({
        column: table.use(`${form.figure} of ${naming.recognise(name) ?? name}`, column),
        dates:
          table.use(
            'date',
            ownDates.findLast(({ place }) => place < column.place),
          ) ?? dates,
        subjectOf: (row, currency) => naming.admit(name, row.line, currency),
      }));
    }
    const values = await Values.of(table, job, {
      clocks,
      isSmall: form.survey?.isSmall,
      dates: [...new Set(series.map((each) => each.dates)), ...(form.survey?.dates ?? [])],
      numbers: [...series.map(({ column }) => column), ...(form.survey?.numbers ?? [])],
    });
    return new SeriesTable(job, form, series, names, currencies, values);
  }

  /** Whether the rows are times within days, rather than one to a day with a time that means nothing. */
  isIntraday(table: Table): Promise<boolean> {
    return hasTimesWithinDays(table, (row) => {
      const when = whenOf(row, this.series[0]?.dates, this.values, this.job);
      return when && { ...when, name: textIn(row, this.names[0]) ?? '' };
    });
  }

  /** `noneReason` tells a figure that stands for none, such as a dividend of zero. */
  read(row: Row, take: (row: Row, figure: Figure) => void, noneReason?: (amount: Amount) => string | undefined): void {
    const { tally } = this.job;
    let [when, whenColumn]: [When | undefined, Column | undefined | null] = [undefined, null];
    for (const { column, dates, subjectOf } of this.series) {
      if (dates !== whenColumn) {
        when = this.whenOf(row, dates);
        whenColumn = dates;
        if (when === undefined) tally.skip('no date', row.line);
      }
      if (when === undefined) continue;
      const amount = this.values.amount(row, column);
      const reason = amount ? noneReason?.(amount) : `no ${this.form.figure}`;
      if (amount === undefined || reason !== undefined) {
        tally.skip(reason ?? '', row.line);
        continue;
      }
      const currency = this.currencyIn(row) ?? amount.currency;
      const subject = subjectOf(row, currency);
      if (subject !== undefined) take(row, { subject, when, amount, currency, column, dates });
    }
  }

  /** Text under a table may start with a digit, but it has no figure beside it. */
  private whenOf(row: Row, dates: Column | undefined): When | undefined {
    try {
      return whenOf(row, dates, this.values, this.job);
    } catch (error) {
      if (error instanceof RowFault && !this.series.some(({ column }) => isNumber(row.cells[column.place] ?? '')))
        return undefined;
      throw error;
    }
  }

  private currencyIn(row: Row): string | undefined {
    const text = textIn(row, this.currencies);
    const currency = text && currencyOf(text);
    if (text === undefined || currency) return currency;
    throw new RowFault(this.currencies, `${quoted(text)} is not a currency.`, 'Write a code such as EUR.');
  }
}
