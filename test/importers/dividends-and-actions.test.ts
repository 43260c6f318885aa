import { readsAs, refusesAs, sheet, tableOf, workbook } from './support';

const ALPHA = { instrument: 'ALPHA' };
const paid = (key: string, day: string, money: string, nature = 'ordinary', instrument = 'ALPHA') =>
  `${key} ${instrument} 2024-05-${day} 2024-05-${day} ${money} ${nature} confirmed`;
const ordinary = (money: string) => paid('ALPHA-2024-05-21', '21', money);
const special = (money: string, day = '21') => paid(`ALPHA-2024-05-${day}-special`, day, money, 'special');

readsAs('dividends', [
  [
    'the gross amount, not the normalised one',
    'Ex-date,Dividende normalisé,Net,Dividende brut\n2024-05-21,2.4,2.1,2.75',
    ALPHA,
    [ordinary('2.75 EUR')],
  ],
  [
    'an adjusted amount alone',
    'Ex-date,Adj. Amount\n2024-05-21,2.4',
    ALPHA,
    [ordinary('2.4 EUR')],
    /adjusted by the vendor/,
  ],
  [
    'a flag',
    'exDate,amount,is_special\n2024-05-21,1.5,false\n2024-05-22,9,TRUE',
    ALPHA,
    [ordinary('1.5 EUR'), special('9 EUR', '22')],
  ],
  [
    'a flag of ones and zeros',
    'exDate,amount,special\n2024-05-21,1.5,0\n2024-05-22,9,1',
    ALPHA,
    [ordinary('1.5 EUR'), special('9 EUR', '22')],
  ],
  [
    'a column of special amounts',
    'exDate,Dividend,Special dividend\n2024-05-21,1.5,9.5\n2024-05-22,,2',
    ALPHA,
    [ordinary('1.5 EUR'), special('9.5 EUR'), special('2 EUR', '22')],
  ],
  [
    'a frequency',
    'exDate,amount,frequency\n2024-05-21,1.5,Annual\n2024-05-22,9,Special',
    ALPHA,
    [ordinary('1.5 EUR'), special('9 EUR', '22')],
  ],
  [
    'a remark that says special',
    'exDate,amount,comment\n2024-05-21,9,one-off special payment',
    ALPHA,
    [ordinary('9 EUR')],
    /Line 2 is taken as an ordinary/,
  ],
  [
    "Bloomberg's list, with a split in it",
    'Ex-Date,Record Date,Payable Date,Dividend Amount,Dividend Frequency,Dividend Type\n2024-05-21,2024-05-22,2024-05-23,1.5,Annual,Regular Cash\n2024-05-22,,,9,None,Special Cash\n2024-06-03,,,2,None,Stock Split',
    ALPHA,
    [ordinary('1.5 EUR'), special('9 EUR', '22')],
    /line 4: "Stock Split" is not a cash dividend/,
  ],
  [
    "a vendor's ids and codes",
    'id,ticker,ex_dividend_date,cash_amount,dividend_type\nE8e3c4f7,AAA.PA,2024-05-21,1.5,CD\nE77a01b2,AAA.PA,2024-05-22,9,SC',
    {},
    [paid('E8e3c4f7', '21', '1.5 EUR'), paid('E77a01b2', '22', '9 EUR', 'special')],
  ],
  [
    'a numbered event',
    'Corporate Action ID,exDate,amount\n77,2024-05-21,1.5',
    ALPHA,
    [paid('ALPHA-77', '21', '1.5 EUR')],
  ],
  ['a count of rows, which is no id', 'id,ticker,exDate,amount\n1,AAA.PA,2024-05-21,1.5', {}, [ordinary('1.5 EUR')]],
  [
    'an id that moved',
    'Event ID,exDate,amount\nD1,2024-05-21,1.5\nD1,2024-05-22,1.5',
    ALPHA,
    [paid('D1', '21', '1.5 EUR'), paid('D1', '22', '1.5 EUR')],
    /It is one dividend/,
  ],
  [
    'an id for a dividend that was stored without it',
    'Event ID,exDate,amount\nD1,2024-05-21,1.5',
    { ...ALPHA, known: { dividendsOf: () => [{ dividend: 'ALPHA-2024-05-21', exDate: '2024-05-21' }] } },
    [ordinary('1.5 EUR')],
  ],
  ['pence after the figure', 'exDate,amount,currency\n2024-05-21,8.5p,GBP', ALPHA, [ordinary('8.5 GBX')]],
  ['pence before the figure', 'exDate,dividend\n2024-05-21,GBp 8.5', ALPHA, [ordinary('8.5 GBX')]],
  [
    'sorts under a heading that is not known',
    'exDate,amount,Category\n2024-05-21,1.5,Regular\n2024-05-22,9,Special',
    ALPHA,
    [ordinary('1.5 EUR'), special('9 EUR', '22')],
  ],
  [
    'a flag under a heading that is not known',
    'exDate,amount,special_div_ind\n2024-05-21,9,Y',
    ALPHA,
    [special('9 EUR')],
  ],
  ['pence in a heading', 'exDate,Dividend (pence)\n2024-05-21,8.5', ALPHA, [ordinary('8.5 GBX')]],
  ['pence in a column', 'exDate,amount,currency\n2024-05-21,8.5,GBp', ALPHA, [ordinary('8.5 GBX')]],
  ['cents', 'exDate,Dividend (US cents)\n2024-05-21,34.4', ALPHA, [ordinary('0.344 USD')]],
  [
    'a dividend in another currency than its share',
    'ticker,exDate,amount,trading currency,dividend currency\nCCC.AS,2024-05-21,0.25,EUR,USD',
    { listUnknown: true },
    ['listed CCC.AS CCC.AS EUR NL', paid('CCC.AS-2024-05-21', '21', '0.25 USD', 'ordinary', 'CCC.AS')],
  ],
]);
refusesAs('dividends', [
  [/after tax only/, 'Ex-date,Net dividend\n2024-05-21,2.1', ALPHA],
  [/line 2.*"no", but the dividend is called "Special"/, 'exDate,amount,type,special\n2024-05-21,9,Special,no', ALPHA],
  [/flags or amounts/, 'exDate,amount,special dividend\n2024-05-21,9,1', ALPHA],
  [
    /line 3.*"S10001" goes ex on 2024-11-21.*--ignore/,
    'id,ticker,exDate,amount\nS10001,BBB,2024-05-21,1\nS10001,BBB,2024-11-21,1',
  ],
]);

