// What accounting for a period takes from the read models.
export { type Attribution, AttributionProjection, type AttributionQuery } from './attribution';
export type { AttributionRow, TermRow } from './attribution-tally';
export type { BookedPoints, Booking } from './booking';
