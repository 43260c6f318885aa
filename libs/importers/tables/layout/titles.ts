import { type Day, quoted, type Refusal } from '#events';
import { currencyOf } from '../cells/currencies';
import { type DateOrder, readTime, type WrittenDate } from '../cells/dates';
import { folded } from '../cells/text';
import { isVendorTicker } from '../cells/tickers';
import type { Row } from '../grids/grid';
import type { TitleRow } from '../report';
import type { Column } from './column';
import type { Layout } from './layout';
import { meaningsOf } from './vocabulary';

/** What a date in a title is the date of. */
export type TitleDateSort = 'afterCloseOf' | 'effective' | 'asOf';

const DATE_WORDS: readonly (readonly [TitleDateSort, RegExp])[] = [
  ['afterCloseOf', /\b(after (the )?(market )?close( of| on)?|apres (la )?cloture( du)?|na (het )?slot( van)?)\b/],
  [
    'effective',
    /\b(effective( date| from| on| as of)?|(valid|with effect) from|date d.effet|a (compter|partir) du|ingangsdatum|vanaf)\b/,
  ],
  [
    'asOf',
    /\b(as (of|at|on)( date)?|au|per|zum|stand|en date du|peildatum|stichtag|seance du|(prices?|closes?|composition) (on|of|for|du))\b|(^|\b(holdings?|composition|position|trade|trading|price|pricing|valuation|reference|closing|business) )(date|datum)\b/,
  ],
];
/** A period, or the day on which the file was made, is not the date of what it holds. */
const OTHER_DATE =
  /\b(du|from|van|von) \d.* (au|to|tot|bis) |export|generat|genere|download|telecharg|print|imprim|edite|creat|cree/;
const CURRENCY_WORDS =
  /^(?:currency|devise|valuta|währung)(?: in)? ?:? ?(\S+)$|\b(?:currency|prices?|amounts?|figures|dividends?|dividendes|cours|montants?)(?: are)?(?: quoted)? (?:in|en) ([\p{L}€£$]+)/iu;
