import type { Fact } from '../reference/facts';

// What happens in an invented market. Its prices and rates are in quotes.ts.

export const FIRST_DAY = '2024-01-15';
export const BASE_DAY = '2025-03-03';
/** The day with trades. It follows Easter and a review, and has a dividend and a rights issue. */
export const TRADED_DAY = '2025-04-22';
export const LAST_DAY = '2025-05-30';

/** IVY lists during the look-back year. KID and LAD are spun off, and LAD has no price on its first day. */
export const SHARES = [
  { instrument: 'ASH', cents: 8400 },
  { instrument: 'BAY', cents: 21000 },
  { instrument: 'COB', cents: 4700 },
  { instrument: 'DOL', cents: 13000, currency: 'USD', taxCountry: 'US' },
  { instrument: 'ELM', cents: 6200, taxCountry: 'NL' },
  { instrument: 'FIR', cents: 3900 },
  { instrument: 'GUM', cents: 9600 },
  { instrument: 'HOP', cents: 5500 },
  { instrument: 'IVY', cents: 2800, from: '2024-09-10' },
  { instrument: 'KID', cents: 1200, from: '2025-04-02' },
  { instrument: 'LAD', cents: 400, currency: 'USD', taxCountry: 'US', from: '2025-05-07' },
];

export const REBASING = { type: 'IndexRebased', index: 'SHORT1', afterCloseOf: '2025-03-26', factor: '10' };

const define = (index: string, kind: string, fields: Fact = {}, baseDate = BASE_DAY): Fact => ({
  type: 'IndexDefined',
  index,
  kind,
  baseDate,
  ...fields,
});

/** A weight for each rank. The standard tiers would weigh so few shares equally, and hide their order. */
const tiers = [...['5', '4.5', '4', '3.5', '3', '2.5', '2'].map((weight) => ({ count: 1, weight })), { weight: '1.5' }];

export const INDICES = [
  define('CAP', 'market-cap', { baseValue: '5000' }),
  define('PERF', 'performance', { universe: 'CAP', baseValue: '1000', tiers }),
  define('GROSS', 'total-return', { underlying: 'PERF', dividends: 'gross', baseValue: '1000' }),
  define('NET', 'total-return', { underlying: 'PERF', dividends: 'net', baseValue: '1000' }),
  define('LESS5', 'decrement', { underlying: 'GROSS', percent: '5', basis: '365', baseValue: '1000' }),
  define('DIVS', 'cumulative-dividend', { underlying: 'CAP' }),
  define('FUND', 'funding', { underlying: 'CAP', resets: ['2025-05-12'] }),
  define('SYNTH', 'synthetic-dividend', { underlying: 'CAP', cumulative: 'DIVS', funding: 'FUND' }),
  define('CAPEXT', 'ext', { underlying: 'CAP', product: 'FUT' }, '2025-03-04'),
  define('SEEN', 'observed', { grossIndex: 'SEENGR' }),
  define('SEENGR', 'observed', {}, FIRST_DAY),
  define('SEENDIVS', 'cumulative-dividend', { underlying: 'SEEN' }),
  define('SEENEXT', 'ext', { underlying: 'SEEN', product: 'FUT' }),
  define('SHORT1', 'observed', {}, FIRST_DAY),
  define(
    'SHORT3',
    'short',
    { underlying: 'SEENGR', factor: '3', financingPercent: '0.4', baseValue: '9000' },
    FIRST_DAY,
  ),
  define('BLEND', 'var-blend', { high: 'SHORT3', low: 'SHORT1', baseValue: '10000' }),
];

const FACTORS: Record<string, Fact> = {
  ASH: { freeFloat: '0.85', capping: '0.7312' },
  COB: { freeFloat: '0.6' },
  DOL: { freeFloat: '0.9' },
  GUM: { freeFloat: '0.45' },
};

const compose = (afterCloseOf: string, millions: Record<string, number>): Fact => ({
  type: 'CompositionSet',
  index: 'CAP',
  afterCloseOf,
  constituents: Object.entries(millions).map(([instrument, count]) => ({
    instrument,
    shares: `${count}000137`,
    ...FACTORS[instrument],
  })),
});

const COMPOSITIONS = [
  compose(BASE_DAY, { ASH: 90, BAY: 25, COB: 70, DOL: 40, ELM: 55, FIR: 30, GUM: 35, HOP: 20 }),
  // On a review day, IVY takes the place of HOP in both baskets.
  compose('2025-03-21', { ASH: 92, BAY: 175, COB: 70, DOL: 41, ELM: 55, FIR: 30, GUM: 35, IVY: 45 }),
  // Between reviews, KID leaves both at once, and HOP must wait to return to PERF.
  compose('2025-05-13', { ASH: 92, BAY: 175, COB: 85, DOL: 41, ELM: 66, HOP: 20, IVY: 45 }),
];

const action = (type: string, instrument: string, exDate: string, terms: Fact): Fact => ({
  type,
  instrument,
  exDate,
  ...terms,
});

