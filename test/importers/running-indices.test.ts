import { bytesInput, type IndexLedger, type TableOptions } from '#operations';
import { closes, defined, FRI, listed, MON, THU, TUE, WED } from '../support/facts';
import { ledgerWith, levelOf, refusalOf } from '../support/ledgers';

const importing = (ledger: IndexLedger, table: TableOptions, lines: string[], name = 'table.csv') =>
  ledger.import({ files: [bytesInput(name, Buffer.from(lines.join('\n')))], table });

describe('taking a running index over', () => {
  const MARKET = [listed('A'), listed('B'), ...closes(FRI, { A: 10, B: 20 }), ...closes(MON, { A: 9, B: 20 })];
  const OPTIONS = { as: 'compositions', index: 'P', date: FRI, takeOver: true } as const;
  const SHARES = ['Instrument,Shares', 'A,300', 'B,100'];

  it.each([
    ['the flag', SHARES, { takeOver: undefined, divisor: '0.8' }],
    ['a title', ['Divisor: 0.8', ...SHARES], {}],
    ['a title in two cells', ['Diviseur;0,8', 'Instrument;Shares', 'A;300', 'B;100'], {}],
    ['a column', ['Instrument,Shares,Index divisor', 'A,300,0.8', 'B,100,'], {}],
    ['a table with free floats', ['Instrument,Shares,Free float,Divisor', 'A,600,50%,0.8', 'B,100,100%,0.80'], {}],
  ])('finds the divisor in %s', async (_, lines, options) => {
    const ledger = await ledgerWith(MARKET);
    await importing(ledger, { ...OPTIONS, ...options }, lines);
    expect((await importing(ledger, { ...OPTIONS, ...options }, lines)).added).toBe(0);
    await ledger.close({ through: MON });
    // 5,000 and then 4,700, over 0.8.
    expect([await levelOf(ledger, 'P', FRI), await levelOf(ledger, 'P', MON)]).toEqual(['6250.00', '5875.00']);
    await ledger.verify();
  });

  it.each([
    ['CAPW', {}],
    ['W', { universe: 'CAC40' }],
  ])('makes %s a performance index', async (index, options) => {
    const members = { type: 'CompositionSet', index: 'CAC40', afterCloseOf: FRI, constituents: [{ instrument: 'A' }] };
    const ledger = await ledgerWith([...MARKET, defined('CAC40', 'observed'), members]);
    await importing(ledger, { ...OPTIONS, ...options, index, divisor: '4' }, [
      'Instrument,Shares,Capping',
      'A,70,1',
      'B,90,1',
    ]);
    // 630 + 1,800, over 4.
    expect(await levelOf(ledger, index, MON)).toBe('607.50');
  });

  it.each([
    [SHARES, { takeOver: undefined }, /No index "P" is defined.*--take-over/],
    [SHARES, {}, /No column holds the divisor.*--divisor/],
    [['Instrument', 'A', 'B'], { divisor: '1' }, /No column holds the shares/],
    [['Divisor: 181,204.5', ...SHARES], {}, /may be 181, or go on with 204.5/],
    [['"Divisor: 1,234"', ...SHARES], {}, /"1,234" can be read in two ways/],
    [['Instrument,Shares,Divisor', 'A,300,0.8', 'B,100,0.9'], {}, /line 3.*divisor 0.8 on an earlier line/],
    [['Index,Instrument,Shares', 'P,A,300', 'Q,B,100'], { index: undefined, divisor: '1' }, /several indices/],
    [SHARES, { divisor: '1', skipUnknown: true }, /all the constituents/],
    [SHARES, { divisor: '0' }, /--divisor "0" is not valid/],
  ])('refuses %j with %j', async (lines, options, why) => {
    expect(await refusalOf(importing(await ledgerWith(MARKET), { ...OPTIONS, ...options }, lines))).toMatch(why);
  });
});