test('two sheets of one period are not both taken for the share that the workbook is named after', async () => {
  const years = (...each: string[]) => sheet(['Ex-date', 'Amount'], ...each.map((year) => [`${year}-05-21`, '1.5']));
  const read = (second: string) =>
    tableOf(workbook({ Sheet1: years('2021', '2022'), Sheet2: second }), { as: 'dividends', file: 'ALPHA.xlsx' });
  expect((await read(years('2020', '2022'))).errors).toEqual([expect.stringMatching(/cover the same period/)]);
  expect((await read(years('2023', '2024'))).facts).toHaveLength(4);
});

const action = (cells: string, headings = 'action,ratio') => `instrument,exDate,${headings}\nALPHA,2024-05-21,${cells}`;
const split = (before: string, after: string) => [`ALPHA 2024-05-21 ${before} ${after}`];
readsAs('actions', [
  ...['10:1', '1:10', '1 for 10', '10-for-1', '10', '10 into 1'].map((ratio): any => [
    `a reverse split of ${ratio}`,
    action(`Reverse Split,${ratio}`),
    {},
    split('10', '1'),
  ]),
  ['a reverse split as a fraction', action('regroupement,0.1'), {}, split('1', '0.1')],
  [
    'a reverse split by its description',
    action('split,10:1,Share consolidation', 'action,ratio,description'),
    {},
    split('10', '1'),
  ],
  ['a reverse split in a list of splits', action('10:1,Reverse', 'ratio,type'), {}, split('10', '1')],
  ['a forward split of 1:2', action('forward split,1:2'), {}, split('1', '2')],
  ['a split by its two sides', action('10,1', 'split_from,split_to'), {}, split('10', '1')],
  ['a split of 3:2', action('split,3:2'), {}, split('2', '3')],
  ['a split whose heading gives the order', action('split,1:2', 'action,ratio (old:new)'), {}, split('1', '2')],
  ['a bare split that makes fewer shares', action('split,1:10'), {}, split('10', '1'), /turns 10 shares into 1/],
  [
    'a price in pence',
    'instrument,exDate,action,held,offered,subscriptionPrice\nPOUNDS,2024-05-21,rights,5,2,315p',
    {},
    ['POUNDS 2024-05-21 5 2 3.15'],
  ],
  [
    'without what was cancelled',
    `${action('split,2,confirmed', 'action,ratio,status')}\nBETA,2024-05-21,split,3,Cancelled`,
    {},
    split('1', '2'),
  ],
]);
refusesAs('actions', [
  [/called a reverse split, but before is 1 and after is 10/, action('reverse split,1,10', 'action,before,after')],
  [/ratio is 3 for 1, but before is 1 and after is 2/, action('split,3:1,1,2', 'action,ratio,before,after')],
]);
