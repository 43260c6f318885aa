import { type FactOf, ISIN, quoted, suggestion } from '#events';
import { remembering, squeezed } from '../cells/text';
import type { KnownNames } from '../options';
import type { Settings } from '../settings';
import { listed, RowFault } from '../table';
import type { Tally } from '../tally';
import { indexRecogniser } from './indices';
import type { Naming } from './naming';

type Listing = FactOf<'InstrumentListed'>;

/** Vendors' suffixes for the Euronext markets. */
const MARKETS: Readonly<Record<string, string>> = { PA: 'FR', AS: 'NL', BR: 'BE', LS: 'PT', IR: 'IE', MI: 'IT' };

function countryOfTicker(ticker: string): string | undefined {
  return MARKETS[/\.([A-Z]{2})$/.exec(ticker)?.[1] ?? ''];
}

function grouped(
  listings: readonly Listing[],
  keysOf: (listing: Listing) => readonly string[],
): Map<string, Listing[]> {
  const groups = new Map<string, Listing[]>();
  for (const listing of listings) {
    for (const key of new Set(keysOf(listing))) groups.set(key, [...(groups.get(key) ?? []), listing]);
  }
  return groups;
}

/** Matches names with the ledger's instruments: by id, then by ISIN or alias in any case, then by name. */
export class Instruments implements Naming {
  readonly noun = 'instrument';
  readonly flag = '--instrument';
  readonly role = 'instrument';
  readonly meanings = ['instrument', 'isin', 'ticker', 'id', 'name'] as const;
  readonly isOpenEnded = true;
  readonly given: string | undefined;
  private readonly byId: Map<string, Listing>;
  private readonly byCode: Map<string, Listing[]>;
  private readonly byName: Map<string, Listing[]>;
  private readonly indexNamed: (label: string) => string | undefined;
  private readonly unknown = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly known: KnownNames,
    private readonly tally: Tally,
  ) {
    this.given = settings.instrument;
    this.indexNamed = indexRecogniser(known);
    this.byId = new Map(known.instruments.map((listing) => [listing.instrument, listing]));
    const listings = [...this.byId.values()];
    this.byCode = grouped(listings, ({ instrument, isin, aliases = [] }) =>
      [instrument, isin ?? instrument, ...aliases].map((code) => code.normalize().toUpperCase()),
    );
    this.byName = grouped(listings, ({ name }) => [squeezed(name)].filter(Boolean));
  }

  private readonly matches = remembering((label): readonly Listing[] => {
    const exact = this.byId.get(label);
    const code = label.toUpperCase();
    const onItsMarket = (): Listing[] | undefined =>
      this.byCode.get(code.slice(0, -3))?.filter(({ taxCountry }) => taxCountry === countryOfTicker(code));
    return exact ? [exact] : (this.byCode.get(code) ?? this.byName.get(squeezed(label)) ?? onItsMarket() ?? []);
  });

  isListed(label: string): boolean {
    return this.matches(label).length === 1;
  }

  recognise(label: string): string | undefined {
    if (this.isListed(label)) return this.matches(label)[0]?.instrument;
    const isin = label.match(/\b[A-Z]{2}[A-Z0-9]{9}\d\b/g)?.find(ISIN.accepts);
    return isin && (this.isListed(isin) ? this.matches(isin)[0]?.instrument : isin);
  }

  currencyOf(instrument: string): string | undefined {
    return this.byId.get(instrument)?.currency;
  }

  admit(name: string, line: number, currency?: string): string | undefined {
    const matches = this.matches(name);
    if (matches.length === 1) return matches[0]?.instrument;
    const { listUnknown, skipUnknown } = this.settings;
    const isIndex = name !== this.given && this.indexNamed(name) !== undefined;
    if (matches.length === 0 && isIndex)
      return this.tally.skip(`${quoted(name)} is an index: import it --as levels`, line);
    if (matches.length === 0 && skipUnknown) return this.tally.skip('the instrument is not listed', line);
    const passes = matches.length === 0 && (listUnknown || this.known.lenient);
    if (this.unknown.has(name)) return passes ? name : undefined;
    this.unknown.add(name);
    if (matches.length > 1)
      throw new RowFault(
        undefined,
        `${quoted(name)} may be any of ${listed(matches.map(({ instrument }) => instrument))}.`,
        'Write its id.',
      );
    if (listUnknown) this.tally.take(line, this.newListing({ instrument: name, currency }), undefined);
    if (passes) return name;
    const remedy = `${suggestion(name, this.byCode.keys())}List it, or give --list-unknown or --skip-unknown.`;
    throw new RowFault(undefined, `No instrument is listed with the id, ISIN or alias ${quoted(name)}.`, remedy);
  }

  /** A listing with the defaults for what a table leaves out. */
  newListing(fields: Pick<Listing, 'instrument'> & Partial<Listing>): Listing {
    const { instrument, name = instrument, isin, aliases = [] } = fields;
    const currency = fields.currency ?? this.settings.currency;
    if (currency === undefined) this.tally.assume('new listings trade in EUR (else give --currency).');
    let taxCountry = fields.taxCountry ?? this.settings.taxCountry;
    if (taxCountry === undefined) {
      taxCountry =
        [isin, instrument].find(ISIN.accepts)?.slice(0, 2) ??
        [instrument, ...aliases].map(countryOfTicker).find(Boolean);
      if (taxCountry === undefined)
        throw new RowFault(undefined, `The tax country of ${quoted(instrument)} is not known.`, 'Give --tax-country.');
      this.tally.assume(
        "a new listing's tax country is that of its ISIN or its ticker's market (else give --tax-country).",
      );
    }
    const codes = { ...(isin && { isin }), ...(aliases.length > 0 && { aliases }) };
    return { type: 'InstrumentListed', instrument, name, currency: currency ?? 'EUR', taxCountry, ...codes };
  }

  warnOfUnlisted(): void {
    if (this.known.lenient && !this.settings.listUnknown && this.unknown.size > 0)
      this.tally.warn(
        `Not listed in the ledger: ${listed([...this.unknown])}. List them, or import with --list-unknown or --skip-unknown.`,
      );
  }
}
