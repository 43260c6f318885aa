import { Injectable } from '@nestjs/common';
import { type Day, later, quoted, Refusal, suggestion } from '#events';
import { type Answer, type AsOf, checkPeriod, type Reading, Readings } from '#projections';
import { proposalsAt } from '../approval/proposal-view';
import { fields } from '../tables/columns';
import { csvLines } from '../tables/csv';
import { lastVerification, type RecordedVerification } from '../verify/recorded-verifications';
import { carriedTable, closingInputs } from './closing-inputs';
import { correctionTables, proposalTable } from './correction-tables';
import { divisorTable, reviewTable } from './determination-tables';
import { disregardedTable, leftOutTable, refusalTable, submitterTable } from './input-tables';
import { judgementTable } from './judgement-table';
import { closeTable, summaryTable } from './level-tables';
import { markTables } from './mark-tables';
import { Scope } from './scope';
import { controlTable, definitionTable, incidentTable } from './standing-tables';
import type { ReportRow, ReportTable } from './table';

/** With `published`, the figures are those first published. The lists of what happened stay whole. */
export interface ReportQuery extends AsOf {
  readonly from: Day;
  readonly to: Day;
}

/** All that the ledger has to say of a period. It follows from the query and the position, and from nothing else. */
export interface PeriodReport extends Answer {
  readonly from: Day;
  readonly to: Day;
  readonly published: boolean;
  /** Of the event at `position`. */
  readonly hash: string;
  readonly recordedAt: string | null;
  /** How many days of the period are closed. */
  readonly closedDays: number;
  readonly verification: RecordedVerification | null;
  /** What a reader must know before relying on it. */
  readonly cautions: readonly string[];
  readonly tables: readonly ReportTable[];
}

function cautionsOf(scope: Scope, verification: RecordedVerification | null): string[] {
  const { knowledge, determinations } = scope.official;
  const { firstOpenDay, calendar } = knowledge;
  const open = firstOpenDay && calendar.onOrAfter(later(firstOpenDay, scope.from));
  const waiting = knowledge.definitions
    .map(({ fact }) => fact)
    .filter(({ index, baseDate }) =>
      scope.days.some((day) => day >= baseDate && !scope.official.isRecorded(index, day)),
    );
  const lastRecord = scope.days
    .flatMap((day) => determinations.entries(day))
    .reduce((last, each) => Math.max(last, each.position), 0);
  return [
    open && open <= scope.to && `The days from ${open} on are not closed, so the report has no levels for them.`,
    waiting.length > 0 &&
      `Some closes of ${waiting.map(({ index }) => index).join(', ')} are not on record yet, and are left out.`,
    verification === null &&
      'No verification is on record, so nothing here shows that the figures follow from the facts.',
    verification?.outcome === 'failed' &&
      'The last verification failed, so these figures may not follow from the facts.',
    verification?.outcome === 'passed' &&
      verification.through < lastRecord &&
      'Some closes of the period were recorded or restated after the last verification.',
  ].filter((caution) => typeof caution === 'string');
}

function reportOf(reading: Reading, query: ReportQuery): Omit<PeriodReport, 'position'> {
  const { from, to } = query;
  if (!from || !to) throw new Refusal('usage', 'Give the first and the last date of the period, as "from" and "to".');
  checkPeriod(query);
  const { fold, position, head, published } = reading;
  const scope = new Scope(reading, from, to);
  const [inputs, proposals, verification] = [
    closingInputs(scope),
    proposalsAt(fold, position),
    lastVerification(fold, position),
  ];
  return {
    from,
    to,
    published,
    hash: head.hash,
    recordedAt: head.recordedAt,
    closedDays: new Set(scope.closes.map(({ time }) => time)).size,
    verification,
    cautions: cautionsOf(scope, verification),
    tables: [
      summaryTable(scope),
      divisorTable(scope),
      reviewTable(scope),
      judgementTable(scope, inputs, proposals),
      ...correctionTables(scope),
      proposalTable(scope, proposals),
      disregardedTable(scope),
      leftOutTable(scope),
      refusalTable(scope),
      carriedTable(inputs),
      ...markTables(scope),
      controlTable(scope),
      definitionTable(scope),
      submitterTable(scope),
      incidentTable(scope),
      closeTable(scope),
    ],
  };
}

export function reportTable({ tables }: PeriodReport, name: string): ReportTable {
  const table = tables.find((each) => each.name === name);
  if (table) return table;
  const names = tables.map((each) => each.name);
  throw new Refusal(
    'usage',
    `The report has no table ${quoted(name)}. ${suggestion(name, names)}It has ${names.join(', ')}.`,
  );
}

/** One table as CSV, with every row and digit. Text that a spreadsheet would run as a formula is made harmless. */
export function reportCsv(report: PeriodReport, name: string): string {
  const { columns, rows } = reportTable(report, name);
  return [...csvLines(fields<ReportRow>(...columns.map((column) => column.name)), rows, report.position)].join('');
}

@Injectable()
export class PeriodReports {
  constructor(private readonly readings: Readings) {}

  report(query: ReportQuery): Promise<PeriodReport> {
    return this.readings.answer(query, (reading) => reportOf(reading, query));
  }
}
