import type * as ledger from '#operations';

export interface ReportsSchemas {
  Diff: ledger.Diff;
  Attribution: ledger.Attribution;
  PeriodReport: ledger.PeriodReport;
}
