export const REPORTS_JOBS = {};
