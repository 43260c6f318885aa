import type { Type } from '@nestjs/common';
import { Proving } from './evidence';

export const REPORTS_USE_CASES: Type[] = [];

/** Accounting for a period. */
export class Reporting extends Proving {}
