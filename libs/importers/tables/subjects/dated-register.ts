import { type Day, END } from '#events';
import type { ListingPeriod } from '#methodology';
import type { Market } from '../cells/tickers';
import { codesOf, type Listing, Register } from './register';

/** A period of an amended share, with a register of that alone. */
interface Period extends ListingPeriod {
  readonly own: Register;
}

type Search = (register: Register) => readonly Listing[];

function periodsByShare(periods: readonly ListingPeriod[]): Map<string, Period[]> {
  const byShare = new Map<string, Period[]>();
  for (const period of periods) {
    const { listing, from, through } = period;
    if (from > through || (through === END && !byShare.has(listing.instrument))) continue;
    byShare.set(listing.instrument, [
      ...(byShare.get(listing.instrument) ?? []),
      { ...period, own: new Register([listing]) },
    ]);
  }
  return byShare;
}

/** Finds a share by anything that it was ever called. Where two shares have had one code or name, the day decides. */
export class DatedRegister extends Register {
  /** Answers stay the same for as long as this does. */
  era = -1;
  /** The day that is being read, if one is. */
  private day: Day | undefined;
  private readonly periods: ReadonlyMap<string, readonly Period[]>;
  private readonly changes: readonly Day[];

  constructor(
    listings: readonly Listing[],
    periods: readonly ListingPeriod[],
    private readonly warn: (text: string) => void,
  ) {
    super([]);
    this.periods = periodsByShare(periods);
    this.changes = [...new Set([...this.periods.values()].flat().map(({ from }) => from))];
    for (const first of new Map(listings.map((listing) => [listing.instrument, listing])).values()) {
      const versions = this.periods.get(first.instrument)?.map(({ listing }) => listing) ?? [];
      const aliases = [...new Set(versions.flatMap(codesOf))];
      this.add(versions.length === 0 ? first : { ...first, aliases }, versions);
    }
  }

  turnTo(day: Day | undefined): void {
    if (day === this.day || this.changes.length === 0) return;
    this.day = day;
    this.era = day === undefined ? -1 : this.changes.filter((from) => from <= day).length;
  }

  override withCode(label: string, market?: Market): readonly Listing[] {
    const found = super.withCode(label, market);
    return this.heirOf(label) ?? this.onTheDay(label, found, (register) => register.withCode(label, market));
  }

  override withName(label: string): readonly Listing[] {
    return this.onTheDay(label, super.withName(label), (register) => register.withName(label));
  }

  /** Whether these shares had a code in turn, so that a row's date will tell them apart. */
  takeTurns(matches: readonly Listing[]): boolean {
    return matches.length > 1 && matches.some(({ instrument }) => this.periods.has(instrument));
  }

  private periodOf({ instrument }: Listing): Period | undefined {
    const { day } = this;
    return day === undefined ? undefined : this.periods.get(instrument)?.find(({ through }) => day <= through);
  }

  /** A share's id is often its first ticker, which another share may take once this one has a new one. */
  private heirOf(label: string): readonly Listing[] | undefined {
    const first = this.withId(label);
    const periods = first && this.periods.get(label);
    const heirs = periods ? this.holdersOf(label).filter((listing) => listing !== first) : [];
    if (first === undefined || heirs.length === 0) return undefined;
    if (this.day === undefined) return [first, ...heirs];
    const has = (listing: Listing): boolean =>
      (this.periodOf(listing)?.listing ?? listing).aliases?.includes(label) ?? false;
    const [heir, another] = heirs.filter(has);
    const isRenamed = this.periodOf(first)?.listing.aliases !== periods?.[0]?.listing.aliases;
    if (heir === undefined || another || has(first) || !isRenamed) return undefined;
    this.warn(`"${label}" is the id of one share, and now the ticker of ${heir.instrument}. It is read as the ticker.`);
    return [heir];
  }

  private onTheDay(label: string, found: readonly Listing[], search: Search): readonly Listing[] {
    const periodOf = (listing: Listing): Period | undefined => this.periodOf(listing);
    const current = found.filter((listing) => {
      const period = periodOf(listing);
      return period === undefined || search(period.own).length > 0;
    });
    const [only, another] = found;
    if (current.length > 0 || only === undefined || another) return current.length > 0 ? current : found;
    // A vendor's history goes under today's code, but yesterday's may have passed to a share that is not listed here.
    const last = this.periods.get(only.instrument)?.findLast(({ own }) => search(own).length > 0);
    if (last && last.through < (this.day ?? ''))
      this.warn(
        `"${label}" stood for ${only.instrument} only until ${last.through}, and is taken for it after that too.`,
      );
    return found;
  }
}
