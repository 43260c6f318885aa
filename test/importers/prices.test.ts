import { brief, FR1, FR2, FR3, listing, NL1, readsAs, refusesAs, tableOf, zip } from './support';

const ALPHA = { instrument: 'ALPHA' };
const LIST = { listUnknown: true };
const EURONEXT =
  'Name;ISIN;Symbol;Market;Currency;last Price;last Trade MIC Time;Time Zone;Closing Price;Closing Price DateTime';

describe('dates', () => {
  readsAs('closes', [
    [
      "by the close's own date, with titles under the headings",
      `${EURONEXT}\n"European Equities"\n"16 Mar 2024"\n"All datapoints provided as of end of last active trading day."
       Alpha Gaz;${FR1};AAA;Euronext Paris;EUR;9.9;18/09/2009 16:30;CET;10.2;15/03/2024
       Banque Beta;${FR2};BBB;Euronext Paris;EUR;-;-;CET;20.1;14/03/2024 16:30`,
      {},
      ['ALPHA 2024-03-15 10.2', 'BETA 2024-03-14 20.1'],
    ],
    [
      'by --date, where the closes have an empty date column',
      `${EURONEXT}\nAlpha Gaz;${FR1};AAA;Euronext Paris;EUR;9.9; 17:04;CET;10.2;`,
      { date: '2024-03-14' },
      ['ALPHA 2024-03-14 10.2'],
    ],
    [
      'the last price by the last trade',
      `${EURONEXT}\nAlpha Gaz;${FR1};AAA;Euronext Paris;EUR;9.9;18/09/2009 17:35;CET;10.2;15/03/2024`,
      { columns: 'close=last Price' },
      ['ALPHA 2009-09-18 9.9'],
    ],
    [
      'in French',
      'ISIN;Dernier;Date du dernier échange;Cours de clôture;Date du cours de clôture\nFR0000000010;9,9;18/09/2009;10,2;15/03/2024',
      {},
      ['ALPHA 2024-03-15 10.2'],
    ],
    [
      'with only the last trade to go by',
      'Ticker,Last trade date,Close\nBBB,2009-09-18,5',
      {},
      ['BETA 2009-09-18 5'],
      /no date of its own/,
    ],
    [
      'not by the day of the download',
      'Downloaded,Session,Close\n2024-03-18,2024-03-15,5',
      ALPHA,
      ['ALPHA 2024-03-15 5'],
    ],
    [
      'with a rival column of dates',
      'Date,Fixed on,Close\n2024-03-18,2024-03-15,5',
      ALPHA,
      ['ALPHA 2024-03-18 5'],
      /"Fixed on" has others, first on line 2/,
    ],
    [
      'by a title',
      'Prices as of 15 March 2024\nTicker,Close\nBBB,5\nAAA.PA,6',
      {},
      ['BETA 2024-03-15 5', 'ALPHA 2024-03-15 6'],
    ],
  ]);
  refusesAs('closes', [
    [
      /"Closing Price DateTime" is empty.*--date/,
      `${EURONEXT}\nAlpha Gaz;${FR1};AAA;Euronext Paris;EUR;9.9; 17:04;CET;10.2;`,
    ],
    [/line 1.*may be 2024-04-03 or 2024-03-04/, 'As of,03/04/2024\nTicker,Close\nBBB,5\nAAA.PA,6'],
    [/No column holds the date/, 'Exported as of 15 March 2024\nTicker,Close\nBBB,5\nAAA.PA,6'],
  ]);
  readsAs('trades', [
    [
      'in the zone of each row',
      'Ticker,Time,Time Zone,Price\nBBB,2024-07-01 09:00,CET,5\nBBB,2024-07-01 09:00,BST,6\nBBB,2024-07-01 09:00,UTC,7',
      {},
      ['BETA 2024-07-01T09:00:00+02:00 5', 'BETA 2024-07-01T09:00:00+01:00 6', 'BETA 2024-07-01T09:00:00+00:00 7'],
    ],
    [
      'in the zone of a title',
      'All times are UTC\nTime,Price\n2024-07-01 09:00,5',
      ALPHA,
      ['ALPHA 2024-07-01T09:00:00+00:00 5'],
    ],
  ]);
});

