import { daysBetween, onOrBefore, plusDays, plusMonths, previous, thirdFridayOfMonth } from './calendar';
import { type Fact, type Facts, latest } from './facts';
import { fixing, overnight } from './rates';
import { remembered } from './remembered';
import type { Index, Market } from './types';

/** EXT §3.6: the expiry of the contract in use. */
function expiryOn(day: string) {
  const expiryIn = (months: number) => onOrBefore(thirdFridayOfMonth(plusMonths(day, months)));
  return day < previous(expiryIn(0)) ? expiryIn(0) : expiryIn(1);
}

/** EXT §3.8.1, read with brackets. */
function rateFor(facts: Facts, day: string, days: number) {
  const yesterday = plusDays(day, -1);
  const curve = [
    { tenor: 1, rate: overnight(facts, yesterday) },
    { tenor: 7, rate: fixing(facts, 'EURIBOR_1W', yesterday) },
    { tenor: daysBetween(day, plusMonths(day, 1)), rate: fixing(facts, 'EURIBOR_1M', yesterday) },
    { tenor: daysBetween(day, plusMonths(day, 3)), rate: fixing(facts, 'EURIBOR_3M', yesterday) },
  ];
  const below = curve.findLast(({ tenor }) => tenor <= days)!;
  const above = curve.find(({ tenor }) => tenor > days)!;
  const rise = above.rate.minus(below.rate);
  return below.rate.plus(rise.times(days - below.tenor).div(above.tenor - below.tenor));
}

/** EXT §3.8. */
export function ext({ facts, index }: Market, { underlying, product }: Fact): Index {
  const termsOn = remembered((day: string) => {
    const expiry = expiryOn(day);
    const days = daysBetween(day, expiry);
    return {
      trades: facts('FutureTraded', 'product', product).filter(({ month }) => expiry.startsWith(month)),
      discount: rateFor(facts, day, days).times(-days).div(360).exp(),
      dividends: index(underlying).comingPoints!(day, expiry),
    };
  });

  return {
    level(day, time = '18:30:00') {
      const { trades, discount, dividends } = termsOn(day);
      return discount.times(latest(trades, 'at', `${day}T${time}`)!.price).plus(dividends);
    },
    opening: () => undefined,
  };
}
