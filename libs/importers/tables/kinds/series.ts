import { quoted } from '#events';
import { currencyInHeading } from '../cells/currencies';
import { type Amount, isNumber, isZero } from '../cells/numbers';
import { isSpreadsheetError } from '../cells/text';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { currencyIn, holdsCurrencies } from '../subjects/description';
import { namingColumns, type SubjectOf, subjectOf } from '../subjects/finding';
import { RowFault, type Table, textIn } from '../table';
import { Values, type When } from '../values';
import { figureColumns, type SeriesForm, warnOfUnreadSubjects, wideSubjects } from './figure-columns';
import { hasTimesWithinDays } from './intraday';
import { isBelowTheList } from './list-rows';
import { type RowFilter, rowFilter } from './row-filter';
import { clockColumn, type Dating, datingOf, zoneColumn } from './time-columns';

/** What Bloomberg leaves in a cell that it could not fill, as against one with no figure to give. */
const FAILED_REQUEST = /^#N\/A (Invalid|Requesting|Daily|Limit|Review|Authorization|Connection)/i;

/** One column of figures. A long table has one, and a wide table one for each subject. */
interface Series {
  readonly column: Column;
  readonly dates: Column | undefined;
  readonly subjectOf: SubjectOf;
  /** What its heading or a title gives as its currency. */
  readonly currency?: string;
}

export interface Figure {
  readonly subject: string;
  readonly when: When;
  readonly amount: Amount;
  readonly currency: string | undefined;
  readonly column: Column;
  readonly dates: Column | undefined;
}

interface Parts {
  readonly series: readonly Series[];
  readonly dating: Dating;
  readonly names: readonly Column[];
  readonly currencies: Column | undefined;
  readonly filter: RowFilter;
}

/** A dividend need not be paid in the currency that its share trades in, so a table may have a column for each. */
function currencyColumn(table: Table, { settings }: Job): Column | undefined {
  const isOfFigure = (column: Column): boolean =>
    holdsCurrencies(column) && !column.meanings.includes('listingCurrency');
  const meanings = settings.as === 'dividends' ? (['dividendCurrency', 'currency'] as const) : (['currency'] as const);
  const isUnheaded = (column: Column): boolean =>
    column.heading === '' &&
    column.sample.length > 0 &&
    column.sample.every((text) => /^(EUR|USD|GB[PpX]|CHF)$/.test(text));
  return (
    table.column('currency', meanings, isOfFigure) ??
    table.column(
      'currency',
      settings.as === 'dividends' ? meanings : ['currency', 'listingCurrency'],
      holdsCurrencies,
    ) ??
    table.use('currency', table.free.find(isUnheaded))
  );
}

/** A table of dated figures, long or wide. */
export class SeriesTable {
  private constructor(
    private readonly job: Job,
    private readonly form: SeriesForm,
    private readonly parts: Parts,
    readonly values: Values,
  ) {}

