import { plusDays, previous } from './calendar';
import { type Fact, type Facts, lastTick, latest } from './facts';
import { type Decimal, num, percent } from './numbers';

/** The latest fixing by a day, as a fraction. */
export const fixing = (facts: Facts, rate: string, day: string) =>
  percent(latest(facts('RateFixed', 'rate', rate), 'date', day)!.percent);

/** EONIA, else €STR and 0.085 points, else the day before's. */
export function overnight(facts: Facts, day: string): Decimal {
  const fixed = (rate: string) => facts('RateFixed', 'rate', rate).find(({ date }) => date === day);
  if (fixed('EONIA')) return fixing(facts, 'EONIA', day);
  if (fixed('ESTR')) return fixing(facts, 'ESTR', day).plus(percent('0.085'));
  return overnight(facts, plusDays(day, -1));
}

const quotes = (facts: Facts, source: string, currency: string) =>
  facts('FxRateObserved', 'source', source).filter((fact) => fact.currency === currency);

/** PW §4.2. Without a time, the rate of the close. */
export function perEuro(facts: Facts, currency: string, day: string, time?: string): Decimal {
  if (currency === 'EUR') return num(1);
  const dated = (source: string) => quotes(facts, source, currency).find(({ date }) => date === day);
  const quote = time ? lastTick(quotes(facts, 'live', currency), day, time) : (dated('closing') ?? dated('ecb'));
  return quote ? num(quote.perEuro) : perEuro(facts, currency, previous(day));
}

/** PW §4.3.4: a dividend in euros, at the latest reference rate dated before a day. */
export function inEuros(facts: Facts, { amount, currency, euroAmount }: Fact, day: string) {
  if (euroAmount || currency === 'EUR') return num(euroAmount ?? amount);
  return num(amount).div(latest(quotes(facts, 'ecb', currency), 'date', plusDays(day, -1))!.perEuro);
}