describe('a share that was amended', () => {
  const [OLD_ISIN, NEW_ISIN] = ['FR0000000010', 'NL0000000024'];
  const amended = (instrument: string, from: string, fields: object) => ({
    type: 'InstrumentAmended',
    instrument,
    from,
    reason: 'x',
    ...fields,
  });
  /** X01 gives up AAA.PA on Tuesday, and X02 takes it on Wednesday. */
  const LISTINGS = [
    { ...listed('X01'), name: 'Alpha', isin: OLD_ISIN, aliases: ['AAA.PA'] },
    { ...listed('X02'), aliases: ['BBB.PA'] },
    amended('X01', TUE, { name: 'Omega', isin: NEW_ISIN, aliases: ['OOO.AS'], taxCountry: 'NL' }),
    amended('X02', WED, { aliases: ['AAA.PA'] }),
  ];

  async function read(
    lines: string[],
    options: Partial<TableOptions> = {},
    name?: string,
    listings: object[] = LISTINGS,
  ) {
    const ledger = await ledgerWith(listings);
    const { reports } = await importing(ledger, { as: 'closes', ...options }, lines, name);
    const { rows } = await ledger.events({ types: ['PriceClosed', 'SharesSplit', 'DividendAnnounced'] });
    return { found: rows.map(({ data }) => data.instrument), warnings: reports[0].warnings };
  }

  it.each([
    ['its old and new names', ['Date,Name,Close', `${MON},Alpha,1`, `${TUE},Omega,1`], ['X01', 'X01']],
    [
      'its new ISIN and ticker in its history',
      ['Date,ISIN,Ticker,Close', `${MON},${NEW_ISIN},OOO NA Equity,1`],
      ['X01'],
    ],
    ['a ticker that passed on', ['Date,Ticker,Close', `${MON},AAA.PA,1`, `${WED},AAA FP Equity,1`], ['X01', 'X02']],
    ['that ticker beside a name', ['Date,Ticker,Name,Close', `${MON},AAA.PA,-,1`, `${WED},AAA.PA,-,1`], ['X01', 'X02']],
    ['that ticker over a column', ['Date,AAA.PA,BBB.PA', `${MON},1,`, `${WED},1,`], ['X01', 'X02']],
  ])('is found by %s', async (_, lines, found) => {
    expect(await read(lines)).toEqual({ found, warnings: [] });
  });

  it('is found by date in a file named after the ticker, under --instrument, and in other kinds of table', async () => {
    expect((await read(['Date,Close', `${MON},1`, `${THU},1`], {}, 'AAA.PA.csv')).found).toEqual(['X01', 'X02']);
    const long = ['Date,Ticker,Close', `${MON},AAA.PA,1`, `${MON},BBB.PA,1`, `${WED},AAA.PA,1`];
    expect((await read(long, { instrument: 'X02' })).found).toEqual(['X02', 'X02']);
    const actions = ['action,instrument,exDate,ratio', `split,AAA.PA,${MON},2`, `split,AAA.PA,${THU},3`];
    expect((await read(actions, { as: 'actions' })).found).toEqual(['X01', 'X02']);
  });

  it('is in doubt on a day when nobody had the ticker, and warned of under a code that has lapsed', async () => {
    expect(await refusalOf(read(['Date,Ticker,Close', `${TUE},AAA.PA,1`]))).toMatch('may be any of "X01", "X02"');
    expect(await read(['Date,ISIN,Close', `${THU},${OLD_ISIN},1`])).toEqual({
      found: ['X01'],
      warnings: [expect.stringContaining(`only until ${MON}`)],
    });
  });

  it('gives way where its id was its ticker, and another share has that now', async () => {
    const listings = [
      listed('A'),
      listed('B'),
      amended('A', TUE, { aliases: ['N'] }),
      amended('B', WED, { aliases: ['A'] }),
    ];
    const lines = ['Date,Ticker,Close', `${MON},A,1`, `${WED},A,1`];
    expect(await read(lines, {}, undefined, listings)).toEqual({
      found: ['A', 'B'],
      warnings: [expect.stringContaining('read as the ticker')],
    });
    const bare = ['Date,Close', `${WED},1`];
    expect((await read(bare, { instrument: 'A' }, undefined, listings)).found).toEqual(['A']);
  });
});
