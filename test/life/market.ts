import type { Random } from '#operations';
import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  instant,
  listed,
  observedLevel,
  rate,
  split,
  TAX,
  trade,
} from '../support/facts';

/** Two weeks that hold a review, and the roll and expiry of a future. */
export const DAYS = ['10', '11', '12', '13', '14', '17', '18', '19', '20', '21', '24'].map((day) => `2025-03-${day}`);
export const HELD = ['A', 'B', 'C'];

const ratesOf = (day: string, percent: string) =>
  ['ESTR', 'EURIBOR_1W', 'EURIBOR_1M'].map((name) => rate(name, day, percent));

/** Z is in no index unless a restatement puts it there, and Y never is. */
export const START = [
  ...[...HELD, 'Y', 'Z'].map((name) => listed(name)),
  TAX,
  { ...TAX, country: 'NL', percent: '15' },
  defined('P', 'market-cap', { baseValue: '1000' }),
  defined('G', 'total-return', { underlying: 'P', dividends: 'gross', baseValue: '1000' }),
  defined('W', 'performance', {
    universe: 'P',
    baseValue: '1000',
    tiers: [{ count: 1, weight: '3' }, { weight: '1' }],
  }),
  defined('FU', 'funding', { underlying: 'P' }),
  defined('X', 'ext', { underlying: 'P', product: 'F' }),
  defined('O', 'observed'),
  composition(FRI, { A: 100, B: 50, C: 20 }),
  ...closes(FRI, { A: 10, B: 20, C: 50 }),
  observedLevel('O', FRI, 500),
  ...ratesOf('2025-03-06', '2.5'),
];

export const LATER_INDICES = [
  defined('N', 'total-return', { underlying: 'P', dividends: 'net', baseValue: '1000' }),
  defined('CD', 'cumulative-dividend', { underlying: 'W' }),
  defined('S', 'short', { underlying: 'G', factor: '2', baseValue: '1000' }, DAYS[0]),
  defined('T', 'performance', {
    universe: 'P',
    baseDivisor: '3',
    baseConstituents: HELD.map((instrument) => ({ instrument, shares: '40' })),
  }),
  defined('TF', 'funding', { underlying: 'P', baseValue: '-3.1416' }, DAYS[0]),
];

/** Invents facts, right and wrong, from a seed. */
export class Market {
  constructor(private readonly random: Random) {}

  pick<T>(items: readonly T[]) {
    return items[this.random.between(0, items.length - 1)];
  }

  price(instrument: string) {
    const cents = { A: 1_000, B: 2_000, C: 5_000 }[instrument] ?? 3_000;
    return ((cents + this.random.between(-cents / 20, cents / 20)) / 100).toFixed(2);
  }

  amount() {
    return `0.${this.random.between(10, 99)}`;
  }

  rates(day: string) {
    return ratesOf(day, `2.${this.random.between(10, 99)}`);
  }

  trade(instrument: string, day: string, time: string) {
    return trade(instrument, day, time, this.price(instrument));
  }

  opening(day: string) {
    const future = (month: string) => ({
      type: 'FutureTraded',
      product: 'F',
      month,
      at: instant(day, '08:30:00'),
      price: this.price('C'),
    });
    return [
      ...HELD.map((name, place) => this.trade(name, day, `09:0${place}:05`)),
      future('2025-03'),
      future('2025-04'),
    ];
  }

  closes(day: string, instruments = HELD) {
    return closes(day, Object.fromEntries(instruments.map((name) => [name, this.price(name)])));
  }

  evening(day: string) {
    return [...this.closes(day), observedLevel('O', day, this.price('C'))];
  }

  dividend(instrument: string, exDate: string, more = {}) {
    return dividend(instrument, exDate, this.amount(), { dividend: `${instrument}-${exDate}`, ...more });
  }

  /** Prices stray by up to 5% either way, so some days have a suspect one. */
  controls() {
    const on = { maxMovePercent: String(this.random.between(3, 8)), staleAfterSeconds: this.pick(['60', '9000']) };
    return { type: 'ControlsSet', ...this.pick([on, on, {}]), reason: 'Simulated' };
  }

  accepted(instrument: string, date: string) {
    return { type: 'PriceAccepted', instrument, date, reason: 'Simulated' };
  }

  discontinued(afterCloseOf: string) {
    return { type: 'IndexDiscontinued', index: this.pick(['O', 'FU', 'X', 'G']), afterCloseOf, reason: 'Simulated' };
  }

  moved(from: string) {
    return { type: 'InstrumentAmended', instrument: this.pick(HELD), from, taxCountry: 'NL', reason: 'Simulated' };
  }

  split(day: string) {
    return split(this.pick(HELD), day, '20', '21');
  }
}
