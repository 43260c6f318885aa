import type { RouteCase } from './route-case';

export const REPORTS_ROUTES: RouteCase[] = [];
