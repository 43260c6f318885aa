import { compareText, daysBetween, type FactOf, ISIN, plainDecimal, quoted } from '#events';
import { Decimal } from '#methodology';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { RowFault, type Table, textIn } from '../table';

type Fields = Omit<FactOf<'DividendAnnounced'>, 'type' | 'dividend'>;

interface Entry {
  readonly line: number;
  /** The file's own word for the dividend, such as interim or final. */
  readonly sort: string;
  readonly key: string | undefined;
  readonly fields: Fields;
}

/** Dividends come a month apart at the closest. An id that is met further off than this may well be a share's. */
const DAYS_MOVED_AT_MOST = 25;

function derivedKey({ instrument, exDate, nature }: Fields): string {
  return `${instrument.slice(0, 90)}-${exDate}${nature === 'special' ? '-special' : ''}`;
}

/** A column headed only Id holds the dividends' if something else names the shares, and it is no count of rows. */
function plainIds(table: Table, { instruments }: Job): Column | undefined {
  const isNamedElsewhere = table.headed(['instrument', 'isin', 'ticker']).length > 0 || instruments.given !== undefined;
  const areIds = ({ sample }: Column): boolean =>
    sample.length > 0 &&
    new Set(sample).size >= sample.length / 2 &&
    sample.every(
      (text) =>
        !/^\d{1,4}$/.test(text) &&
        /\d/.test(text) &&
        !ISIN.accepts(text) &&
        !instruments.isListed(text) &&
        text !== instruments.given,
    );
  return isNamedElsewhere ? table.use('dividend', table.headed(['id'], areIds)[0]) : undefined;
}

/**
 * Gives each dividend its key, by which a later download finds it again: the vendor's id, or else one made of its
 * instrument, ex-date and nature. Where those are shared, the largest keeps the plain key, whatever the rows' order.
 */
export class DividendKeys {
  private readonly column: Column | undefined;
  private readonly isGuessed: boolean;
  private readonly entries: Entry[] = [];
  private readonly firstWithKey = new Map<string, Entry>();

  constructor(
    table: Table,
    private readonly job: Job,
  ) {
    const areWords = ({ sample }: Column): boolean =>
      sample.length > 0 &&
      sample.every((text) => /\p{L}.*\d|^\p{L}/u.test(text) && !/^([A-Z]{3}|GBp) ?[\d.,]+$/.test(text));
    const headed = table.column('dividend', ['vendorKey']) ?? table.column('dividend', ['key'], areWords);
    this.column = headed ?? plainIds(table, job);
    this.isGuessed = headed === undefined;
  }

  hold(row: Row, sort: string, fields: Fields): void {
    const entry = { line: row.line, sort, key: this.keyOf(row, fields), fields };
    if (entry.key !== undefined) this.checkMove(entry, entry.key);
    this.entries.push(entry);
    this.job.tally.hold();
  }

  takeAll(): void {
    const { tally } = this.job;
    const groups = new Map<string, Entry[]>();
    const keyOf = ({ key, fields }: Entry): string => key ?? derivedKey(fields);
    const groupOf = (entry: Entry): string => [keyOf(entry), entry.fields.status].join('\n');
    const contentOf = ({ sort, fields }: Entry): string =>
      JSON.stringify([sort, { ...fields, amount: plainDecimal(fields.amount) }]);
    const distinct = this.entries.filter((entry) => {
      const group = groups.get(groupOf(entry)) ?? [];
      if (group.some((other) => contentOf(other) === contentOf(entry)))
        return tally.skip('it repeats an earlier row', entry.line);
      return groups.set(groupOf(entry), [...group, entry]);
    });
    for (const entry of distinct) {
      const { instrument, exDate, announcedOn } = entry.fields;
      // Of one sort and announced on another day, it is the same dividend revised.
      const isApart = (other: Entry): boolean => other.sort !== entry.sort || other.fields.announcedOn === announcedOn;
      const rivals = entry.key ? [entry] : (groups.get(groupOf(entry)) ?? []).filter(isApart);
      const rank = rivals
        .sort((a, b) => new Decimal(b.fields.amount).cmp(a.fields.amount) || compareText(a.sort, b.sort))
        .indexOf(entry);
      if (rank > 0)
        tally.warn(
          `${instrument} has more than one dividend going ex on ${exDate} (line ${entry.line}). All of them count.`,
        );
      const dividend = rank > 0 ? `${keyOf(entry)}-${rank + 1}` : keyOf(entry);
      tally.take(entry.line, { type: 'DividendAnnounced', dividend, ...entry.fields }, exDate);
    }
  }

  private keyOf(row: Row, fields: Fields): string | undefined {
    const id = textIn(row, this.column);
    if (id === undefined) return undefined;
    // A bare number is unique for its vendor at best.
    const own = /^\d+$/.test(id) ? `${fields.instrument.slice(0, 80)}-${id}` : id;
    const isSecond = this.entries.at(-1)?.line === row.line;
    const key = isSecond ? `${own}-special` : own;
    // A dividend that was first imported without its id keeps the key that it has, or it would be paid twice.
    const stored = this.stored(fields).map(({ dividend }) => dividend);
    return !stored.includes(key) && stored.includes(derivedKey(fields)) ? undefined : key;
  }

  private stored({ instrument }: Fields): readonly FactOf<'DividendAnnounced'>[] {
    return this.job.known.dividendsOf?.(instrument) ?? [];
  }

  /** Of the announcements with one key the latest stands, so an id met with another ex-date moves its dividend. */
  private checkMove(entry: Entry, key: string): void {
    const { fields } = entry;
    const first = this.firstWithKey.get(key);
    if (first === undefined) this.firstWithKey.set(key, entry);
    const stored = this.stored(fields).filter(({ dividend }) => dividend === key);
    const other = first?.fields ?? (stored.some(({ exDate }) => exDate === fields.exDate) ? undefined : stored.at(-1));
    if (other === undefined || other.exDate === fields.exDate) return;
    const where = first ? `on line ${first.line}` : 'in the ledger';
    const clash = `The id ${quoted(key)} goes ex on ${fields.exDate} on line ${entry.line}, and on ${other.exDate} ${where}.`;
    if (this.isGuessed && Math.abs(daysBetween(other.exDate, fields.exDate)) > DAYS_MOVED_AT_MOST)
      throw new RowFault(
        this.column,
        clash,
        'If it is one dividend, give --columns dividend=NAME. If not, give --ignore for the column.',
      );
    const isUndated = [fields, other].some(({ announcedOn, exDate }) => announcedOn === exDate);
    if (isUndated)
      this.job.tally.warn(`${clash} It is one dividend, and without announcement dates the later ex-date stands.`);
  }
}
