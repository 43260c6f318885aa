import { type Day, type FactOf, present, type RulesVersion } from '#events';
import { Incalculable } from '../figure';
import type { KnownFacts } from '../known-facts';
import { Calendar } from './calendar';
import { type Listing, listingPeriods } from './listings';
import { Prices } from './prices';

/** The market as one set of known facts describes it. It holds no state: every answer follows from those facts. */
export class Market {
  readonly calendar: Calendar;
  readonly target: Calendar;
  readonly prices = new Prices(this);
  private readonly listings = new Map<string, FactOf<'InstrumentListed'>>();
  private lookingAhead: Market | undefined;

  constructor(
    readonly facts: KnownFacts,
    /** A mended rule is a branch on this, at the line that was wrong. */
    readonly rules: RulesVersion,
  ) {
    const calendar = (name: string): Calendar =>
      new Calendar(facts.ahead.all('calendar', name).map(({ fact }) => fact));
    this.calendar = calendar('trading');
    this.target = calendar('target');
  }

  /** See `KnownFacts.ahead`. */
  get ahead(): Market {
    return (this.lookingAhead ??= this.facts.ahead === this.facts ? this : new Market(this.facts.ahead, this.rules));
  }

  listing(instrument: string): FactOf<'InstrumentListed'> {
    const listing = this.listings.get(instrument) ?? this.facts.all('listing', instrument)[0]?.fact;
    if (listing === undefined) throw new Incalculable(`${instrument} is not listed.`, 'Add its InstrumentListed fact.');
    this.listings.set(instrument, listing);
    return listing;
  }

  /** The listing as amended up to a day. */
  listingOn(instrument: string, day: Day): Listing {
    return present(listingPeriods(this.facts, this.listing(instrument)).find(({ through }) => day <= through)).listing;
  }
}
