import { type Day, ISIN, present, quoted, suggestion } from '#events';
import { remembering } from '../cells/text';
import { readTicker } from '../cells/tickers';
import type { KnownNames } from '../options';
import type { Settings } from '../settings';
import { listed, RowFault } from '../table';
import type { Tally } from '../tally';
import { DatedRegister } from './dated-register';
import type { Description } from './description';
import { ambiguous, identify } from './identification';
import { indexRecogniser } from './indices';
import type { Naming } from './naming';
import { newListing } from './new-listings';
import { isinsOf, type Listing } from './register';

/** Matches what a table calls a share with the ledger's instruments, and lists new ones on request. */
export class Instruments implements Naming {
  readonly noun = 'instrument';
  readonly flag = '--instrument';
  readonly role = 'instrument';
  readonly meanings = ['instrument', 'isin', 'ticker', 'id', 'name'] as const;
  readonly isOpenEnded = true;
  readonly given: string | undefined;
  private readonly register: DatedRegister;
  private readonly indexNamed: (label: string) => string | undefined;
  private readonly unknown = new Set<string>();
  private readonly warned = new Set<string>();
  private readonly made = new Set<Listing>();
  /** By era. */
  private readonly matchers = new Map<number, (label: string) => readonly Listing[]>();

  constructor(
    private readonly settings: Settings,
    private readonly known: KnownNames,
    private readonly tally: Tally,
  ) {
    this.given = settings.instrument;
    this.indexNamed = indexRecogniser(known);
    this.register = new DatedRegister(known.instruments, known.periods ?? [], (text) => tally.warn(text));
  }

  /** A label means the same for as long as this stays the same. */
  get era(): number {
    return this.register.era;
  }

  /** Names are read as of this day from now on. */
  turnTo(day: Day | undefined): void {
    this.register.turnTo(day);
  }

  /** Whether two labels may stand for one share, as a ticker that two shares have had in turn may. */
  mayBe(label: string, other: string): boolean {
    return this.matches(label).some((listing) => this.matches(other).includes(listing));
  }

  isListed(label: string): boolean {
    const matches = this.matches(label);
    return matches.length === 1 || this.register.takeTurns(matches);
  }

  recognise(label: string): string | undefined {
    // A label that only a date can settle stays as it is.
    const idOf = (listed: string): string | undefined =>
      this.matches(listed).length === 1 ? this.matches(listed)[0]?.instrument : listed;
    if (this.isListed(label)) return idOf(label);
    const isin = label.match(/\b[A-Z]{2}[A-Z0-9]{9}\d\b/g)?.find(ISIN.accepts);
    return isin && (this.isListed(isin) ? idOf(isin) : isin);
  }

  hasIsin(label: string): boolean {
    return ISIN.accepts(label) || this.matches(label).some((listing) => isinsOf(listing).length > 0);
  }

  listingOf(instrument: string): Listing | undefined {
    return this.register.withId(instrument);
  }

  admit(name: string, line: number, currency?: string): string | undefined {
    const matches = this.matches(name);
    if (matches.length === 1) return matches[0]?.instrument;
    if (matches.length === 0) return this.admitUnknown({ codes: [name] }, line, currency);
    if (this.unknown.has(name)) return this.tally.skip('the instrument is in doubt', line);
    this.unknown.add(name);
    throw ambiguous(name, matches);
  }

  /** As `admit`, for a row that names its share in several ways. They must all agree. */
  admitDescribed(description: Description, line: number, currency?: string): string | undefined {
    return this.find(description, line)?.instrument ?? this.admitUnknown(description, line, currency);
  }

  /** The listing that a description is of. Throws a RowFault if its parts name different shares. */
  find(description: Description, line: number): Listing | undefined {
    const { register, made } = this;
    const warn = (text: string): void => {
      if (!this.warned.has(text)) this.tally.warn(`${text} (line ${line}).`);
      this.warned.add(text);
    };
    return identify(description, { register, made, isWider: this.settings.skipUnknown ?? false, warn });
  }

  warnOfUnlisted(): void {
    if (this.known.lenient && !this.settings.listUnknown && this.unknown.size > 0)
      this.tally.warn(
        `Not listed in the ledger: ${listed([...this.unknown])}. List them, or import with --list-unknown or --skip-unknown.`,
      );
  }

  private matches(label: string): readonly Listing[] {
    const { register, matchers } = this;
    let matcher = matchers.get(register.era);
    if (matcher === undefined) {
      matcher = remembering((text) => {
        // The flag gives an id as an id, whatever has become of it as a ticker.
        const given = text === this.given && register.withId(text);
        const byCode = given ? [given] : register.withCode(text);
        return byCode.length > 0 ? byCode : register.withName(text);
      });
      matchers.set(register.era, matcher);
    }
    return matcher(label);
  }

  private admitUnknown(description: Description, line: number, currency: string | undefined): string | undefined {
    const label = present(description.codes[0] ?? description.name);
    const { listUnknown, skipUnknown } = this.settings;
    if (label !== this.given && this.indexNamed(label) !== undefined)
      return this.tally.skip(`${quoted(label)} is an index: import it --as levels`, line);
    if (skipUnknown) return this.tally.skip('the instrument is not listed', line);
    const isNew = !this.unknown.has(label);
    this.unknown.add(label);
    if (listUnknown && (isNew || this.isListed(label))) return this.list(label, description, line, currency);
    if (this.known.lenient && !listUnknown) return label;
    // The import is refused for this name's first row.
    if (!isNew) return this.tally.skip('the instrument is not listed', line);
    const remedy = `${suggestion(label, this.register.codes)}List it, or give --list-unknown or --skip-unknown.`;
    throw new RowFault(undefined, `No instrument is listed with the id, ISIN, alias or name ${quoted(label)}.`, remedy);
  }

  private list(label: string, description: Description, line: number, currency: string | undefined): string {
    const { codes, isin, market } = description;
    const isBare = (code: string): boolean => /^[A-Z\d-]{1,6}$/.test(code);
    const onMarket = codes.filter(isBare).map((code) => (market ? code + market.suffix : code));
    const isFree = (code: string): boolean => this.register.withCode(code).length === 0;
    // A symbol that another share has already goes by its ticker, or else by its ISIN.
    const instrument = this.register.withId(label)
      ? [...onMarket, isin ?? label].find((code) => !this.register.withId(code))
      : label;
    if (instrument === undefined)
      throw new RowFault(undefined, `${quoted(label)} names two different shares.`, 'Give each an id of its own.');
    const aliases = [...new Set([...codes, ...onMarket])].filter(
      (code) =>
        code !== instrument &&
        code.toUpperCase() !== isin &&
        (isFree(code) || (onMarket.includes(code) && !isBare(code))),
    );
    const [namesake] = this.register.withCode(readTicker(label)?.symbol ?? '');
    if (namesake && !this.made.has(namesake))
      this.tally.warn(
        `${quoted(label)} is listed as a new share. If it is ${namesake.instrument}, give that the alias.`,
      );
    const isPaid = this.settings.as === 'dividends';
    const listing = newListing(
      {
        ...description,
        instrument,
        isin: isin === instrument ? undefined : isin,
        aliases,
        currency: isPaid ? description.currency : (currency ?? description.currency),
        paysIn: isPaid ? currency : undefined,
      },
      this.settings,
      this.tally,
    );
    this.tally.add(line, listing);
    this.register.add(listing);
    this.made.add(listing);
    this.matchers.clear();
    return instrument;
  }
}
