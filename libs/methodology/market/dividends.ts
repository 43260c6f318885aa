import { compareText, type Day, END, type FactOf } from '#events';
import { type Figure, figure, given, Incalculable } from '../figure';
import type { Known, KnownFacts } from '../known-facts';
import { Decimal } from '../numbers';
import { closingRate, fromEuros, inUnitOf, referenceRateBefore } from './currencies';
import type { Market } from './market';

type Dividend = FactOf<'DividendAnnounced'>;

/** On one day, a confirmation follows its forecast and a cancellation follows both, however they were appended. */
const STATUSES: readonly Dividend['status'][] = ['forecast', 'confirmed', 'cancelled'];

export function compareAnnouncements(a: Dividend, b: Dividend): number {
  return compareText(a.announcedOn, b.announcedOn) || STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status);
}

/** The announcement that stands for a dividend's key, of those made by `announcedBy`. */
export function standingAnnouncement(
  facts: KnownFacts,
  { instrument, dividend }: Dividend,
  announcedBy: Day = END,
): Known<Dividend> | undefined {
  return facts
    .all('dividend', instrument)
    .filter(({ fact }) => fact.dividend === dividend && fact.announcedOn <= announcedBy)
    .sort((a, b) => compareAnnouncements(a.fact, b.fact))
    .at(-1);
}

/** The standing announcements with an ex-date after `after` and up to `through`. */
export function standingDividends(
  facts: KnownFacts,
  instrument: string,
  after: Day,
  through: Day,
  announcedBy: Day = END,
): Known<Dividend>[] {
  const announced = facts.between('dividend', instrument, after, through);
  if (announced.length === 0) return [];
  return announced
    .filter((known) => standingAnnouncement(facts, known.fact, announcedBy)?.position === known.position)
    .sort((a, b) => compareText(a.fact.dividend, b.fact.dividend));
}

/** For an observed index: the latest announcement of each ex-date. */
export function standingPoints(
  facts: KnownFacts,
  index: string,
  after: Day,
  through: Day,
  announcedBy: Day = END,
): Known<FactOf<'DividendPointsAnnounced'>>[] {
  const announcements = facts
    .between('points', index, after, through)
    .filter(({ fact }) => fact.announcedOn <= announcedBy)
    .sort((a, b) => compareText(a.day, b.day) || compareText(a.fact.announcedOn, b.fact.announcedOn));
  return [...new Map(announcements.map((known) => [known.day, known])).values()];
}

/** Gross euros a share, a foreign amount at the last ECB rate before `day` (PW §4.3.4, SD §4.3.3). */
export function dividendInEuros(market: Market, { fact, position }: Known<Dividend>, day: Day): Figure {
  const label = `Dividend a share in euros, ${fact.status}, ex ${fact.exDate}`;
  const euros = fact.currency === 'EUR' ? fact.amount : fact.euroAmount;
  if (euros !== undefined) return figure(new Decimal(euros), () => ({ label, events: [position] }));
  const rate = referenceRateBefore(market, fact.currency, day);
  return figure(new Decimal(fact.amount).div(rate.value), () => ({
    label,
    formula: 'amount ÷ rate',
    inputs: [given(`Amount in ${fact.currency}`, fact.amount, position), rate.explain()],
  }));
}

/** What a dividend takes off the share's price, in the share's own currency, before the open of `day`. */
export function dividendInPrice(market: Market, dividend: Known<Dividend>, day: Day): Decimal {
  const { instrument, amount, currency: paidIn } = dividend.fact;
  const { currency } = market.listing(instrument);
  return (
    inUnitOf(market, new Decimal(amount), paidIn, currency) ??
    fromEuros(
      dividendInEuros(market, dividend, day).value,
      closingRate(market, currency, market.calendar.previous(day)),
    )
  );
}

export function taxCountryOn(market: Market, instrument: string, day: Day): { country: string; events: number[] } {
  const moved = market.facts.latest('domicile', instrument, day);
  return {
    country: moved?.fact.taxCountry ?? market.listing(instrument).taxCountry,
    events: moved ? [moved.position] : [],
  };
}

/** The percentage withheld from an instrument's dividends (PW §4.3.2). */
export function withholdingTax(market: Market, instrument: string, day: Day): Figure {
  const { country, events } = taxCountryOn(market, instrument, day);
  const known = market.facts.latest('tax', country, day);
  if (known === undefined) {
    throw new Incalculable(
      `No withholding tax rate for ${country} is in force on ${day}, when ${instrument} goes ex-dividend.`,
      `Import a WithholdingTaxSet for ${country}.`,
    );
  }
  return figure(new Decimal(known.fact.percent), () => ({
    label: `Withholding tax of ${country}, %`,
    clause: 'PW §4.3.2',
    events: [known.position, ...events],
  }));
}
