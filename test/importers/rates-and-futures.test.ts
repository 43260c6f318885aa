import { readsAs, refusesAs } from './support';

const usd = (rate: string, day = '14') => `USD ecb 2024-03-${day} ${rate}`;
const USD = { currency: 'USD' };

readsAs('fx', [
  [
    "the ECB's history",
    'Date,USD,CYP,GBP,\n2024-03-15,1.0892,N/A,0.8541,\n2024-03-14,1.0925,N/A,0.8542,',
    {},
    [usd('1.0892', '15'), 'GBP ecb 2024-03-15 0.8541', usd('1.0925'), 'GBP ecb 2024-03-14 0.8542'],
  ],
  [
    "the ECB's series",
    'KEY,FREQ,CURRENCY,CURRENCY_DENOM,EXR_TYPE,TIME_PERIOD,OBS_VALUE,UNIT\nEXR.D.USD.EUR.SP00.A,D,USD,EUR,SP00,2024-03-14,1.0925,USD',
    {},
    [usd('1.0925')],
  ],
  [
    "the ECB's portal",
    '"DATE","TIME PERIOD","US dollar/Euro (EXR.D.USD.EUR.SP00.A)"\n"2024-03-14","14 Mar 2024","1.0925"',
    {},
    [usd('1.0925')],
  ],
  [
    'a long table',
    'Date;Devise;Taux\n14/03/2024;USD;1,0925\n14/03/2024;JPY;161,45',
    { fxSource: 'closing' },
    ['USD closing 2024-03-14 1.0925', 'JPY closing 2024-03-14 161.45'],
  ],
  [
    'times within the day',
    'Time,EUR/USD\n2024-03-14T09:00:00Z,1.09\n2024-03-14T09:01:00Z,1.1',
    {},
    ['USD live 2024-03-14T09:00:00Z 1.09', 'USD live 2024-03-14T09:01:00Z 1.1'],
  ],
  [
    'base and quote, either way round',
    'date,base,quote,rate\n2024-03-14,EUR,USD,1.28\n2024-03-15,USD,EUR,0.8\n2024-03-15,USD,JPY,150',
    {},
    [usd('1.28'), usd('1.25', '15')],
  ],
  [
    'from and to, for one currency',
    'date,from,to,rate\n2024-03-14,GBP,EUR,1.25\n2024-03-14,USD,EUR,0.64',
    USD,
    [usd('1.5625')],
  ],
  [
    'a reciprocal that does not end',
    'date,base,quote,rate\n2024-03-14,USD,EUR,0.9',
    {},
    [usd('1.1111111111111111111')],
  ],
  [
    'a currency beside its base',
    'date,base currency,currency,rate\n2024-03-14,USD,EUR,0.8\n2024-03-14,USD,GBP,0.7',
    {},
    [usd('1.25')],
  ],
  ['a hundred yen', 'date,units,base,quote,rate\n2024-03-14,100,JPY,EUR,0.625', {}, ['JPY ecb 2024-03-14 160']],
  ['a wide table with a base column', 'date,base,EUR,GBP\n2024-03-14,USD,0.8,0.7', {}, [usd('1.25')]],
  ['a base in the title', 'Base currency: USD\ndate,EUR,GBP\n2024-03-14,0.8,0.7', {}, [usd('1.25')]],
  ['a base that is a column of ones', 'date,USD,EUR,GBP\n2024-03-14,1,0.8,0.7', {}, [usd('1.25')]],
  ['the euro as a column of ones', 'date,USD,EUR\n2024-03-14,1.28,1.0', {}, [usd('1.28')]],
  [
    'per, either way round',
    'date,USD per EUR,EUR per GBP\n2024-03-14,1.28,1.25',
    {},
    [usd('1.28'), 'GBP ecb 2024-03-14 0.8'],
  ],
  [
    'Bloomberg',
    'Dates,EURUSD BGN Curncy,GBPEUR Curncy,JPY Curncy\n2024-03-14,1.28,1.25,150',
    {},
    [usd('1.28'), 'GBP ecb 2024-03-14 0.8'],
  ],
  [
    'Reuters, whose lone codes are against the dollar',
    'Timestamp,EUR=,GBP=,EURCHF=R\n2024-03-14,1.28,1.6,0.96',
    {},
    [usd('1.28'), 'CHF ecb 2024-03-14 0.96'],
  ],
  ["Yahoo's name for a file", 'Date,Open,Close\n2024-03-14,0.7,0.8', { ...USD, file: 'USDEUR=X.csv' }, [usd('1.25')]],
  [
    "Yahoo's lone code, which is for a dollar",
    'Date,Open,Close\n2024-03-14,0.7,0.8',
    { file: 'EUR=X.csv' },
    [usd('1.25')],
  ],
  ['euros for a unit', 'Date,Currency,EUR per unit\n2024-03-14,USD,0.8', {}, [usd('1.25')]],
  ['both ways round', 'Date,Currency,EUR per unit,Units per EUR\n2024-03-14,USD,0.8,1.2501', {}, [usd('1.2501')]],
  ['one currency to another', 'Date,USD to EUR\n2024-03-14,0.8', {}, [usd('1.25')]],
  [
    'a heading that only mentions the euro',
    'Date,Currency,Rate (EUR)\n2024-03-14,USD,1.25',
    {},
    [usd('1.25')],
    /taken as units for one euro/,
  ],
  ['pence', 'Date,EURGBp Curncy\n2024-03-14,85.42', {}, ['GBP ecb 2024-03-14 0.8542']],
  ["a central bank's order, on the user's word", 'Date,USD/EUR\n2024-03-14,1.28', USD, [usd('1.28')]],
]);
refusesAs('fx', [
  [/either way round/, 'Date,USD/EUR\n2024-03-14,0.8'],
  [/"EUR" is not 1/, 'date,EUR,GBP\n2024-03-14,0.8,0.7'],
  [/not a currency against the euro/, 'Date,Close\n2024-03-14,150', { file: 'JPY=X.csv' }],
  [/line 3.*base is not EUR/, 'date,base,GBP,CHF\n2024-03-14,EUR,0.8,\n2024-03-15,USD,0.7,'],
  [/GBP is in USD/, 'Date,Currency,Rate in USD\n2024-03-14,GBP,1.3'],
  [/for 100 units/, 'date,currency,units,rate\n2024-03-14,JPY,100,0.625'],
  [/line 2.*below zero/, 'Date,USD\n2024-03-14,-1.2'],
]);

