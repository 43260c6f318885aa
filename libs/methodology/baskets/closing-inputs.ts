import type { Awaited, Carried } from '../doubts';
import { amountText } from '../numbers';
import type { Holder, ValuedHolding } from './basket';

/** The prices and exchange rates of a close that are of an earlier day. */
export function carriedIn({ market, day }: Holder, lines: readonly ValuedHolding[]): Carried[] {
  const prices: Carried[] = [];
  const rates = new Map<string, Carried>();
  for (const { holding, price, perEuro } of lines) {
    const { instrument } = holding;
    if (price.carried)
      prices.push({
        input: 'price',
        name: instrument,
        value: amountText(price.value),
        from: price.stated?.day ?? null,
      });
    if (perEuro === undefined || perEuro.day === day) continue;
    const name = market.listing(instrument).currency;
    rates.set(name, { input: 'exchange-rate', name, value: perEuro.value.toString(), from: perEuro.day });
  }
  return [...prices, ...rates.values()];
}

/** The shares whose close would be a last trade or an old price. */
export function awaitedIn(lines: readonly ValuedHolding[]): Awaited[] {
  return lines
    .filter(({ price }) => price.carried || price.stated?.basis === 'last trade')
    .map(({ holding }) => ({ input: 'price', name: holding.instrument }));
}
