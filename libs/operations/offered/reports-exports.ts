export type {
  Attribution,
  AttributionQuery,
  AttributionRow,
  BookedPoints,
  Booking,
  IndexChange,
  TermRow,
} from '#projections';
export { reportHtml } from '../report/page/page';
export { type PeriodReport, reportCsv, type ReportQuery, reportTable } from '../report/period-report';
export type { ReportCellKind, ReportColumn, ReportRow, ReportTable } from '../report/table';