describe('rows', () => {
  readsAs('closes', [
    [
      'a first date that is an error',
      'Dates,PX_LAST\n#NAME?,4\n2024-03-14,5',
      ALPHA,
      ['ALPHA 2024-03-14 5'],
      /line 2: a close whose date is "#NAME\?"/,
    ],
    [
      'a first date that is blank',
      'Date,Close\n,4\n2024-03-14,5',
      ALPHA,
      ['ALPHA 2024-03-14 5'],
      /line 2: a close with no date/,
    ],
    ['an error without headings', '#REF!,4\n2024-03-14,5', ALPHA, ['ALPHA 2024-03-14 5'], /line 1: .*#REF!/],
    [
      'a price that is an error',
      'Date;Close\n2024-03-13;#VALEUR!\n2024-03-14;5',
      ALPHA,
      ['ALPHA 2024-03-14 5'],
      /line 2: .*#VALEUR!/,
    ],
    [
      'statistics under the table',
      'Date,Close\n2024-03-14,5\nAverage,5\nSource: a vendor, all rights reserved',
      ALPHA,
      ['ALPHA 2024-03-14 5'],
    ],
    [
      'joined downloads',
      `${FR1}\nDate,Close\n2024-03-14,5\n${FR1}\nDate,Close\n2024-03-15,6`,
      {},
      ['ALPHA 2024-03-14 5', 'ALPHA 2024-03-15 6'],
    ],
    [
      'a field a row',
      'ticker,date,field,value\nBBB FP Equity,2024-03-14,PX_VOLUME,900\nBBB FP Equity,2024-03-15,PX_LAST,5',
      {},
      ['BETA 2024-03-15 5'],
    ],
    [
      'cash among the prices',
      'Date,Ticker,Asset Class,Price\n2024-03-14,BBB,Equity,5\n2024-03-14,EUR,Cash,100',
      {},
      ['BETA 2024-03-14 5'],
    ],
  ]);
  refusesAs('closes', [
    [/line 4.*Another table/, `${FR1}\nDate,Close\n2024-03-14,5\n${FR2}\nDate,Close\n2024-03-15,6`],
    [/line 3.*Another table/, 'Date,Open,Close\n2024-03-14,4,5\nDate,Close,Open\n2024-03-15,6,7', ALPHA],
    [/line 3.*Another table/, 'Date,AAA.PA,BBB\n2024-03-14,4,5\nDate,BBB,AAA.PA\n2024-03-15,6,7'],
    [/line 5.*Another table/, 'Price,Close\nTicker,AAA.PA\n2024-03-14,4\nPrice,Close\nTicker,BBB.PA\n2024-03-15,6'],
  ]);
  readsAs('trades', [
    [
      "Reuters' ticks, without the quotes",
      `#RIC,Domain,Date-Time,GMT Offset,Type,Price,Volume,Exch Time
       AAA.PA,Market Price,2024-07-01T07:00:11.663Z,+2,Trade,5.5,63,07:00:11.000
       AAA.PA,Market Price,2024-07-01T07:00:12.000Z,+2,Correction,55,63,07:00:12.000`,
      {},
      ['ALPHA 2024-07-01T07:00:11.663Z 5.5'],
    ],
    [
      "Reuters' older ticks, in GMT",
      '#RIC,Date[G],Time[G],GMT Offset,Type,Price\nAAA.PA,01-JUL-2024,07:00:11.663,+2,Trade,5.5',
      {},
      ['ALPHA 2024-07-01T07:00:11.663+00:00 5.5'],
    ],
    [
      "Bloomberg's ticks, without bids",
      'time,type,value,size\n2024-07-01T07:00:11Z,BID,5.4,9\n2024-07-01T07:00:12Z,TRADE,5.5,9',
      ALPHA,
      ['ALPHA 2024-07-01T07:00:12Z 5.5'],
    ],
    [
      'without cancelled ones',
      'time,price,status\n2024-07-01T07:00:11Z,55,Cancelled\n2024-07-01T07:00:12Z,5.5,',
      ALPHA,
      ['ALPHA 2024-07-01T07:00:12Z 5.5'],
    ],
    ['on either side', 'time,price,side\n2024-07-01T07:00:12Z,5.5,bid', ALPHA, ['ALPHA 2024-07-01T07:00:12Z 5.5']],
  ]);

  test('a price in a row without a date is not taken for the name of the index', async () => {
    const { facts, report } = await tableOf(
      'Start Date,13/03/2024\n,CAC Index\n,#NAME?\nDates,PX_LAST\n#NAME?,6100.10\n14/03/2024,6110.20',
      { as: 'levels' },
    );
    expect(facts.map(brief)).toEqual(['CAC40 2024-03-14 6110.20']);
    expect(report).toMatchObject({ rowsRead: 2, rowsTaken: 1, skipped: [{ lines: [[5, 5]] }] });
  });

  test('the report names every column and title, as used or ignored', async () => {
    const { report } = await tableOf(`My prices\nISIN,${FR1}\nDate,Open,Close,Adj Close\n2024-03-14,4,5,4.5`, {
      as: 'closes',
    });
    expect(report.tables[0]).toMatchObject({
      columns: [{ role: 'date' }, { role: 'close', number: 3 }],
      ignored: [{ heading: 'Open' }, { heading: 'Adj Close', reason: 'adjusted by the vendor' }],
      titles: [
        { line: 1, text: 'My prices' },
        { line: 2, use: 'instrument' },
        { line: 3, use: 'headings' },
      ],
    });
    expect(report.tables[0]?.titles[0]?.use).toBeUndefined();
  });
});

describe("vendors' tickers and layouts", () => {
  const both = ['ALPHA 2024-03-14 5', 'BETA 2024-03-14 6'];
  readsAs('closes', [
    [
      'one symbol in each spelling',
      'Date,Ticker,Close\n2024-03-11,AAA FP Equity,1\n2024-03-12,AAA FP,2\n2024-03-13,EPA:AAA,3\n2024-03-14,bbb.pa,4',
      {},
      ['ALPHA 2024-03-11 1', 'ALPHA 2024-03-12 2', 'ALPHA 2024-03-13 3', 'BETA 2024-03-14 4'],
    ],
    [
      'new shares, with their markets',
      'Date,CCC NA Equity,DDD LN Equity,EEE.S,FFF UW Equity\n2024-03-14,1,2,3,4',
      LIST,
      [
        'listed CCC NA Equity CCC NA Equity EUR NL',
        'CCC NA Equity 2024-03-14 1',
        'listed DDD LN Equity DDD LN Equity GBX GB',
        'DDD LN Equity 2024-03-14 2',
        'listed EEE.S EEE.S CHF CH',
        'EEE.S 2024-03-14 3',
        'listed FFF UW Equity FFF UW Equity USD US',
        'FFF UW Equity 2024-03-14 4',
      ],
    ],
    [
      'fields under each ticker',
      ',AAA FP Equity,,BBB FP Equity,\n,Volume,Last Price,Volume,Last Price\nDates,PX_VOLUME,PX_LAST,PX_VOLUME,PX_LAST\n2024-03-14,900,5,800,6',
      {},
      both,
    ],
    [
      'blocks with their own dates',
      'AAA FP Equity,,,,BBB FP Equity,,\nDate,PX_LAST,PX_VOLUME,,Date,PX_LAST,PX_VOLUME\n2024-03-14,5,900,,2024-03-13,6,800',
      {},
      ['ALPHA 2024-03-14 5', 'BETA 2024-03-13 6'],
    ],
    ['blocks under names', 'Alpha Gaz,,Banque Beta,\nDate,Close,Date,Close\n2024-03-14,5,2024-03-14,6', {}, both],
    [
      'ticker and field in one heading',
      'Date,AAA FP Equity - Last Price,AAA FP Equity - Volume,BBB FP Equity PX_LAST,BBB FP Equity PX_VOLUME\n2024-03-14,5,900,6,800',
      {},
      both,
    ],
    [
      "Reuters' fields",
      ',AAA.PA,AAA.PA,BBB.PA,BBB.PA\nTimestamp,TRDPRC_1,ACVOL_UNS,TRDPRC_1,ACVOL_UNS\n2024-03-14,5,900,6,800',
      {},
      both,
    ],
    [
      "Reuters' long table",
      'Instrument,Date,Price Close,Currency\nAAA.PA,2024-03-14T00:00:00Z,5,EUR\nBBB.PA,2024-03-14T00:00:00Z,6,EUR',
      {},
      both,
    ],
    [
      'one security under its details',
      'Security,CCC NA Equity\nStart Date,3/14/2024\nPeriod,D\nCurrency,USD\n\nDate,PX_LAST,PX_VOLUME\n3/14/2024,5,900',
      LIST,
      ['listed CCC NA Equity CCC NA Equity USD NL', 'CCC NA Equity 2024-03-14 5'],
    ],
    [
      'a share that lacks the field',
      ',AAA FP Equity,BBB FP Equity\nDates,PX_LAST,PX_BID\n2024-03-14,5,6',
      {},
      ['ALPHA 2024-03-14 5'],
      /No close is read for "BBB FP Equity"/,
    ],
    [
      'tickers that are words',
      'Date,AB,TO\n2024-03-14,5,6',
      { ...LIST, taxCountry: 'FR' },
      ['listed AB AB EUR FR', 'AB 2024-03-14 5', 'listed TO TO EUR FR', 'TO 2024-03-14 6'],
    ],
  ]);
  readsAs('closes', [
    [
      'a title that starts with the ticker',
      'AAA.PA Price History\nExchange Date,Close,Net\n14-Mar-2024,5,0.1',
      {},
      ['ALPHA 2024-03-14 5'],
    ],
    [
      'a request that failed',
      'Date,AAA.PA,BBB\n2024-03-14,5,#N/A Invalid Security',
      {},
      ['ALPHA 2024-03-14 5'],
      /Invalid Security/,
    ],
    [
      'a title that says adjusted',
      'Prices are adjusted for splits\nDate,AAA.PA\n2024-03-14,5',
      {},
      ['ALPHA 2024-03-14 5'],
      /Line 1 says that the prices are adjusted/,
    ],
  ]);
  readsAs('rates', [
    [
      'one of several, in basis points',
      'Date,Rate Type,Rate (bp)\n2024-03-14,ESTR,390.5\n2024-03-14,SOFR,530',
      {},
      ['ESTR 2024-03-14 3.905'],
    ],
    [
      'Bloomberg',
      'Dates,ESTRON Index,EONIA Index,EUR001W Index,EUR001M Index,EUR003M Index,EUR012M Index\n2021-03-15,1,2,3,4,5,6',
      {},
      [
        'ESTR 2021-03-15 1',
        'EONIA 2021-03-15 2',
        'EURIBOR_1W 2021-03-15 3',
        'EURIBOR_1M 2021-03-15 4',
        'EURIBOR_3M 2021-03-15 5',
      ],
    ],
    [
      'Reuters',
      'Timestamp,EUROSTR=,EURIBORSWD=,EURIBOR3MD=\n2021-03-15,1,2,3',
      {},
      ['ESTR 2021-03-15 1', 'EURIBOR_1W 2021-03-15 2', 'EURIBOR_3M 2021-03-15 3'],
    ],
    [
      'two fields a rate',
      ',ESTRON Index,,EUR003M Index,\nDates,PX_LAST,CHG_PCT_1D,PX_LAST,CHG_PCT_1D\n2024-03-15,3.9,0.1,3.8,0.2',
      {},
      ['ESTR 2024-03-15 3.9', 'EURIBOR_3M 2024-03-15 3.8'],
    ],
  ]);
  readsAs('levels', [['Reuters', 'Timestamp,.FCHI\n2024-03-14,6100.1', {}, ['CAC40 2024-03-14 6100.1']]]);
});

describe('which share', () => {
  const row = (ticker: string, isin: string) => `date,symbol,isin,close\n2024-03-14,${ticker},${isin},5`;
  refusesAs('closes', [
    [/line 2.*"BBB" is BETA, whose ISIN is FR0000000028, but the row has FR0000000010/, row('BBB', FR1)],
    [/line 2.*but the row has NL0000000024/, row('BBB', NL1), LIST],
    [/line 2.*but the row has NL0000000024/, row('BBB', NL1), { instrument: 'BETA' }],
    [/line 2.*"FR0000000010" is ALPHA, but "PPP.L" is PENCE/, row('PPP.L', FR1)],
    [/but the title has NL0000000024/, `ISIN,${NL1}\nTicker,BBB\nDate,Close\n2024-03-14,5`],
    [/is about NL0000000024, but --instrument says ALPHA/, `${NL1}\nDate,Close\n2024-03-14,5`, ALPHA],
    [/does not say which instrument/, 'Date,Close\n2024-03-14,5', { ...LIST, taxCountry: 'FR', file: 'prices.csv' }],
    [/does not say which instrument.*--list-unknown/, 'Date,Close\n2024-03-14,5', { file: 'GAMMA.csv' }],
  ]);
  readsAs('closes', [
    ['an unknown ticker beside a known ISIN', row('ZZZ', FR1), {}, ['ALPHA 2024-03-14 5']],
    ['with the ISIN passed over', row('BBB', FR1), { ignore: 'isin' }, ['BETA 2024-03-14 5']],
    [
      "a namesake in a market's whole list",
      `${row('BBB', NL1)}\n2024-03-14,BBB,${FR2},6`,
      { skipUnknown: true },
      ['BETA 2024-03-14 6'],
      /another share \(line 2\)/,
    ],
    [
      'a name that is of another share',
      'date,ticker,name,close\n2024-03-14,BBB,Alpha Gaz,5',
      {},
      ['BETA 2024-03-14 5'],
      /is the name of ALPHA/,
    ],
    [
      'a new share, with all that its row says',
      `date,name,symbol,isin,market,close\n2024-03-14,Gamma,CCC,${FR3},XPAR,5`,
      LIST,
      [`listed ${FR3} Gamma EUR FR CCC,CCC.PA`, `${FR3} 2024-03-14 5`],
    ],
    [
      'two classes under one name',
      'date,name,symbol,close\n2024-03-14,Gamma,CA,5\n2024-03-14,Gamma,CB,6',
      { ...LIST, taxCountry: 'FR' },
      ['listed CA Gamma EUR FR', 'CA 2024-03-14 5', 'listed CB Gamma EUR FR', 'CB 2024-03-14 6'],
    ],
    [
      'a file named after a new share',
      'Date,Close\n2024-03-14,5',
      { ...LIST, taxCountry: 'FR', file: 'in/GAMMA SA Historical Data.csv' },
      ['listed GAMMA SA GAMMA SA EUR FR', 'GAMMA SA 2024-03-14 5'],
    ],
    [
      'members named after shares',
      zip({ 'Gamma.csv': 'Date,Close\n2024-03-14,5', 'Alpha Gaz.csv': 'Date,Close\n2024-03-14,6' }),
      { ...LIST, taxCountry: 'FR', file: 'all.zip' },
      ['listed Gamma Gamma EUR FR', 'Gamma 2024-03-14 5', 'ALPHA 2024-03-14 6'],
    ],
    [
      'a file named after another share',
      'Date,Close\n2024-03-14,5',
      { ...ALPHA, file: 'BETA.csv' },
      ['ALPHA 2024-03-14 5'],
      /named after BETA/,
    ],
    [
      'a ticker that may be a listed symbol',
      'Date,AIR FP Equity\n2024-03-14,5',
      { ...LIST, known: { instruments: [listing('AIR', { taxCountry: 'NL' })] } },
      ['listed AIR FP Equity AIR FP Equity EUR FR', 'AIR FP Equity 2024-03-14 5'],
      /If it is AIR/,
    ],
  ]);
});

describe('currencies', () => {
  const [POUNDS, PENCE] = [{ instrument: 'POUNDS' }, { instrument: 'PENCE' }];
  readsAs('closes', [
    [
      'pence in a column',
      'Date,Close,Currency\n2024-03-14,1234.5,GBp\n2024-03-15,12.4,GBP',
      POUNDS,
      ['POUNDS 2024-03-14 12.345', 'POUNDS 2024-03-15 12.4'],
    ],
    [
      'pence after the figure',
      'Date,Close\n2024-03-14,1234.5p\n2024-03-15,1240 GBX\n2024-03-18,£12.5',
      PENCE,
      ['PENCE 2024-03-14 1234.5', 'PENCE 2024-03-15 1240', 'PENCE 2024-03-18 1250'],
    ],
    ['pence in a heading', 'Date,Close (p)\n2024-03-14,1234.5', POUNDS, ['POUNDS 2024-03-14 12.345']],
    ['pence in a title', 'LSE - Currency in GBp\nDate,Close\n2024-03-14,1234.5', POUNDS, ['POUNDS 2024-03-14 12.345']],
    [
      'pence by the flag',
      'Date,Close\n2024-03-14,1234.5',
      { ...POUNDS, currency: 'GBp' },
      ['POUNDS 2024-03-14 12.345'],
    ],
    [
      'a row of currencies',
      'Name,AAA.PA,QQQ.L\nCurrency,EUR,GBp\n2024-03-14,5,1234.5',
      {},
      ['ALPHA 2024-03-14 5', 'POUNDS 2024-03-14 12.345'],
    ],
    [
      'a London price of unknown unit',
      'Date,Close\n2024-03-14,1234.5',
      POUNDS,
      ['POUNDS 2024-03-14 1234.5'],
      /London quotes in pence/,
    ],
    [
      'one of several lines',
      'Date,Close,Currency\n2024-03-14,6,USD\n2024-03-14,5,EUR',
      { ...ALPHA, currency: 'EUR' },
      ['ALPHA 2024-03-14 5'],
    ],
    [
      'under a heading that is not known',
      'Date,Close,Quoted in\n2024-03-14,6,USD',
      ALPHA,
      ['ALPHA 2024-03-14 6'],
      /"Quoted in" holds currencies/,
    ],
  ]);
  refusesAs('closes', [
    [/in USD, but ALPHA is listed in EUR/, 'Date,Close (USD)\n2024-03-14,6', ALPHA],
    [/in USD, but ALPHA is listed in EUR/, 'Currency,USD\nDate,Close\n2024-03-14,6', ALPHA],
    [
      /line 3.*in USD, but CCC.PA is listed in EUR/,
      'Date,Ticker,Close,Currency\n2024-03-14,CCC.PA,5,EUR\n2024-03-15,CCC.PA,6,USD',
      LIST,
    ],
    [/"USd" is not a currency/, 'Date,Close,Currency\n2024-03-14,5,EUR\n2024-03-15,600,USd', ALPHA],
    [/is not in EUR/, 'Date,Close,Currency\n2024-03-14,$5,EUR', ALPHA],
  ]);
});
