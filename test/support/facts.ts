/** A week in March 2025, and the Friday before it, on which the small indices start. */
export const [FRI, MON, TUE, WED, THU] = ['07', '10', '11', '12', '13'].map((day) => `2025-03-${day}`);

export const listed = (instrument: string, currency = 'EUR', taxCountry = 'FR') => ({
  type: 'InstrumentListed',
  instrument,
  name: instrument,
  currency,
  taxCountry,
});

export const defined = (index: string, kind: string, parameters: object = {}, baseDate = FRI) => ({
  type: 'IndexDefined',
  index,
  kind,
  baseDate,
  ...parameters,
});

export const closes = (date: string, prices: Record<string, string | number>) =>
  Object.entries(prices).map(([instrument, price]) => ({
    type: 'PriceClosed',
    instrument,
    date,
    price: String(price),
  }));

export const composition = (afterCloseOf: string, shares: Record<string, number>, index = 'P') => ({
  type: 'CompositionSet',
  index,
  afterCloseOf,
  constituents: Object.entries(shares).map(([instrument, count]) => ({ instrument, shares: String(count) })),
});

/** In winter time, unless the time has an offset. */
export const instant = (day: string, time: string) => `${day}T${time}${/[+Z]/.test(time) ? '' : '+01:00'}`;

export const trade = (instrument: string, day: string, time: string, price: string | number) => ({
  type: 'PriceTraded',
  instrument,
  at: instant(day, time),
  price: String(price),
});

export const dividend = (instrument: string, exDate: string, amount: string, more: object = {}) => ({
  type: 'DividendAnnounced',
  dividend: `${instrument}-1`,
  instrument,
  announcedOn: '2025-03-03',
  exDate,
  amount,
  currency: 'EUR',
  nature: 'ordinary',
  status: 'confirmed',
  ...more,
});

export const split = (instrument: string, exDate: string, before = '1', after = '2') => ({
  type: 'SharesSplit',
  instrument,
  exDate,
  before,
  after,
});

export const rate = (name: string, date: string, percent: string) => ({ type: 'RateFixed', rate: name, date, percent });

export const fx = (source: string, when: string, perEuro: string) => ({
  type: 'FxRateObserved',
  currency: 'USD',
  source,
  [source === 'live' ? 'at' : 'date']: when,
  perEuro,
});

export const observedLevel = (index: string, date: string, level: string | number) => ({
  type: 'IndexLevelObserved',
  index,
  date,
  level: String(level),
});

export const TAX = { type: 'WithholdingTaxSet', country: 'FR', from: '2020-01-01', percent: '25' };

/** A: 100 shares at 10. B: 50 at 20. So P's divisor is 2, and P and its gross return G are at 1000. */
export const SMALL = [
  listed('A'),
  listed('B'),
  defined('P', 'market-cap', { baseValue: '1000' }),
  defined('G', 'total-return', { underlying: 'P', dividends: 'gross', baseValue: '1000' }),
  composition(FRI, { A: 100, B: 50 }),
  ...closes(FRI, { A: 10, B: 20 }),
];

export const NET = defined('N', 'total-return', { underlying: 'P', dividends: 'net', baseValue: '1000' });
export const CUMULATIVE = defined('CD', 'cumulative-dividend', { underlying: 'P' });
