import { type Day, dayOfTime, LIMITS, parseInstant, quoted } from '#events';
import {
  type Clock,
  type DateOrder,
  readClockColumn,
  readCountedTime,
  readTime,
  spellingOf,
  type WrittenTime,
} from './cells/dates';
import { type Amount, type DecimalMark, readAmount } from './cells/numbers';
import { isMissing, isSpreadsheetError } from './cells/text';
import { PARIS, TimeZone, zoneCalled } from './cells/zones';
import { DateEvidence } from './date-order';
import { MarkEvidence } from './decimal-mark';
import type { Row } from './grids/grid';
import type { Job } from './job';
import type { Column } from './layout/column';
import type { TableUnderstood } from './report';
import { RowFault, type Table } from './table';

export interface When {
  readonly day: Day;
  readonly clock: Clock | undefined;
  /** The zone that the row itself names. */
  readonly zone?: TimeZone;
}

export interface Survey {
  readonly dates: readonly (Column | undefined)[];
  readonly numbers: readonly (Column | undefined)[];
  /** The column of times, if they stand apart from the dates. */
  readonly clocks?: Column;
  /** The column that names each time's zone. */
  readonly zones?: Column;
  readonly isSmall?: boolean;
}

/** Reads the dates and numbers of a table, in the formats that its whole columns show. */
export class Values {
  private order: DateOrder = 'dmy';
  private mark: DecimalMark = 'point';
  private readonly paris = new TimeZone(PARIS);
  private readonly zone: TimeZone | undefined;
  private dateFormat: string | undefined;
  private timeZone: string | undefined;

  private constructor(
    table: Table,
    private readonly job: Job,
    private readonly survey: Survey,
  ) {
    const headings = [...survey.dates, survey.clocks].flatMap((column) => column?.heading ?? []).join(' ');
    // Reuters marks GMT with [G].
    const named = /(?<![a-z])(utc|gmt)(?![a-z+-])|\[G\]/i.test(headings)
      ? 'UTC'
      : survey.dates.length > 0 && table.titles.zone();
    this.zone = job.settings.zone ?? (named ? zoneCalled(named) : undefined);
  }

  /** Reads as much of the table as it takes to settle the formats: all of it, if they stay in doubt. */
  static async of(table: Table, job: Job, survey: Survey): Promise<Values> {
    const values = new Values(table, job, survey);
    const { order, mark } = job.settings;
    const dateColumns = order ? [] : survey.dates.filter((column) => column !== undefined);
    const numberColumns = mark ? [] : survey.numbers.filter((column) => column !== undefined);
    const [dates, marks] = [new DateEvidence(), new MarkEvidence(numberColumns)];
    let rowsSeen = 0;
    for await (const batch of table.rows()) {
      for (const row of batch) {
        marks.see(row);
        for (const column of dateColumns) {
          const written = values.written(row, column);
          if (written) dates.see(written.date, row.line);
        }
      }
      rowsSeen += batch.length;
      const isSettled = (dates.isSettled || dates.isEmpty) && (numberColumns.length === 0 || marks.proven);
      if (isSettled && rowsSeen >= 1_000) break;
    }
    values.hasOrder = order !== undefined || !dates.isEmpty;
    values.order = order ?? dates.order(table, job);
    values.mark = mark ?? marks.mark(table, job, survey.isSmall ?? false);
    return values;
  }

  /** False while every date that was surveyed spelled its own order. */
  private hasOrder = true;

  get understood(): Pick<TableUnderstood, 'dateFormat' | 'decimalMark' | 'timeZone'> {
    const decimalMark = this.survey.numbers.some(Boolean) ? this.mark : undefined;
    return { dateFormat: this.dateFormat, decimalMark, timeZone: this.timeZone };
  }

  amount(row: Row, column: Column | undefined): Amount | undefined {
    const text = (column && row.cells[column.place]) ?? '';
    if (column === undefined || text === '') return undefined;
    const amount = readAmount(text, row.stored?.has(column.place) ? 'point' : this.mark);
    if (amount !== undefined || isMissing(text)) return amount;
    if (isSpreadsheetError(text))
      throw new RowFault(column, `${quoted(text)} is a spreadsheet's error.`, 'Mend the cell, or leave it blank.');
    const message = `${quoted(text)} is not a number with a decimal ${this.mark}.`;
    throw new RowFault(column, message, 'Correct it, leave it blank, or name the mark with --decimal.');
  }

