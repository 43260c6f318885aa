import { compareText, type Day, earlier, later } from '#events';
import { Decimal, fixed, type Part, partOf, round, sum, type Term, ZERO } from '#methodology';

/** One term of the index's own formula. */
export interface TermRow {
  readonly term: Term;
  /** The other index that the term stands for, such as the underlying or a leg. */
  readonly of: string | null;
  readonly label: string;
  readonly points: string;
}

/** A constituent, or else something that belongs to none, such as the decrement. Those have only their points. */
export interface AttributionRow {
  readonly instrument: string | null;
  /** The company's name, or what the row is. */
  readonly name: string;
  /** Null for a constituent. */
  readonly term: Term | null;
  /** The sum of the next four. */
  readonly points: string;
  readonly price: string | null;
  readonly currency: string | null;
  /** Those that the index takes in, after any tax. A price index takes none. */
  readonly dividends: string | null;
  /** A previous close or exchange rate that was corrected forward. */
  readonly corrections: string | null;
  /** For a price index: the gross points of the ordinary dividends that went ex. They are not part of `points`. */
  readonly exDividend: string | null;
  /** The first and last day of the period on which it counted. */
  readonly firstDay: Day | null;
  readonly lastDay: Day | null;
}

/** No level is published to more. */
export const POINT_PLACES = 4;

/** In the order in which they are shown. */
const LABELS: Readonly<Record<Term, string>> = {
  price: 'Prices',
  currency: 'Exchange rates',
  'price-correction': 'Prices and rates corrected forward',
  observed: 'Move of the observed level',
  underlying: 'Underlying',
  'high-leg': 'High leg',
  'low-leg': 'Low leg',
  future: 'Price of the future',
  roll: 'Rolls to the next contract',
  discount: 'Discounting',
  dividends: 'Dividends',
  'withholding-tax': 'Withholding tax',
  'dividend-correction': 'Dividends corrected forward',
  decrement: 'Decrement',
  funding: 'Funding',
  financing: 'Financing cost',
  reset: 'Reset',
  rebasing: 'Rebasing',
  restatement: 'Restatement of earlier closes',
  'formula-rounding': 'Rounding in the formula',
  rounding: 'Rounding for publication',
  unexplained: 'Not explained',
};
const ORDER = Object.keys(LABELS);

interface Sum extends Part {
  readonly firstDay: Day;
  readonly lastDay: Day;
}

function grouped(sums: readonly Sum[], keyOf: (sum: Sum) => string): [Sum, ...Sum[]][] {
  const groups = new Map<string, [Sum, ...Sum[]]>();
  for (const each of sums) groups.set(keyOf(each), [...(groups.get(keyOf(each)) ?? []), each] as [Sum, ...Sum[]]);
  return [...groups.values()];
}

const pointsOf = (sums: readonly Sum[]): string => fixed(sum(sums.map(({ points }) => points)), POINT_PLACES);
const isShown = ({ points }: { readonly points: string }): boolean => !new Decimal(points).isZero();
const inOrder = (a: Term, b: Term): number => ORDER.indexOf(a) - ORDER.indexOf(b);

/** Adds up the days of a period. Each sum is rounded once, and both tables are made of those same figures. */
export class Tally {
  private readonly sums = new Map<string, Sum>();

  constructor(private readonly index: string) {}

  add(day: Day, parts: readonly Part[]): void {
    for (const part of parts) {
      const key = [part.term, part.of, part.origin.index, part.origin.term, part.origin.instrument].join('\n');
      const { points = ZERO, firstDay = day } = this.sums.get(key) ?? {};
      this.sums.set(key, { ...part, points: points.plus(part.points), firstDay, lastDay: day });
    }
  }

  /** `rounding` is what publishing the two closes added to their difference. Rounding the sums adds to it. */
  round(day: Day, rounding: Decimal): void {
    let total = rounding;
    for (const [key, each] of this.sums) {
      const points = round(each.points, POINT_PLACES);
      total = total.plus(each.points.minus(points));
      this.sums.set(key, { ...each, points });
    }
    this.add(day, [partOf(this.index, 'rounding', round(total, POINT_PLACES))]);
  }

  terms(): TermRow[] {
    return grouped([...this.sums.values()], ({ term, of }) => `${term}\n${of}`)
      .map((sums): TermRow => {
        const { term, of = null } = sums[0];
        return { term, of, label: of ? `${LABELS[term]} (${of})` : LABELS[term], points: pointsOf(sums) };
      })
      .filter((row) => row.of !== null || isShown(row))
      .sort((a, b) => inOrder(a.term, b.term));
  }

  /** The constituents, from the one that added most, and then the rest. */
  rows(
    nameOf: (instrument: string) => string,
    exDividendOf: (instrument: string) => Decimal | undefined,
  ): AttributionRow[] {
    const all = [...this.sums.values()];
    const ofShares = all.filter(({ origin }) => origin.instrument !== undefined);
    const constituents = grouped(ofShares, ({ origin }) => origin.instrument ?? '').map((sums) => {
      const { instrument = '' } = sums[0].origin;
      const from = (...terms: Term[]): string => pointsOf(sums.filter(({ origin }) => terms.includes(origin.term)));
      const exDividend = exDividendOf(instrument);
      return {
        instrument,
        name: nameOf(instrument),
        term: null,
        points: pointsOf(sums),
        price: from('price'),
        currency: from('currency'),
        dividends: from('dividends', 'withholding-tax'),
        corrections: from('price-correction'),
        exDividend: exDividend ? fixed(exDividend, POINT_PLACES) : null,
        firstDay: sums.map(({ firstDay }) => firstDay).reduce(earlier),
        lastDay: sums.map(({ lastDay }) => lastDay).reduce(later),
      };
    });
    const ofNone = all.filter(({ origin }) => origin.instrument === undefined);
    const others = grouped(ofNone, ({ origin }) => `${origin.term}\n${origin.index}`).map((sums) => {
      const { term, index } = sums[0].origin;
      return {
        instrument: null,
        name: index === this.index ? LABELS[term] : `${LABELS[term]} (${index})`,
        term,
        points: pointsOf(sums),
        price: null,
        currency: null,
        dividends: null,
        corrections: null,
        exDividend: null,
        firstDay: null,
        lastDay: null,
      };
    });
    return [
      ...constituents.sort(
        (a, b) => new Decimal(b.points).comparedTo(a.points) || compareText(a.instrument, b.instrument),
      ),
      ...others.filter(isShown).sort((a, b) => inOrder(a.term, b.term) || compareText(a.name, b.name)),
    ];
  }
}
