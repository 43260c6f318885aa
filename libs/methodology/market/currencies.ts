import { addDays, type Day, seriesOf } from '#events';
import { type Figure, figure, Incalculable } from '../figure';
import type { DailyValue } from '../known-facts';
import { Decimal } from '../numbers';
import type { Mark } from '../mark';
import { latestOnTradingDay } from './closes';
import type { Market } from './market';

const series = (currency: string, source: string): string => seriesOf('FxRateObserved', `${currency} ${source}`);

function rateFigure(label: string, found: Omit<DailyValue, 'day'>, clause: string, choice?: string): Figure {
  return figure(new Decimal(found.value), () => ({ label, clause, choice, events: [found.position] }));
}

/** Units of the currency per euro at a close, or nothing for the euro itself (PW §4.2). */
export function closingRate(market: Market, currency: string, day: Day): Figure | undefined {
  if (currency === 'EUR') return undefined;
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
  if (closing) return rateFigure(`${currency} per euro, closing rate of ${closing.day}`, closing, 'PW §4.2');
  throw new Incalculable(
    `There is no closing or ECB rate for ${currency} on or before ${day}.`,
    'Import an FxRateObserved for it.',
  );
}

/** The day's latest live rate, if there has been one. */
export function liveRate(currency: string, day: Day, { feed, stamp }: Mark): Figure | undefined {
  const live = feed.facts.lastTick(series(currency, 'live'), day, 0, stamp);
  return live && rateFigure(`${currency} per euro, live`, live, 'PW §4.2');
}

/** The rate at which dividends are converted (PW §4.3.4, SD §4.3.3). */
export function referenceRateBefore(market: Market, currency: string, day: Day): Figure {
  const found = market.facts.latestDaily(series(currency, 'ecb'), addDays(day, -1));
  if (found) return rateFigure(`${currency} per euro, ECB rate of ${found.day}`, found, 'PW §4.3.4');
  throw new Incalculable(
    `There is no ECB rate for ${currency} before ${day}, which a dividend needs.`,
    'Import an FxRateObserved with the source "ecb", or give the dividend a euroAmount.',
  );
}

export function toEuros(amount: Decimal, perEuro: Figure | undefined): Decimal {
  return perEuro ? amount.div(perEuro.value) : amount;
}

export function fromEuros(euros: Decimal, perEuro: Figure | undefined): Decimal {
  return perEuro ? euros.times(perEuro.value) : euros;
}
