import type { RouteCase } from './route-case';

export const EVIDENCE_ROUTES: RouteCase[] = [];
