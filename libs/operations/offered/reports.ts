import type { Type } from '@nestjs/common';
import { type Attribution, AttributionProjection, type AttributionQuery } from '#projections';
import { type PeriodReport, PeriodReports, type ReportQuery } from '../report/period-report';
import { Proving } from './evidence';

export const REPORTS_USE_CASES: Type[] = [AttributionProjection, PeriodReports];

/** Accounting for a period. */
export class Reporting extends Proving {
  /** Why an index moved between two closes: its points by constituent, and by the terms of its formula. */
  attribute(query: AttributionQuery): Promise<Attribution> {
    return this.use(AttributionProjection).attribute(query);
  }

  /** The record of a period, as tables. `reportHtml` makes a page of it, and `reportCsv` a file of each table. */
  report(query: ReportQuery): Promise<PeriodReport> {
    return this.use(PeriodReports).report(query);
  }
}
