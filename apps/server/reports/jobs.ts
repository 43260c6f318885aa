import { type AttributionQuery, reportHtml, type ReportQuery } from '#operations';
import { job } from '../background/job';

export const REPORTS_JOBS = {
  attribute: job((ledger, query: AttributionQuery) => ledger.attribute(query)),
  report: job((ledger, query: ReportQuery) => ledger.report(query)),
  reportPage: job(async (ledger, query: ReportQuery) => {
    const report = await ledger.report(query);
    return { position: report.position, html: reportHtml(report) };
  }),
};
