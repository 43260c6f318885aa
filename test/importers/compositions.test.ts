import { FR1, FR2, FR3, NL1, readsAs, refusesAs } from './support';

const DEMO = { index: 'DEMO', date: '2024-03-15' };
const LIST = { listUnknown: true, taxCountry: 'FR' };
const set = (...members: string[]) => ['DEMO 2024-03-15', ...members].join(' ');
const listed = (...names: string[]) => names.map((name) => `listed ${name} ${name} EUR FR`);

describe('figures', () => {
  readsAs('compositions', [
    [
      'shares and factors',
      'Company;Number of shares;Free float;Capping factor\nAlpha Gaz;1 200 000;85%;1\nBanque Beta;450 000;100%;0,9',
      DEMO,
      [set('ALPHA:1200000:0.85:1', 'BETA:450000:1:0.9')],
    ],
    [
      'free floats in percent',
      'ticker,shares,free float\nAAA.PA,10,85\nBBB,20,100',
      DEMO,
      [set('ALPHA:10:0.85', 'BETA:20:1')],
    ],
    [
      'shares in millions',
      'ticker,Shares (millions)\nAAA.PA,1.25\nBBB,20',
      DEMO,
      [set('ALPHA:1250000', 'BETA:20000000')],
    ],
    [
      'several dates and indices',
      'index,effective date,ticker\nDEMO,2024-03-18,BBB\nCAC 40,2024-03-18,BBB\nDEMO,2024-06-24,AAA.PA',
      {},
      [set('BETA'), 'CAC40 2024-03-15 BETA', 'DEMO 2024-06-21 ALPHA'],
    ],
    ['a line without shares', 'ticker,shares\nAAA.PA,0\nBBB,20', DEMO, [set('BETA:20')], /line 2: it has no shares/],
  ]);
  refusesAs('compositions', [
    [/line 3.*85 is not a factor/, 'ticker,shares,free float\nAAA.PA,10,0.5\nBBB,20,85', DEMO],
    [/line 3.*ALPHA is in DEMO on line 2/, `ticker,shares\nAAA.PA,10\n${FR1},20`, DEMO],
    [/line 2.*not a number of shares/, 'ticker,shares\nAAA.PA,60%', DEMO],
  ]);
});

describe('titles and dates', () => {
  const body = '\nISIN,Name\nFR0000000010,Alpha Gaz';
  readsAs('compositions', [
    [
      'an index and an effective date',
      `Index name,CAC 40\nEffective date,18/03/2024${body}`,
      {},
      ['CAC40 2024-03-15 ALPHA'],
    ],
    [
      'in one cell each',
      `Index: CAC 40\n"Effective from Monday, March 18, 2024"${body}`,
      {},
      ['CAC40 2024-03-15 ALPHA'],
    ],
    ['a title right over a heading', 'As of,2024-03-15\nIndex,DEMO\nName,Shares\nAlpha Gaz,5', {}, [set('ALPHA:5')]],
    ['in a sentence', `CAC 40 composition au 15/03/2024${body}`, {}, ['CAC40 2024-03-15 ALPHA']],
    ['after the close', `Effective after the close of 15 March 2024${body}`, { index: 'DEMO' }, [set('ALPHA')]],
    ['effective before as of', `As of,13/03/2024\nEffective date,18/03/2024${body}`, { index: 'DEMO' }, [set('ALPHA')]],
    [
      "not a fund's first day",
      `Inception Date,"Jan 22, 2001"\nFund Holdings as of,"Mar 15, 2024"${body}`,
      { index: 'DEMO' },
      [set('ALPHA')],
    ],
    [
      'a flag against a title',
      `As of,13/03/2024${body}`,
      DEMO,
      [set('ALPHA')],
      /title sets .* 2024-03-13, but --date says 2024-03-15/,
    ],
    [
      'a column against a title',
      'Effective date,25/03/2024\nDate,Ticker\n2024-03-15,BBB',
      { index: 'DEMO' },
      [set('BETA')],
      /title sets .* 2024-03-22/,
    ],
    [
      'not by the day on which each joined',
      'Symbol,Date added\nBBB,2001-01-02\nAAA.PA,2010-01-04',
      DEMO,
      [set('BETA', 'ALPHA')],
    ],
    ['without those that leave', 'Name,Change\nAlpha Gaz,\nBanque Beta,Deleted', DEMO, [set('ALPHA')]],
  ]);
  refusesAs('compositions', [
    [/give --date/, 'Symbol,First seen\nBBB,2001-01-02\nAAA.PA,2010-01-04', { index: 'DEMO' }],
    [/list of changes/, 'Name,Action\nAlpha Gaz,Add\nBanque Beta,Delete', DEMO],
    [/about CAC40, but --index says DEMO/, `Index name,CAC 40${body}`, DEMO],
    [
      /line 4.*Another table/,
      `Index name,CAC 40${body}\nIndex name,DEMO\nISIN,Name\n${FR2},Banque Beta`,
      { date: '2024-03-15' },
    ],
    [
      /line 4.*Another table/,
      `As of,2024-03-15${body}\nAs of,2024-06-21\nISIN,Name\n${FR2},Banque Beta`,
      { index: 'DEMO' },
    ],
  ]);
});

