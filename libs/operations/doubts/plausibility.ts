import type { Observation } from '#events';
import { Decimal } from '#methodology';
import type { Doubt } from './doubts';

/** Well outside all that the euro's money market rates have been. */
const RATE_PERCENT = { lowest: -3, highest: 12 };
/** Each of these has always been worth well under a euro, and the pound has always been worth more. */
const SMALL_CURRENCIES: ReadonlySet<string> = new Set(
  'AUD BRL CAD CNY CZK DKK HKD HUF IDR ILS INR ISK JPY KRW MXN MYR NOK NZD PHP PLN SEK SGD THB ZAR'.split(' '),
);

/** Doubts a value that needs no other to look wrong. */
export function implausibility({
  type,
  name,
  day,
  value,
}: Observation): Pick<Doubt, 'sentence' | 'ofWhat'> | undefined {
  if (type === 'RateFixed') {
    const percent = new Decimal(value);
    if (percent.gte(RATE_PERCENT.lowest) && percent.lte(RATE_PERCENT.highest)) return undefined;
    return {
      sentence: () =>
        `${name} is ${value}% on ${day}, far from anything that it has been. Check that this is the rate in percent, and not an index, a price or basis points.`,
      ofWhat: 'fixings like it',
    };
  }
  if (type !== 'FxRateObserved') return undefined;
  const currency = name.slice(0, 3);
  if (value.startsWith('0.') ? !SMALL_CURRENCIES.has(currency) : currency !== 'GBP' || new Decimal(value).lt('1.1'))
    return undefined;
  return {
    sentence: () =>
      `${name} is ${value} on ${day}, which looks like its reciprocal. The ledger takes units for one euro: check which way round it is quoted.`,
    ofWhat: 'rates like it',
  };
}
