export type { Attribution, AttributionQuery, AttributionRow, BookedPoints, Booking, TermRow } from '#projections';
