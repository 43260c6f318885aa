import { FRI, TUE } from '../support/facts';
import type { RouteCase } from './route-case';

export const REPORTS_ROUTES: RouteCase[] = [['GET /v1/indices/G/attribution', `?from=${FRI}&to=${TUE}`]];
