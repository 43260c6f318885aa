import { addDays, BEGINNING, type Day, END, type FactOf } from '#events';
import type { KnownFacts } from '../known-facts';

export type Listing = FactOf<'InstrumentListed'>;

/** What a share was called, and where it was taxed, from one day through another. */
export interface ListingPeriod {
  readonly listing: Listing;
  readonly from: Day;
  readonly through: Day;
}

/** A listing's whole life, in order. The first period has no start, and the last no end. */
export function listingPeriods(facts: KnownFacts, first: Listing): ListingPeriod[] {
  const periods: ListingPeriod[] = [];
  let [listing, from] = [first, BEGINNING];
  for (const { fact, day } of facts.all('identity', first.instrument)) {
    periods.push({ listing, from, through: addDays(day, -1) });
    const { name = listing.name, taxCountry = listing.taxCountry, isin, aliases } = fact;
    listing = { ...listing, name, taxCountry, ...(isin && { isin }), ...(aliases && { aliases }) };
    from = day;
  }
  return [...periods, { listing, from, through: END }];
}