const DIVISOR_WORDS = /\b(?:divisor|diviseur|deler)\s*[:=]?\s*(\d[\d.,' ]*)?$/i;
const LONGEST = 400;

function textOf({ cells }: Row): string {
  return cells.filter(Boolean).join(' ').slice(0, LONGEST).replace(/\s+/g, ' ');
}

function dateIn(row: Row): { sort: TitleDateSort; date: WrittenDate; text: string } | undefined {
  const title = folded(textOf(row));
  if (OTHER_DATE.test(title)) return undefined;
  for (const [sort, pattern] of DATE_WORDS) {
    for (const found of title.matchAll(new RegExp(pattern, 'g'))) {
      const words = title
        .slice(found.index + found[0].length)
        .replace(/^[\s:=]+/, '')
        .split(' ');
      for (let count = Math.min(words.length, 4); count > 0; count--) {
        const text = words
          .slice(0, count)
          .join(' ')
          .replace(/[).,;]+$/, '');
        const date = readTime(text)?.date;
        if (date) return { sort, date, text };
      }
    }
  }
  return undefined;
}

function currencyIn(row: Row): string | undefined {
  const [, alone, inSentence] = CURRENCY_WORDS.exec(textOf(row)) ?? [];
  return currencyOf(alone ?? inSentence ?? '');
}

/** The rows above a table's data: what they state, and which of them were used. */
export class Titles {
  readonly rows: readonly Row[];
  private readonly uses = new Map<Row, string>();
  private readonly objections: ((row: Row) => boolean)[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly refusal: (message: string, remedy: string, line: number) => Refusal,
  ) {
    this.rows = layout.above.filter((row) => row !== layout.header);
  }

  /** Each cell, and what follows the colon in one such as `Index: CAC 40`. */
  get labels(): string[] {
    return this.rows.flatMap(({ cells }) => cells.flatMap(labelsIn));
  }

  /** Notes that `label` named the table's subject. `isAnother` tells a label that names a different one. */
  useLabel(label: string, use: string, isAnother: (label: string) => boolean): void {
    const title = this.rows.find(({ cells }) => cells.some((cell) => labelsIn(cell).includes(label)));
    if (title === undefined) return;
    const isLike = ({ cells }: Row): boolean => cells.filter(Boolean).length === title.cells.filter(Boolean).length;
    this.use(title, use, (row) => isLike(row) && row.cells.flatMap(labelsIn).some(isAnother));
  }

  /** The date of the first of these sorts that a title gives. `orElse` is taken where its day and month are in doubt. */
  date(
    sorts: readonly TitleDateSort[],
    order?: DateOrder,
    orElse?: Day,
  ): { sort: TitleDateSort; day: Day } | undefined {
    const dated = this.rows.flatMap((row) => ({ row, found: dateIn(row) }));
    const sort = sorts.find((each) => dated.some(({ found }) => found?.sort === each));
    let taken: { day: Day; line: number } | undefined;
    for (const { row, found } of dated) {
      if (found === undefined || found.sort !== sort) continue;
      const { days, spelling } = found.date;
      const known = found.date.order ?? order ?? (spelling === '.' ? 'dmy' : undefined);
      const [day, other] = new Set((known ? [days[known]] : [days.dmy, days.mdy]).flatMap((each) => each ?? []));
      if (day === undefined || other !== undefined || (taken && taken.day !== day)) {
        if (orElse) return undefined;
        const doubt = other
          ? `may be ${day} or ${other}`
          : day
            ? `differs from line ${taken?.line}`
            : 'is not a real one';
        const remedy = other ? 'Give --date-format dmy or --date-format mdy.' : 'Give --date.';
        throw this.refusal(`The date ${quoted(found.text)} in the title ${doubt}.`, remedy, row.line);
      }
      taken = { day, line: row.line };
      this.use(row, 'date', (later) => {
        const again = dateIn(later);
        return again?.sort === sort && again.text !== found.text;
      });
    }
    return sort && taken && { sort, day: taken.day };
  }

  /** The currency that the rows above a column give its figures, or that a title gives all of them. */
  currency({ place }: Column): string | undefined {
    for (const row of this.layout.above) {
      const [key = '', ...others] = row.cells;
      const isRowOfUnits =
        key === '' ? row.line > (this.layout.header?.line ?? Infinity) : meaningsOf(key).includes('currency');
      const own = isRowOfUnits ? currencyOf(others[place - 1]?.replace(/^\((.*)\)$/, '$1') ?? '') : undefined;
      const currency = own ?? (row === this.layout.header ? undefined : currencyIn(row));
      if (currency === undefined) continue;
      this.use(row, 'currency', (later) => (currencyIn(later) ?? currency) !== currency);
      return currency;
    }
    return undefined;
  }

  /** The currency that exchange rates are quoted against, as in `Base currency: USD`. */
  base(): string | undefined {
    for (const row of this.rows) {
      const words = /\b(?:base(?: currency)?|devise de base|against(?: the)?|per(?: 1| one)?) ?:? ?([a-z]{3}|euro)\b/i;
      const currency = currencyOf(words.exec(textOf(row))?.[1] ?? '');
      if (currency === undefined) continue;
      this.use(row, 'base');
      return currency;
    }
    return undefined;
  }

  /** The figure in a title such as `Divisor: 181,204,377.41`, as it is written. */
  divisor(): { readonly text: string; readonly line: number; readonly isStored: boolean } | undefined {
    const stated = this.rows.flatMap((row) => {
      const place = row.cells.findIndex((cell) => DIVISOR_WORDS.test(cell));
      const within = DIVISOR_WORDS.exec(row.cells[place] ?? '')?.[1];
      const beside = row.cells.findIndex((cell, each) => each > place && cell !== '');
      const text = place < 0 ? undefined : (within ?? row.cells[beside]);
      const rest = row.cells[(within === undefined ? beside : place) + 1] ?? '';
      // Commas in a number that has no quotes round it cut it into cells.
      if (text && /^\d[\d.]*$/.test(rest))
        throw this.refusal(`The divisor may be ${text}, or go on with ${rest}.`, 'Give --divisor.', row.line);
      return text ? { row, text, isStored: within === undefined && Boolean(row.stored?.has(beside)) } : [];
    });
    const [first] = stated;
    const other = stated.find(({ text }) => text !== first?.text);
    if (other) throw this.refusal('The titles give more than one divisor.', 'Give --divisor.', other.row.line);
    stated.forEach(({ row }) => this.use(row, 'divisor'));
    return first && { text: first.text, line: first.row.line, isStored: first.isStored };
  }

  /** The zone named in a title such as `All times are UTC`. */
  zone(): string | undefined {
    for (const row of this.rows) {
      const [, zone] =
        /\b(?:times?(?: are)?(?: in)?|time ?zone|fuseau(?: horaire)?) ?:? ?(UTC|GMT|CES?T|\w+\/\w+)(?![\w+-])/i.exec(
          textOf(row),
        ) ?? [];
      if (zone === undefined) continue;
      this.use(row, 'time zone');
      return zone;
    }
    return undefined;
  }

  /** Whether a later row is a title too, and says otherwise than one that was used. */
  areContradictedBy(row: Row): boolean {
    return this.objections.some((objects) => objects(row));
  }

  /** Every row above the data, with what it was used for. `used` are the columns that were read. */
  account(used: readonly Column[]): TitleRow[] {
    const isHeading = (row: Row): boolean =>
      row === this.layout.header ||
      used.some(({ place, heading, subject }) => {
        const cell = row.cells[place] ?? '';
        const isOwn = cell !== '' && (heading.includes(cell) || (place > 0 && meaningsOf(cell).length > 0));
        return isOwn || (subject !== undefined && row.cells.includes(subject) && row.cells.filter(Boolean).length > 2);
      });
    return this.layout.above.map((row) => {
      const [text, use] = [textOf(row), this.uses.get(row) ?? (isHeading(row) ? 'headings' : undefined)];
      return { line: row.line, text: text.length > 60 ? `${text.slice(0, 59)}…` : text, ...(use && { use }) };
    });
  }

  private use(row: Row, use: string, objection?: (later: Row) => boolean): void {
    const uses = this.uses.get(row)?.split(' and ') ?? [];
    if (uses.includes(use)) return;
    this.uses.set(row, [...uses, use].join(' and '));
    if (objection) this.objections.push(objection);
  }
}

function labelsIn(cell: string): string[] {
  const [, key = '', value] = /^([^:]{2,30}?) ?: +(.+)$/.exec(cell) ?? [];
  const [, before] = /^(.{2,60}?)[ :–-]+(composition|constituents|components|members|holdings)\b/i.exec(cell) ?? [];
  const ticker = /^(\S+(?: \w\w Equity| Index)?) ./.exec(cell)?.[1];
  const labels = [
    cell,
    meaningsOf(key).length > 0 ? value : undefined,
    before,
    isVendorTicker(ticker ?? '') ? ticker : undefined,
  ];
  return labels.flatMap((each) => each || []);
}
