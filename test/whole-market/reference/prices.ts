import { actionsIn, priceAfter } from './actions';
import { previous } from './calendar';
import { type Facts, lastTick } from './facts';
import { type Decimal, num } from './numbers';
import { perEuro } from './rates';
import { remembered } from './remembered';

export type Prices = ReturnType<typeof pricesIn>;

/** Prices are in the share's own currency, unless the name says euros. */
export function pricesIn(facts: Facts) {
  const actions = actionsIn(facts);
  const currencyOf = (instrument: string) => facts('InstrumentListed', 'instrument', instrument)[0]!.currency;
  const rate = remembered((currency: string, day: string, time?: string) => perEuro(facts, currency, day, time));

  const lastTrade = remembered((instrument: string, day: string, time: string) =>
    lastTick(facts('PriceTraded', 'instrument', instrument), day, time, '09:00:00'),
  );

  /** The previous close, after the day's actions. */
  function adjusted(instrument: string, day: string): Decimal {
    const today = actions.filter(({ exDate }) => exDate === day);
    const birth = today.find(({ child }) => child === instrument);
    if (birth) return num(birth.childPrice);
    const own = today.filter((action) => action.instrument === instrument);
    return own.reduce(priceAfter, price(instrument, previous(day)));
  }

  /** What gives a share a close of its own on a day, if anything does. */
  const ownClose = (instrument: string, day: string) =>
    facts('ConstituentRemoved', 'instrument', instrument).find((fact) => fact.afterCloseOf === day && fact.price) ??
    facts('PriceClosed', 'instrument', instrument).find(({ date }) => date === day) ??
    lastTrade(instrument, day, '17:40:00');

  /** Without a time, the close. */
  const price = remembered((instrument: string, day: string, time?: string): Decimal => {
    const fact = time ? lastTrade(instrument, day, time) : ownClose(instrument, day);
    return fact ? num(fact.price) : adjusted(instrument, day);
  });

  const toEuros = (amount: Decimal, instrument: string, day: string, time?: string) =>
    amount.div(rate(currencyOf(instrument), day, time));

  const euros = (instrument: string, day: string, time?: string) =>
    toEuros(price(instrument, day, time), instrument, day, time);

  return { actions, lastTrade, adjusted, ownClose, price, toEuros, euros };
}
