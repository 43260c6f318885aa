import fc from 'fast-check';
import { addDays, weekday } from '#events';
import { Random } from '../../libs/operations/demo/random';
import { brief, FR1, FR2, SEEDED, sheet, tableOf, workbook, zip } from './support';

/** A table before it is laid out: its columns by role, and the facts that it stands for. */
interface Drawn {
  as: string;
  options?: object;
  titles: string[][];
  columns: { heading: string; cells: string[] }[];
  facts: string[];
  /** Rows that must give no fact, by the headings of their cells. */
  strays: Record<string, string>[];
}

const SHARES = [
  { id: 'ALPHA', isin: FR1, name: 'Alpha Gaz', tickers: ['AAA.PA', 'AAA FP Equity'] },
  { id: 'BETA', isin: FR2, name: 'Banque Beta', tickers: ['BBB.PA', 'BBB FP Equity', 'BBB'] },
];
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Draws tables, all written in one style of dates and numbers. */
class Drawer {
  private readonly random: Random;
  private readonly spelling: string;
  private readonly marks: string[];

  constructor(seed: number) {
    this.random = new Random(seed);
    this.spelling = this.pick(['Y-M-D', 'Y-M-D', 'D/M/Y', 'M/D/Y', 'D.M.Y', 'D N Y', 'D-N-Y', 'N D, Y']);
    this.marks = this.pick([
      ['', '.'],
      [',', '.'],
      ['.', ','],
      [' ', ','],
      ['', ','],
    ]);
  }

