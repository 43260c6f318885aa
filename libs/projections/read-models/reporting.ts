// What accounting for a period takes from the read models.
export { type Attribution, AttributionProjection, type AttributionQuery } from './attribution';
export type { AttributionRow, TermRow } from './attribution-tally';
export type { BookedPoints, Booking, IndexChange } from './booking';
export { correctionRows, noticeOf, SUMS_OF_POINTS } from './corrections';
export { decisionsOf } from './decisions';
export { Bearings, bearsOn } from './event-bearing';
export { eventCounts, firstLiveDay } from './event-counts';
export { searchEvents } from './events';
export { closeRows } from './level-rows';
export { checkPeriod, Reading } from './reading';
export { calculationAt } from './when';