  static async of(table: Table, job: Job, form: SeriesForm): Promise<SeriesTable> {
    const { naming } = form;
    const areShares = naming === job.instruments;
    const figures = table.keptFor('value') ?? table.headed(form.meanings, ({ content }) => content === 'numbers')[0];
    const dating = datingOf(table, job, {
      meanings: form.dateMeanings ?? ['date', 'time'],
      titles: form.dateMeanings ? [] : ['asOf'],
      figures,
    });
    const dates = dating.column;
    const clocks = clockColumn(table);
    const zones = zoneColumn(table, job);
    const filter = rowFilter(table, form.meanings, areShares);
    const currencies = areShares ? currencyColumn(table, job) : undefined;
    const names = form.rowSubject ? [] : namingColumns(table, naming);
    const columns = figureColumns(table, job, form);
    const [only] = columns;
    const currencyOf = (column: Column): string | undefined => {
      if (!areShares) return undefined;
      // A ticker such as ALL or AMD is no currency, so a heading counts only if it is that of a field.
      const isField = column.meanings.length > 0 || column === table.keptFor('value');
      return (
        (isField ? currencyInHeading(column.heading.replace(column.subject ?? '', '')) : undefined) ??
        table.titles.currency(column)
      );
    };
    let series: Series[];
    if (only && columns.length === 1) {
      table.use(form.figure, only);
      const subject = form.rowSubject ?? (await subjectOf(table, job, naming, names, only));
      series = [only, ...(form.alongside ?? [])].map((column) => ({
        column,
        dates,
        subjectOf: subject,
        currency: currencyOf(column),
      }));
    } else if (names.length > 0 || form.rowSubject) throw table.undecided(form.figure, columns);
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
        currency: currencyOf(column),
      }));
      ownDates
        .filter((column) => table.free.includes(column))
        .forEach((column) => table.ignore(column, 'it dates another series'));
    }
    if (names.length === 0 && naming.given === undefined) warnOfUnreadSubjects(table, job, form, columns);
    const values = await Values.of(table, job, {
      clocks,
      zones,
      isSmall: form.survey?.isSmall,
      dates: [...new Set(series.map((each) => each.dates)), ...(form.survey?.dates ?? [])],
      numbers: [...series.map(({ column }) => column), ...(form.survey?.numbers ?? [])],
    });
    return new SeriesTable(job, form, { series, dating, names: form.rowNames ?? names, currencies, filter }, values);
  }

  /** Whether the rows are times within days, rather than one to a day with a time that means nothing. */
  async isIntraday(table: Table): Promise<boolean> {
    const { dating, series, names } = this.parts;
    if (dating.isOfClose) return false;
    return hasTimesWithinDays(table, (row) => {
      const when = dating.when(row, this.values, series[0]?.dates);
      return when && { ...when, name: names.map((column) => textIn(row, column)).join() };
    });
  }

  /** `noneReason` tells a figure that stands for none, such as a dividend of zero. */
  read(row: Row, take: (row: Row, figure: Figure) => void, noneReason?: (amount: Amount) => string | undefined): void {
    const { tally } = this.job;
    const { series, filter, currencies } = this.parts;
    const unwanted = filter(row);
    if (unwanted !== undefined) return tally.skip(unwanted, row.line);
    let [when, whenColumn]: [When | undefined, Column | undefined | null] = [undefined, null];
    for (const { column, dates, subjectOf, currency: headed } of series) {
      if (dates !== whenColumn) {
        when = this.whenOf(row, dates);
        whenColumn = dates;
        if (when === undefined) this.skipUndated(row, dates);
      }
      if (when === undefined) continue;
      const text = row.cells[column.place] ?? '';
      if (text[0] === '#' && (isSpreadsheetError(text) || FAILED_REQUEST.test(text))) {
        tally.skip(
          `its ${this.form.figure} is the spreadsheet's error ${text}`,
          row.line,
          'Mend the cell, and import the file again.',
        );
        continue;
      }
      const amount = this.values.amount(row, column);
      const reason = amount ? noneReason?.(amount) : `no ${this.form.figure}`;
      if (amount === undefined || reason !== undefined) {
        tally.skip(reason ?? '', row.line);
        continue;
      }
      const stated = currencyIn(row, currencies);
      if (stated && amount.currency && stated !== amount.currency && !isSameMoney(text, stated, amount.currency))
        throw new RowFault(
          column,
          `${quoted(text)} is not in ${stated}, which the row gives as its currency.`,
          'Correct one of them.',
        );
      const currency = inCommon(stated, amount.currency, headed);
      this.job.instruments.turnTo(when.day);
      const subject = subjectOf(row, currency);
      if (subject !== undefined) take(row, { subject, when, amount, currency, column, dates });
    }
  }

  /** A figure without a date is one that the user will miss, unless it is a total. */
  private skipUndated(row: Row, dates: Column | undefined): void {
    const text = (dates && row.cells[dates.place]) ?? '';
    const figures = this.parts.series
      .filter((each) => each.dates === dates)
      .map(({ column }) => row.cells[column.place] ?? '');
    const isMissed = figures.some((figure) => isNumber(figure) && !isZero(figure));
    if (!isSpreadsheetError(text) && isBelowTheList(row)) return this.job.tally.skip('a total or a remark', row.line);
    if (!isMissed) return this.job.tally.skip('no date', row.line);
    const reason =
      text === '' ? `a ${this.form.figure} with no date` : `a ${this.form.figure} whose date is ${quoted(text)}`;
    this.job.tally.skip(
      reason.replace(/^a (?=[aeiou])/, 'an '),
      row.line,
      'Write the date, and import the file again.',
    );
  }

  /** Text under a table may start with a digit, but it has no figure beside it. */
  private whenOf(row: Row, dates: Column | undefined): When | undefined {
    try {
      return this.parts.dating.when(row, this.values, dates);
    } catch (error) {
      const hasFigure = this.parts.series.some(({ column }) => isNumber(row.cells[column.place] ?? ''));
      if (error instanceof RowFault && !hasFigure) return undefined;
      throw error;
    }
  }
}

/** `$` and `¥` stand for several currencies, and `8.5p` is British money under a column that says GBP. */
function isSameMoney(text: string, stated: string, written: string): boolean {
  return (/[$¥]/.test(text) && stated !== 'EUR') || (stated.startsWith('GB') && written.startsWith('GB'));
}

/** The row's own word stands. But where it says GBP and the figure or its heading says pence, that is the unit. */
function inCommon(
  stated: string | undefined,
  written: string | undefined,
  headed: string | undefined,
): string | undefined {
  const unit = written ?? headed;
  return stated?.startsWith('GB') && (written?.startsWith('GB') || unit === 'GBX') ? unit : (stated ?? unit);
}