const ACTIONS = [
  // Only the look-back sees these two.
  action('SharesSplit', 'HOP', '2024-06-11', { before: '1', after: '2' }),
  action('RightsIssued', 'FIR', '2024-10-08', { held: '1', offered: '1', subscriptionPrice: '5' }),
  // Between the weighting date and the effective date of a review.
  action('SharesSplit', 'BAY', '2025-03-20', { before: '1', after: '7' }),
  action('CompanySpunOff', 'ASH', '2025-04-02', {
    child: 'KID',
    held: '3',
    granted: '2',
    childPrice: '12',
    childStays: true,
  }),
  // Dearer than the share, so worth nothing.
  action('RightsIssued', 'GUM', '2025-04-08', { held: '5', offered: '1', subscriptionPrice: '900' }),
  action('RightsIssued', 'COB', TRADED_DAY, { held: '7', offered: '2', subscriptionPrice: '11.5' }),
  action('BonusIssued', 'ELM', '2025-04-29', { held: '5', granted: '1' }),
  action('CompanySpunOff', 'DOL', '2025-05-06', {
    child: 'LAD',
    held: '1',
    granted: '1',
    childPrice: '4',
    childStays: false,
  }),
  { type: 'ConstituentRemoved', instrument: 'FIR', afterCloseOf: '2025-04-10', price: '17.25', reason: 'Cash offer' },
  { type: 'CompaniesMerged', instrument: 'GUM', acquirer: 'COB', afterCloseOf: '2025-04-25', held: '4', granted: '7' },
  REBASING,
];

/** An announcement with the same key as an earlier one replaces it. */
const dividend = (key: string, announcedOn: string, exDate: string, amount: string, fields: Fact = {}): Fact => ({
  type: 'DividendAnnounced',
  dividend: key,
  instrument: key.slice(0, 3),
  announcedOn,
  exDate,
  amount,
  currency: 'EUR',
  nature: 'ordinary',
  status: 'confirmed',
  ...fields,
});

const DIVIDENDS = [
  dividend('GUM-base-day', '2025-02-10', BASE_DAY, '1.1'),
  dividend('ELM-march', '2025-02-12', '2025-03-11', '0.95'),
  dividend('BAY-after-split', '2025-03-06', '2025-03-28', '1.35'),
  dividend('BAY-split-ahead', '2025-03-06', '2025-03-20', '0.4'),
  dividend('DOL-special', '2025-03-05', '2025-03-13', '9.5', { currency: 'USD', nature: 'special' }),
  dividend('DOL-april', '2025-03-25', TRADED_DAY, '1.72', { currency: 'USD' }),
  dividend('DOL-may', '2025-05-02', '2025-05-27', '1.8', { currency: 'USD', euroAmount: '1.55' }),
  dividend('ASH-final', '2025-03-10', '2025-04-14', '2', { status: 'forecast' }),
  dividend('ASH-final', '2025-04-03', '2025-04-17', '2.35'),
  dividend('COB-withdrawn', '2025-03-12', '2025-04-09', '0.8'),
  dividend('COB-withdrawn', '2025-03-31', '2025-04-09', '0.8', { status: 'cancelled' }),
  dividend('IVY-never-confirmed', '2025-04-14', '2025-05-08', '0.6', { status: 'forecast' }),
  dividend('ELM-with-bonus', '2025-04-07', '2025-04-29', '3', { nature: 'special' }),
  dividend('ELM-may', '2025-04-07', '2025-05-05', '1.05'),
  dividend('HOP-not-held', '2025-04-07', '2025-04-24', '0.7'),
];

/** Announced for SEEN, whose gross index then shows what really went ex. */
export const POINTS = [
  { announcedOn: '2025-02-20', exDate: '2025-03-12', points: '6.4' },
  { announcedOn: '2025-03-14', exDate: '2025-04-15', points: '11' },
  { announcedOn: '2025-04-04', exDate: '2025-04-15', points: '12.85' },
  { announcedOn: '2025-04-11', exDate: '2025-05-16', points: '21.3' },
];

const TAXES = [
  { country: 'FR', from: FIRST_DAY, percent: '25' },
  { country: 'US', from: FIRST_DAY, percent: '30' },
  { country: 'NL', from: FIRST_DAY, percent: '15' },
  { country: 'NL', from: '2025-05-05', percent: '26.5' },
];

export const STORY: Fact[] = [
  ...SHARES.map(({ instrument, currency = 'EUR', taxCountry = 'FR' }) => ({
    type: 'InstrumentListed',
    instrument,
    name: instrument,
    currency,
    taxCountry,
  })),
  ...[INDICES, COMPOSITIONS, ACTIONS, DIVIDENDS].flat(),
  ...POINTS.map((points) => ({ type: 'DividendPointsAnnounced', index: 'SEEN', ...points })),
  ...TAXES.map((tax) => ({ type: 'WithholdingTaxSet', ...tax })),
];
