import { priceAfter, shareRatio } from './actions';
import type { Basket } from './basket';
import { previous, tradingDays } from './calendar';
import { type Decimal, num } from './numbers';
import type { Market } from './types';

/** The actions that go ex on a day, on the previous closes and closing exchange rates. */
export function beforeOpen({ prices }: Market, basket: Basket, day: string) {
  const moved = new Map<string, Decimal>();
  const price = (instrument: string) => moved.get(instrument) ?? prices.price(instrument, previous(day));
  const euros = (instrument: string) => prices.toEuros(price(instrument), instrument, previous(day));

  for (const action of prices.actions) {
    const { type, instrument } = action;
    const holding = basket.holdings.get(instrument);
    if (action.exDate !== day || !holding) continue;
    const adjustPrice = () => moved.set(instrument, priceAfter(price(instrument), action));

    if (type === 'DividendAnnounced') basket.adapt('special-dividend', euros, adjustPrice);
    else if (type === 'RightsIssued') basket.adapt('rights', euros, adjustPrice);
    else adjustPrice();

    basket.holdings.set(instrument, { ...holding, shares: holding.shares.times(shareRatio(action)) });
    if (type === 'CompanySpunOff') {
      basket.receive(action.child, instrument, action.granted, action.held);
      moved.set(action.child, num(action.childPrice));
    }
  }
}

/** The companies that leave every basket after a day's close. An acquirer is taken to stay in the universe. */
export function departures({ facts, prices }: Market, basket: Basket, day: string) {
  const euros = (instrument: string) => prices.euros(instrument, day);

  for (const { instrument, acquirer, granted, held } of facts('CompaniesMerged', 'afterCloseOf', day)) {
    basket.adapt('merger', euros, () => {
      if (basket.holdings.has(instrument)) basket.receive(acquirer, instrument, granted, held);
      basket.holdings.delete(instrument);
    });
  }
  for (const { instrument } of facts('ConstituentRemoved', 'afterCloseOf', day)) {
    basket.adapt('removal', euros, () => basket.holdings.delete(instrument));
  }
  for (const { child, childStays, exDate } of facts('CompanySpunOff')) {
    if (childStays || !basket.holdings.has(child)) continue;
    const firstPriced = tradingDays(exDate, day).find((date) => prices.ownClose(child, date));
    if (firstPriced === day) basket.adapt('spin-off-removal', euros, () => basket.holdings.delete(child));
  }
}
