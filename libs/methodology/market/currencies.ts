import { addDays, type Day, FIRST_RULES, seriesOf } from '#events';
import { type Figure, figure, given, Incalculable } from '../figure';
import { Decimal } from '../numbers';
import type { Mark } from '../mark';
import { latestOnTradingDay } from './closes';
import type { Market } from './market';

/** Units of a currency per euro, with the day that they are of. */
export interface ExchangeRate extends Figure {
  readonly day: Day;
}

const PENCE_PER_POUND = 100;

const series = (currency: string, source: string): string => seriesOf('FxRateObserved', `${currency} ${source}`);

function rateFigure(
  label: string,
  { value, position, day }: { readonly value: string; readonly position: number; readonly day: Day },
  clause: string,
  choice?: string,
): ExchangeRate {
  return { ...figure(new Decimal(value), () => ({ label, clause, choice, events: [position] })), day };
}

/** Pence take the pound's rate, unless they have one of their own that is as recent. Rules 1 knew only the latter. */
function rateOf(
  market: Market,
  currency: string,
  find: (currency: string) => ExchangeRate | undefined,
): ExchangeRate | undefined {
  const own = find(currency);
  const pound = currency === 'GBX' && market.rules > FIRST_RULES ? find('GBP') : undefined;
  if (pound === undefined || (own && own.day >= pound.day)) return own;
  const inPence = figure(pound.value.times(PENCE_PER_POUND), () => ({
    label: 'GBX per euro',
    formula: 'pounds per euro × pence per pound',
    inputs: [pound.explain(), given('Pence per pound', PENCE_PER_POUND)],
  }));
  return { ...inPence, day: pound.day };
}

/** The currency whose rate a user should supply. */
export function quotedCurrency(market: Market, currency: string): string {
  return currency === 'GBX' && market.rules > FIRST_RULES ? 'GBP' : currency;
}

/** An amount in another unit of the same money, which needs no rate. Nothing for another currency. */
export function inUnitOf(market: Market, amount: Decimal, from: string, to: string): Decimal | undefined {
  if (from === to) return amount;
  if (quotedCurrency(market, from) !== quotedCurrency(market, to)) return undefined;
  return to === 'GBX' ? amount.times(PENCE_PER_POUND) : amount.div(PENCE_PER_POUND);
}

function latestClosingRate(market: Market, currency: string, day: Day): ExchangeRate | undefined {
  const closing = latestOnTradingDay(market, series(currency, 'closing'), day);
  const ecb = closing?.day === day ? undefined : latestOnTradingDay(market, series(currency, 'ecb'), day, closing?.day);
  if (ecb) {
    return rateFigure(
      `${currency} per euro, ECB rate of ${ecb.day}`,
      ecb,
      'PW §4.2',
      'Without a closing rate, the ECB rate of the day serves.',
    );
  }
  return closing && rateFigure(`${currency} per euro, closing rate of ${closing.day}`, closing, 'PW §4.2');
}

/** Units of the currency per euro at a close, or nothing for the euro itself (PW §4.2). */
export function closingRate(market: Market, currency: string, day: Day): ExchangeRate | undefined {
  if (currency === 'EUR') return undefined;
  const rate = rateOf(market, currency, (each) => latestClosingRate(market, each, day));
  if (rate) return rate;
  throw new Incalculable(
    `There is no closing or ECB rate for ${quotedCurrency(market, currency)} on or before ${day}.`,
    'Import an FxRateObserved for it.',
  );
}

/** The day's latest live rate, if there has been one. */
export function liveRate(market: Market, currency: string, day: Day, { feed, stamp }: Mark): ExchangeRate | undefined {
  return rateOf(market, currency, (each) => {
    const live = feed.facts.lastTick(series(each, 'live'), day, 0, stamp);
    return live && rateFigure(`${each} per euro, live`, { ...live, day }, 'PW §4.2');
  });
}

/** The rate at which dividends are converted (PW §4.3.4, SD §4.3.3). */
export function referenceRateBefore(market: Market, currency: string, day: Day): Figure {
  const rate = rateOf(market, currency, (each) => {
    const found = market.facts.latestDaily(series(each, 'ecb'), addDays(day, -1));
    return found && rateFigure(`${each} per euro, ECB rate of ${found.day}`, found, 'PW §4.3.4');
  });
  if (rate) return rate;
  throw new Incalculable(
    `There is no ECB rate for ${quotedCurrency(market, currency)} before ${day}, which a dividend needs.`,
    'Import an FxRateObserved with the source "ecb", or give the dividend a euroAmount.',
  );
}

export function toEuros(amount: Decimal, perEuro: Figure | undefined): Decimal {
  return perEuro ? amount.div(perEuro.value) : amount;
}

export function fromEuros(euros: Decimal, perEuro: Figure | undefined): Decimal {
  return perEuro ? euros.times(perEuro.value) : euros;
}
