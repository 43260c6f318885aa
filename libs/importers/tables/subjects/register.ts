import { type FactOf, ISIN } from '#events';
import { squeezed } from '../cells/text';
import { type Market, readTicker } from '../cells/tickers';

export type Listing = FactOf<'InstrumentListed'>;

export function codesOf({ instrument, isin, aliases = [] }: Listing): string[] {
  return [instrument, ...(isin ? [isin] : []), ...aliases];
}

export function isinsOf(listing: Listing): string[] {
  return codesOf(listing).filter(ISIN.accepts);
}

/** The markets that a listing's tickers name. */
export function marketsOf(listing: Listing): Market[] {
  return codesOf(listing).flatMap((code) => readTicker(code)?.market ?? []);
}

/** The listed instruments, by everything that a table may call them. */
export class Register {
  private readonly byId = new Map<string, Listing>();
  private readonly byCode = new Map<string, Listing[]>();
  private readonly byTicker = new Map<string, Listing[]>();
  private readonly countries = new Map<Listing, readonly string[]>();
  private readonly byName = new Map<string, Listing[]>();

  constructor(listings: readonly Listing[]) {
    new Map(listings.map((listing) => [listing.instrument, listing])).forEach((listing) => this.add(listing));
  }

  /** `versions` are what the share has been, if it was amended. */
  add(listing: Listing, versions: readonly Listing[] = []): void {
    const file = (groups: Map<string, Listing[]>, keys: readonly string[]): void => {
      for (const key of new Set(keys)) if (key !== '') groups.set(key, [...(groups.get(key) ?? []), listing]);
    };
    const tickers = codesOf(listing).flatMap((code) => readTicker(code) ?? []);
    this.byId.set(listing.instrument, listing);
    file(
      this.byCode,
      codesOf(listing).map((code) => code.normalize().toUpperCase()),
    );
    file(
      this.byTicker,
      tickers.map(({ symbol, market }) => symbol + market.suffix),
    );
    file(
      this.byName,
      [listing, ...versions].map(({ name }) => squeezed(name)),
    );
    this.countries.set(
      listing,
      [listing, ...versions].map(({ taxCountry }) => taxCountry),
    );
  }

  get codes(): Iterable<string> {
    return this.byCode.keys();
  }

  withId(instrument: string): Listing | undefined {
    return this.byId.get(instrument);
  }

  /**
   * By id, ISIN or alias in any case, then as the same symbol on the same market in another vendor's spelling.
   * `market` is where the table says that a bare symbol trades.
   */
  withCode(label: string, market?: Market): readonly Listing[] {
    const onMarket = market && this.byTicker.get(label.toUpperCase().replace(/[^A-Z\d]/g, '') + market.suffix);
    const exact = this.byId.get(label);
    const found = onMarket ?? (exact ? [exact] : this.byCode.get(label.toUpperCase()));
    const ticker = found ? undefined : readTicker(label);
    if (ticker === undefined) return found ?? [];
    const isAtHome = (listing: Listing): boolean =>
      this.countries.get(listing)?.includes(ticker.market.country) ?? false;
    return (
      this.byTicker.get(ticker.symbol + ticker.market.suffix) ?? this.byCode.get(ticker.symbol)?.filter(isAtHome) ?? []
    );
  }

  protected holdersOf(code: string): readonly Listing[] {
    return this.byCode.get(code.toUpperCase()) ?? [];
  }

  withName(label: string): readonly Listing[] {
    return this.byName.get(squeezed(label)) ?? [];
  }
}
