import { FRI, TUE } from '../support/facts';
import type { RouteCase } from './route-case';

export const REPORTS_ROUTES: RouteCase[] = ['indices/G/attribution', 'report', 'report.html'].map((path) => [
  `GET /v1/${path}`,
  `?from=${FRI}&to=${TUE}`,
]);