  /** The date and any time of a row. Nothing if the cell makes no attempt at a date. */
  when(row: Row, column: Column | undefined): When | undefined {
    const text = (column && row.cells[column.place]) ?? '';
    const written = column && this.written(row, column);
    if (written === undefined && !/^\P{L}*\d|^\p{L}{3,9}\.? \d/u.test(text)) return undefined;
    const day = written?.date.days[written.date.order ?? this.order];
    if (written === undefined || day === undefined || !(written.date.order || this.hasOrder)) {
      const like = this.dateFormat ? ` like the others (${this.dateFormat})` : '';
      const message = `${quoted(text)} is not a date${like}, from ${LIMITS.firstDay} to ${LIMITS.lastDay}.`;
      throw new RowFault(column, message, 'Correct it, or name the format with --date-format.');
    }
    this.dateFormat ??= spellingOf(written.date, this.order);
    const clock = this.clock(row) ?? written.clock;
    return clock && this.survey.zones ? { day, clock, zone: this.zoneOf(row) } : { day, clock };
  }

  zoneOf(row: Row): TimeZone | undefined {
    const { zones } = this.survey;
    const text = (zones && row.cells[zones.place]) ?? '';
    if (isMissing(text)) return undefined;
    const zone = zoneCalled(text);
    if (zone !== undefined) return zone;
    const remedy = 'Write one such as Europe/London, or pass over the column with --ignore and give --time-zone.';
    throw new RowFault(zones, `${quoted(text)} is not a time zone.`, remedy);
  }

  clock(row: Row): Clock | undefined {
    const { clocks } = this.survey;
    const text = (clocks && row.cells[clocks.place]) ?? '';
    if (text === '') return undefined;
    const clock = readClockColumn(text);
    if (clock !== undefined || isMissing(text)) return clock;
    throw new RowFault(clocks, `${quoted(text)} is not a time.`, 'Write it as 09:00:15.');
  }

  /** The Paris day of a daily figure. Midnight is how vendors write a bare date, in whatever zone. */
  day(when: When): Day {
    const { day, clock } = when;
    if (clock === undefined || clock.time.startsWith('00:00:00') || !(clock.offset ?? when.zone ?? this.zone))
      return day;
    const instant = this.instant(when, undefined);
    if (parseInstant(instant)) return dayOfTime(instant);
    throw new RowFault(undefined, `${quoted(instant)} is not a real time.`, 'Correct its offset.');
  }

  instant({ day, clock, zone: own }: When, column: Column | undefined): string {
    if (clock === undefined)
      throw new RowFault(
        column,
        `${day} has no time of day.`,
        'Name a column of times with --columns time=NAME. Daily prices are --as closes.',
      );
    if (clock.offset !== undefined && clock.offset !== 'Paris') {
      this.timeZone ??= 'with their own offset';
      return `${day}T${clock.time}${clock.offset}`;
    }
    const zone = (clock.offset ? undefined : (own ?? this.zone)) ?? this.paris;
    if (this.timeZone !== zone.name && !clock.offset && !own && !this.zone)
      this.job.tally.warn('The times name no zone, and are taken as Paris time. If they are not, give --time-zone.');
    this.timeZone = zone.name;
    const offset = zone.offsetAt(day, clock.time);
    if (offset !== undefined) return `${day}T${clock.time}${offset}`;
    const message = `The clocks of ${zone.name} skip or repeat ${clock.time} on ${day}.`;
    throw new RowFault(column, message, 'Write its offset, or give the right --time-zone.');
  }

  private written(row: Row, column: Column): WrittenTime | undefined {
    const text = row.cells[column.place] ?? '';
    return (
      readTime(text) ??
      (column.content === 'dates' && !/^\d{5}\b/.test(text)
        ? undefined
        : readCountedTime(text, this.job.settings.epoch))
    );
  }
}
