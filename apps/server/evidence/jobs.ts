export const EVIDENCE_JOBS = {};
