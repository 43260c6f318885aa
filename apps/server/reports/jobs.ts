import type { AttributionQuery } from '#operations';
import { job } from '../background/job';

export const REPORTS_JOBS = {
  attribute: job((ledger, query: AttributionQuery) => ledger.attribute(query)),
};