const AT = '2024-03-14T08:00:05Z';
const fce = (month: string, price = '6125.5') => `FCE ${month} ${AT} ${price}`;
readsAs('futures', [
  [
    'a column of months',
    `time,product,month,price\n${AT},FCE,2024-04,6125.5\n${AT},FTI,Jun 24,850.25`,
    {},
    [fce('2024-04'), `FTI 2024-06 ${AT} 850.25`],
  ],
  ['expiry dates', `time;échéance;cours\n${AT};19/04/2024;6 125,5`, { product: 'FCE' }, [fce('2024-04')]],
  [
    'the priced contract of several',
    `DATETIME,CARRY,CARRY_CONTRACT,PRICE,PRICE_CONTRACT\n${AT},6130,20240500,6125.5,20240400`,
    { file: 'CAC.csv' },
    [fce('2024-04')],
  ],
  ['symbols', `time,symbol,last\n${AT},FCEM24,6125.5`, {}, [fce('2024-06')]],
  [
    "Reuters' symbols, across a decade",
    '#RIC,Date-Time,Type,Price\nFCEZ9,2019-12-02T08:00:05Z,Trade,1\nFCEH0,2019-12-02T08:00:05Z,Trade,2',
    {},
    ['FCE 2019-12 2019-12-02T08:00:05Z 1', 'FCE 2020-03 2019-12-02T08:00:05Z 2'],
  ],
  [
    "Bloomberg's symbols over the columns",
    `Dates,CFJ4 Index,CFK4 Index\n${AT},6125.5,6130`,
    {},
    [fce('2024-04'), fce('2024-05', '6130')],
  ],
  [
    'one month of several',
    `time,month,price\n${AT},202404,6125.5\n${AT},202405,6130`,
    { product: 'FCE', month: '2024-05' },
    [fce('2024-05', '6130')],
  ],
  [
    'Paris time, with a warning',
    'time,month,price\n2024-07-01 08:00:05,2024-07,7500',
    { product: 'FCE' },
    ['FCE 2024-07 2024-07-01T08:00:05+02:00 7500'],
    /no zone/,
  ],
]);
refusesAs('futures', [
  [/--month/, `time,symbol,price\n${AT},FCEc1,6125.5`],
  [/line 2.*month is 2024-04, but "FCEM24"/, `time,symbol,month,price\n${AT},FCEM24,2024-04,6125.5`],
  [/no time of day/, 'date,month,price\n2024-03-14,2024-04,6125.5', { product: 'FCE' }],
]);

readsAs('taxes', [
  [
    'names and codes',
    'Pays;Depuis;Taux\nAllemagne;01/01/2009;26,375 %\nNL;15/01/2017;15%\nUSA;15/01/2017;0',
    {},
    ['DE 2009-01-01 26.375', 'NL 2017-01-15 15', 'US 2017-01-15 0'],
  ],
  [
    "a provider's list",
    'Withholding tax rates\nEffective 1 July 2024\nCountry,Code,Withholding Rate,REIT rate\nBelgium*,BE,30%,15%\nUnited Kingdom,GB,0%,20%\n* See the notes to this table.',
    {},
    ['BE 2024-07-01 30', 'GB 2024-07-01 0'],
  ],
  ['a date by the flag', 'country,wht\nFR,25\nIE,', { date: '2022-01-01' }, ['FR 2022-01-01 25'], /line 3: no rate/],
]);
refusesAs('taxes', [
  [/fraction or a percentage/, 'country,from,rate\nFR,2022-01-01,0.25'],
  [/line 2.*"Frnace" is not a country/, 'country,from,rate\nFrnace,2022-01-01,25'],
  [/line 3.*FR has 30.*25 on line 2/, 'country,from,rate\nFR,2022-01-01,25\nFrance,2022-01-01,30'],
  [/give --date/, 'country,rate\nFR,25'],
]);
