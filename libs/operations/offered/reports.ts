import type { Type } from '@nestjs/common';
import { type Attribution, AttributionProjection, type AttributionQuery } from '#projections';
import { Proving } from './evidence';

export const REPORTS_USE_CASES: Type[] = [AttributionProjection];

/** Accounting for a period. */
export class Reporting extends Proving {
  /** Why an index moved between two closes: its points by constituent, and by the terms of its formula. */
  attribute(query: AttributionQuery): Promise<Attribution> {
    return this.use(AttributionProjection).attribute(query);
  }
}
