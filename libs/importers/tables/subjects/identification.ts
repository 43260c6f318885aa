import { ISIN, quoted } from '#events';
import { readTicker } from '../cells/tickers';
import { listed, RowFault } from '../table';
import type { Description } from './description';
import { isinsOf, type Listing, marketsOf, type Register } from './register';

export interface Search {
  readonly register: Register;
  /** The listings that the file being read has made itself. */
  readonly made: ReadonlySet<Listing>;
  /** The file is expected to hold shares that the ledger does not have. */
  readonly isWider: boolean;
  warn(text: string): void;
}

const REMEDY = 'Correct the row or the listing, or pass over a column with --ignore.';

export function ambiguous(label: string, matches: readonly Listing[]): RowFault {
  const message = `${quoted(label)} may be any of ${listed(matches.map(({ instrument }) => instrument))}.`;
  return new RowFault(undefined, message, 'Write its id.');
}

function hasAnotherIsin(listing: Listing, { isin }: Description): boolean {
  return isin !== undefined && isinsOf(listing).length > 0 && !isinsOf(listing).includes(isin);
}

/** Each exchange gives out its own symbols, so SAN is one company in Paris and another in Madrid. */
function isNamesake(code: string, listing: Listing, { isin, name, market }: Description, register: Register): boolean {
  const isConfirmed = isinsOf(listing).includes(isin ?? '') || register.withName(name ?? '').includes(listing);
  if (market === undefined || isConfirmed || ISIN.accepts(code) || readTicker(code)) return false;
  return marketsOf(listing).length > 0 && marketsOf(listing).every(({ country }) => country !== market.country);
}

/** Whether the listing that one of a row's codes leads to is the share that the rest of the row describes. */
function isBorneOut(code: string, listing: Listing, description: Description, search: Search): boolean {
  const { instrument } = listing;
  if (isNamesake(code, listing, description, search.register)) {
    search.warn(`${quoted(code)} is taken to be another share than ${instrument}, which trades on another market`);
    return false;
  }
  if (!hasAnotherIsin(listing, description)) return true;
  const clash = `${quoted(code)} is ${instrument}, whose ISIN is ${isinsOf(listing)[0]}, but the row has ${description.isin}.`;
  if (!(search.made.has(listing) ? code !== instrument : search.isWider)) throw new RowFault(undefined, clash, REMEDY);
  search.warn(`${clash} It is taken to be another share`);
  return false;
}

/** The listing that a description is of, if there is one. Throws a RowFault where its parts name different shares. */
export function identify(description: Description, search: Search): Listing | undefined {
  const { register, made } = search;
  const { codes, name, market } = description;
  const found = codes.map((code) => ({ code, matches: register.withCode(code, market) }));
  const led = found.flatMap(({ code, matches: [listing, other] }) => (listing && !other ? { code, listing } : []));
  const [first, ...others] = led.filter(({ code, listing }) => isBorneOut(code, listing, description, search));
  const named = [name ?? '', ...codes].map((label) => register.withName(label)).find((each) => each.length > 0) ?? [];
  if (first) {
    const said = `${quoted(first.code)} is ${first.listing.instrument}`;
    const rival = others.find(({ listing }) => listing !== first.listing);
    if (rival)
      throw new RowFault(undefined, `${said}, but ${quoted(rival.code)} is ${rival.listing.instrument}.`, REMEDY);
    if (name !== undefined && named[0] && !named.includes(first.listing) && !made.has(first.listing))
      search.warn(`${said}, and is taken so, but ${quoted(name)} is the name of ${named[0].instrument}`);
    return first.listing;
  }
  const mayBe = (listing: Listing): boolean =>
    !hasAnotherIsin(listing, description) && led.every((each) => each.listing !== listing);
  const several = found.find(({ matches }) => matches.some(mayBe));
  if (several) throw ambiguous(several.code, several.matches);
  // Two classes of one company's shares have one name, so within a file a name does not outweigh a code.
  const byName = named.filter((listing) => mayBe(listing) && (codes.length === 0 || !made.has(listing)));
  const [listing, other] =
    codes.length === 0 && register.withCode(name ?? '').length > 0 ? register.withCode(name ?? '') : byName;
  if (listing && other) throw ambiguous(name ?? codes.join(), [listing, other]);
  return listing;
}
