import { readFileSync } from 'node:fs';
import { keptFile } from '../evidence/fixed-key';
import type { RouteCase } from './route-case';

/** The server must sign with `fixedKeyFile()`. */
export const EVIDENCE_ROUTES: RouteCase[] = [
  ['POST /v1/indices/P/reconciliations', '?name=theirs.csv', 'Date,Close\n2025-03-10,1050\n2025-03-11,900\n'],
  ['GET /v1/indices/P/evidence', '?at=2025-03-10'],
  ['POST /v1/evidence/checks', '', readFileSync(keptFile('close.evidence'), 'utf8')],
  ['GET /v1/consistency', '?since=20'],
];