  below = (limit: number) => this.random.between(0, limit - 1);
  pick = <T>(choices: T[]) => choices[this.below(choices.length)]!;
  some = <T>(choices: T[]) => choices.filter(() => this.below(3) === 0);
  shuffled = <T>(items: T[]) =>
    items
      .map((item) => ({ item, rank: this.below(1_000) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  figure = (limit: number) =>
    `${1 + this.below(limit)}.${String(this.below(10_000))
      .padStart(4, '0')
      .slice(0, this.pick([2, 2, 3, 4]))}`;
  number = (plain: string) =>
    plain
      .replace('.', '#')
      .replace(/\B(?=(\d{3})+(#|$))(?<!#\d*)/g, this.marks[0]!)
      .replace('#', this.marks[1]!);

  date(day: string) {
    const [Y, M, D] = day.split('-');
    const parts: any = { Y, M, D, N: MONTHS[Number(M) - 1] };
    return this.spelling.replace(/[YMDN]/g, (part) => parts[part]);
  }

  days(count: number, apart = 3) {
    let day = addDays('2020-01-01', this.below(1_500));
    return Array.from({ length: count }, () => {
      day = addDays(day, 1 + this.below(apart));
      while (weekday(day) > 5) day = addDays(day, 1);
      return day;
    });
  }

  column = <T>(headings: string[], rows: T[], cell: (row: T) => string) => ({
    heading: this.pick(headings),
    cells: rows.map(cell),
  });
  noise = (rows: unknown[], ...headings: string[]) =>
    this.some(headings).map((heading) => this.column([heading], rows, () => this.number(this.figure(900))));

  names(rows: { share: (typeof SHARES)[0] }[]) {
    const all = this.shuffled([
      this.column(['ISIN', 'Code ISIN'], rows, ({ share }) => share.isin),
      this.column(['Ticker', 'Symbol', 'RIC'], rows, ({ share }) => this.pick(share.tickers)),
      this.column(['Name', 'Nom', 'Company'], rows, ({ share }) => share.name),
    ]);
    return all.slice(0, 1 + this.below(3));
  }

  longCloses(): Drawn {
    const rows = this.days(1 + this.below(6)).flatMap((day) =>
      SHARES.map((share) => ({ day, share, price: this.figure(3_000) })),
    );
    const close = this.column(['Close', 'Clôture', 'Closing Price', 'Slotkoers'], rows, ({ price }) =>
      this.number(price),
    );
    const date = this.column(['Date', 'Closing Price DateTime', 'Datum', 'Trade Date'], rows, ({ day }) =>
      this.date(day),
    );
    const names = this.names(rows);
    const others = this.some([
      this.column(['Last Trade Time', 'Downloaded', 'Settlement Date'], rows, ({ day }) =>
        this.date(addDays(day, -1 - this.below(900))),
      ),
      this.column(['Currency', 'Devise'], rows, () => 'EUR'),
      this.column(['Sector', 'Remark'], rows, () => this.pick(['Energy', 'Banks', ''])),
    ]);
    const undated = {
      [close.heading]: close.cells[0]!,
      [names[0]!.heading]: names[0]!.cells[0]!,
      [date.heading]: this.pick(['#NAME?', '', '#REF!']),
    };
    return {
      as: 'closes',
      titles: [],
      columns: [
        date,
        close,
        ...names,
        ...others,
        ...this.noise(rows, 'Open', 'Adj Close', 'Last', 'Volume', 'Previous close', 'P/E'),
      ],
      facts: rows.map(({ day, share, price }) => `${share.id} ${day} ${price}`),
      strays: this.some([undated]),
    };
  }

  wideCloses(): Drawn {
    const days = this.days(1 + this.below(8));
    const prices = SHARES.map(() => days.map(() => (this.below(6) === 0 ? '' : this.figure(3_000))));
    const blank = this.pick(['', '#N/A N/A', '-', 'null']);
    return {
      as: 'closes',
      titles: [],
      columns: [
        this.column(['Date', 'Dates', 'Timestamp'], days, (day) => this.date(day)),
        ...SHARES.map((share, place) =>
          this.column([share.isin, share.name, ...share.tickers], prices[place]!, (price) =>
            price ? this.number(price) : blank,
          ),
        ),
      ],
      facts: SHARES.flatMap(({ id }, place) =>
        days.flatMap((day, row) => (prices[place]![row] ? `${id} ${day} ${prices[place]![row]}` : [])),
      ),
      strays: [],
    };
  }

  exchangeRates(): Drawn {
    // Pairs whose reciprocals end, so that both ways round are known exactly.
    const pairs = [
      ['1.25', '0.8'],
      ['1.6', '0.625'],
      ['0.64', '1.5625'],
      ['1.28', '0.78125'],
    ];
    const rows = this.days(1 + this.below(5)).flatMap((day) =>
      ['USD', 'GBP'].map((currency) => ({ day, currency, rates: this.pick(pairs), isInverse: this.below(2) === 0 })),
    );
    const [base, quote] = this.pick([
      ['base', 'quote'],
      ['From', 'To'],
      ['Base Currency', 'Target Currency'],
    ]);
    return {
      as: 'fx',
      titles: [],
      columns: [
        this.column(['Date'], rows, ({ day }) => this.date(day)),
        this.column([base!], rows, ({ currency, isInverse }) => (isInverse ? currency : 'EUR')),
        this.column([quote!], rows, ({ currency, isInverse }) => (isInverse ? 'EUR' : currency)),
        this.column(['Rate', 'Exchange rate', 'Mid'], rows, ({ rates, isInverse }) =>
          this.number(rates[Number(isInverse)]!),
        ),
        ...this.noise(rows, 'Bid', 'Ask', 'Change'),
      ],
      facts: rows.map(({ day, currency, rates }) => `${currency} ecb ${day} ${rates[0]}`),
      strays: [],
    };
  }

  dividends(): Drawn {
    const rows = this.days(1 + this.below(5), 200).map((day) => ({
      day,
      share: this.pick(SHARES),
      amount: this.figure(9),
      isSpecial: this.below(3) === 0,
    }));
    const [heading, no, yes] = this.pick([
      ['Type', 'Regular Cash', 'Special Cash'],
      ['Special', 'N', 'Y'],
      ['Nature', 'Solde', 'Exceptionnel'],
    ]);
    return {
      as: 'dividends',
      titles: [],
      columns: [
        this.column(['Ex-Date', 'Détachement'], rows, ({ day }) => this.date(day)),
        this.column(['Amount', 'Gross', 'Dividende brut'], rows, ({ amount }) => this.number(amount)),
        this.column([heading!], rows, ({ isSpecial }) => (isSpecial ? yes! : no!)),
        ...this.names(rows),
        ...this.some([this.column(['Pay Date', 'Record Date'], rows, ({ day }) => this.date(addDays(day, 2)))]),
        ...this.noise(rows, 'Net', 'Adjusted Amount', 'Yield'),
      ],
      facts: rows.map(
        ({ day, share: { id }, amount, isSpecial }) =>
          `${id}-${day}${isSpecial ? '-special' : ''} ${id} ${day} ${day} ${amount} EUR ${isSpecial ? 'special' : 'ordinary'} confirmed`,
      ),
      strays: [],
    };
  }

  composition(): Drawn {
    const [day] = this.days(1) as [string];
    const rows = this.shuffled(SHARES).map((share) => ({ share, count: String(1 + this.below(9_000_000)) }));
    const names = this.names(rows);
    const counts = this.column(['Shares', 'Number of shares', 'Nombre de titres'], rows, ({ count }) =>
      this.number(count),
    );
    const [classes] = this.some([this.column(['Asset Class', 'Security type'], rows, () => 'Equity')]);
    const line = (name: string, sort: string) => ({
      [names[0]!.heading]: name,
      [counts.heading]: '5',
      ...(classes && { [classes.heading]: sort }),
    });
    const next = addDays(day, weekday(day) === 5 ? 3 : 1);
    return {
      as: 'compositions',
      // A draw of new shares would take cash for one, if it were not told apart.
      options: { listUnknown: true, taxCountry: 'FR' },
      titles: [
        ['Index', 'DEMO'],
        this.pick([['Holdings as of', this.date(day)], [`Effective date: ${this.date(next)}`]]),
      ],
      columns: [
        ...names,
        counts,
        ...(classes ? [classes] : []),
        ...this.noise(rows, 'Weight (%)', 'Price', 'Market Value'),
      ],
      facts: [`DEMO ${day} ${rows.map(({ share, count }) => `${share.id}:${count}`).join(' ')}`],
      strays: this.some([line('EUR CASH', 'Cash'), line('CAC 40 FUTURE JUN 24', 'Futures')]),
    };
  }

  /** The file, and the lines below its headings. */
  laidOut(table: Drawn) {
    const columns = this.shuffled(table.columns);
    const body = columns[0]!.cells.map((_, row) => columns.map(({ cells }) => cells[row]!));
    for (const stray of table.strays)
      body.splice(
        this.below(body.length + 1),
        0,
        columns.map(({ heading }) => stray[heading] ?? ''),
      );
    const titles = this.shuffled([
      ...table.titles,
      ...this.some([['Historical Data'], ['Exported', this.date('2025-01-02')], ['Rows', '250'], []]),
    ]);
    const footers = this.some([
      [],
      ['Source: a vendor'],
      ['Figures are indicative, and are not an offer to deal.'],
      ['© 2025 A Vendor'],
    ]);
    const margin = this.pick([[], [], ['']]);
    const rows = [...titles, columns.map(({ heading }) => heading), ...body, ...footers].map((row) => [
      ...margin,
      ...row,
    ]);
    const separator = this.pick([',', ';', '\t']);
    const text = rows
      .map((row) => row.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator))
      .join(this.pick(['\n', '\r\n']));
    const content = this.pick([
      () => text,
      () => text,
      () => zip({ 'in.csv': text }),
      () => workbook(sheet(...rows)),
    ])();
    const lines = rows.flatMap((row, place) => (place > titles.length && row.some(Boolean) ? place + 1 : []));
    return { text, content, lines, width: columns.length };
  }
}

test('a random table in a random layout reads back as its facts, or is refused', async () => {
  const kinds = ['longCloses', 'wideCloses', 'exchangeRates', 'dividends', 'composition'] as const;
  const numRuns = Number(process.env.INDEX_LEDGER_TABLES ?? 600);
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...kinds), fc.noBias(fc.integer({ min: 1 })), async (kind, seed) => {
      const drawer = new Drawer(seed);
      const table = drawer[kind]();
      const { text, content, lines: below, width } = drawer.laidOut(table);
      const { errors, facts, lines, report } = await tableOf(content, { as: table.as, ...table.options });
      if (errors.length > 0) {
        refused++;
        // Nothing in these tables is wrong, so only a date or a number that is truly ambiguous may stop them.
        return expect({ text, errors }).toEqual({
          text,
          errors: [
            expect.stringMatching(
              table.facts.length > 0 ? /--date-format|--decimal/ : /--date-format|Every row was skipped/,
            ),
          ],
        });
      }
      expect({ text, facts: facts.map(brief).sort() }).toEqual({ text, facts: table.facts.sort() });
      const isSkipped = (line: number) =>
        report.skipped.some(({ lines: runs }) => runs.some(([from, to]) => from! <= line && line <= to!));
      const rest = below.filter((line) => !lines.includes(line) && !isSkipped(line));
      // A composition has the line of its first constituent only.
      expect({ text, rest: rest.length, read: report.rowsRead }).toEqual({
        text,
        rest: kind === 'composition' ? SHARES.length - 1 : 0,
        read: below.length,
      });
      const { columns, ignored } = report.tables[0]!;
      expect(columns.length + ignored.length).toBeGreaterThanOrEqual(width);
    }),
    { ...SEEDED, numRuns },
  );
  expect(refused).toBeLessThan(numRuns / 5);
});