describe('what is a constituent', () => {
  readsAs('compositions', [
    ['a plain list', 'Alpha Gaz\nBANQUE BETA\n', DEMO, [set('ALPHA', 'BETA')]],
    ['a list of ISINs', `${FR1}\n${FR2}`, { date: '2024-03-15', file: 'DEMO.txt' }, [set('ALPHA', 'BETA')]],
    [
      'a list under a title',
      'Our Index\n\nAlpha Gaz\n"Banque Beta"',
      { ...DEMO, ...LIST },
      [set('ALPHA', 'BETA')],
      /line 1: a title/,
    ],
    ['a list of one', 'Alpha Gaz', DEMO, [set('ALPHA')]],
    [
      'a list with commas and remarks',
      '# our members\nGAMMA, INC.\nDELTA AIR\nTOTAL\nCash Converters\nSource: the exchange',
      { ...DEMO, ...LIST },
      [
        ...listed('GAMMA, INC.', 'DELTA AIR', 'TOTAL', 'Cash Converters'),
        set('GAMMA, INC.', 'DELTA AIR', 'TOTAL', 'Cash Converters'),
      ],
    ],
    [
      'a headed list with commas',
      'Company name\nGAMMA, INC.\nDELTA, INC.',
      { ...DEMO, ...LIST },
      [...listed('GAMMA, INC.', 'DELTA, INC.'), set('GAMMA, INC.', 'DELTA, INC.')],
    ],
    ['a list that a spreadsheet padded', 'Alpha Gaz;\nBanque Beta;', DEMO, [set('ALPHA', 'BETA')]],
    ['codes and names without headings', `${FR1};Alpha\n${FR2};Beta`, DEMO, [set('ALPHA', 'BETA')]],
    [
      'holdings with a class',
      `Fondsposition per,"15.März2024"\n\u00a0\nEmittententicker,Name,Sektor,Anlageklasse,Gewichtung (%),Nominale,Standort,Börse,Marktwährung
       CCC,GAMMA AG,IT,Aktien,"60,00","1.500,00",Schweiz,SIX Swiss Exchange,CHF
       AAA,ALPHA,Energie,Aktien,"39,00","20,00",Frankreich,Nyse Euronext - Euronext Paris,EUR
       EUR,EUR CASH,Cash und/oder Derivate,Cash,"1,00","16,00",Europäische Union,-,EUR
       VGM4,INDEX JUN 24,Cash und/oder Derivate,Futures,"0,00","1,00",-,Eurex,EUR
       MMF,MONEY FUND,Cash und/oder Derivate,Geldmarkt,"0,00","1,00",Irland,-,EUR
       "Der Inhalt ist urheberrechtlich geschützt, und darf nicht kopiert werden."`,
      { index: 'DEMO', listUnknown: true },
      ['listed CCC GAMMA AG CHF CH CCC.SW', set('CCC:1500.00', 'ALPHA:20.00')],
    ],
    [
      'one symbol on two markets',
      'Ticker,Name,Exchange\nSSS,SIGMA,Euronext Paris\nSSS,BANCO SIGMA,Bolsa De Madrid',
      { ...DEMO, listUnknown: true },
      ['listed SSS SIGMA EUR FR SSS.PA', 'listed SSS.MC BANCO SIGMA EUR ES', set('SSS', 'SSS.MC')],
      /another share than SSS/,
    ],
    [
      'holdings without a class',
      `;Code ISIN;Nom;Poids\n;${FR1};ALPHA;60%\n;${NL1};GAMMA;38%\n;;Liquidités;1,5%\n;;CAC40 10 EURO FUT Mar24;0,5%\n;Total;;100%\n;Source : un gérant;;\n;Document non contractuel.;;`,
      { ...DEMO, listUnknown: true },
      [`listed ${NL1} GAMMA EUR NL`, set('ALPHA', NL1)],
    ],
    [
      'a company called Total, and a total',
      'Name,Weight\nGAMMA,30\nTOTAL,45\nFUTURE PLC,25\nTotal,100',
      { ...DEMO, ...LIST },
      [...listed('GAMMA', 'TOTAL', 'FUTURE PLC'), set('GAMMA', 'TOTAL', 'FUTURE PLC')],
    ],
    [
      'figures under labels that are no codes',
      'Ticker,Name,Weight\nAAA.PA,Alpha Gaz,60\nBBB,Banque Beta,39\nOther,,1\nNumber of lines,2,',
      { ...DEMO, ...LIST },
      [set('ALPHA', 'BETA')],
      /lines 4-5: it has neither/,
    ],
    [
      'new names beside a column that is mostly blank',
      'Name,Note\nGAMMA GAZ,\nDELTA AIR,\nSIGMA AIR,\nOMEGA AIR,large',
      { ...DEMO, ...LIST },
      [
        ...listed('GAMMA GAZ', 'DELTA AIR', 'SIGMA AIR', 'OMEGA AIR'),
        set('GAMMA GAZ', 'DELTA AIR', 'SIGMA AIR', 'OMEGA AIR'),
      ],
    ],
    ['a sum with no label', 'Ticker,Shares\nAAA.PA,10\nBBB,20\n,30', DEMO, [set('ALPHA:10', 'BETA:20')]],
    [
      'a lone line of no clear sort',
      `ISIN,Weight\n${FR1},60\n${FR2},40\nSome Manager`,
      { ...DEMO, ...LIST },
      [set('ALPHA', 'BETA')],
      /line 4: it has neither/,
    ],
    [
      'a first line with blank cells',
      'Ticker,Name,Sector\nBBB,,\nAAA.PA,Alpha Gaz,Energy',
      DEMO,
      [set('BETA', 'ALPHA')],
    ],
    [
      'a class that is not known',
      `ISIN,Asset class\n${FR1},Equity\n${FR3},Structured`,
      DEMO,
      [set('ALPHA')],
      /"Structured" is not a share/,
    ],
  ]);
  refusesAs('compositions', [
    [/several names on one line/, 'Alpha Gaz, Banque Beta, Gamma', DEMO],
    [/line 2.*"Alfa Gaz"/, 'Banque Beta\nAlfa Gaz', DEMO],
    [/line 3.*spreadsheet's error/, 'Ticker,Shares\nBBB,5\n#REF!,6', DEMO],
    [/line 3.*instrument is missing/, 'Ticker,Sector,Shares\nBBB,Banks,5\n,Energy,6', DEMO],
  ]);
  readsAs('instruments', [
    ['names with spaces', 'name\nGAMMA GAZ\nBANQUE DELTA', { taxCountry: 'FR' }, listed('GAMMA GAZ', 'BANQUE DELTA')],
    [
      'tickers with spaces',
      'CCC NA Equity\nDDD LN Equity',
      {},
      ['listed CCC NA Equity CCC NA Equity EUR NL', 'listed DDD LN Equity DDD LN Equity GBX GB'],
    ],
    [
      'a share without an ISIN among others',
      `isin,ticker\n${FR1},A\n${FR2},B\n,C`,
      { taxCountry: 'FR' },
      [`listed ${FR1} ${FR1} EUR FR A`, `listed ${FR2} ${FR2} EUR FR B`, 'listed C C EUR FR'],
    ],
    ['columns set apart by spaces', `isin ticker\n${FR3} CCC`, {}, [`listed ${FR3} ${FR3} EUR FR CCC`]],
    [
      'countries by name, and a footer',
      'Ticker;Nom;Devise;Pays\nCCC;Gamma;GBp;Royaume-Uni\nSource : la bourse;;;',
      {},
      ['listed CCC Gamma GBX GB'],
    ],
  ]);
});
