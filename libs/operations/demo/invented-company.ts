import type { Day, Fact } from '#events';
import { decimalOf, type Random } from './random';

export interface Company {
  readonly instrument: string;
  readonly currency: string;
  /** In thousandths. */
  price: number;
  shares: number;
}

export function listingOf({ instrument, currency }: Company): Fact {
  return {
    type: 'InstrumentListed',
    instrument,
    name: `Invented ${instrument}`,
    currency,
    taxCountry: currency === 'EUR' ? 'FR' : 'US',
  };
}

export function dividendOf(
  company: Company,
  nature: 'ordinary' | 'special',
  announcedOn: Day,
  exDate: Day,
  thousandths: number,
): Fact {
  const { instrument, currency } = company;
  const amount = decimalOf(Math.max(1, Math.round(thousandths / 10)), 2);
  return {
    type: 'DividendAnnounced',
    dividend: `${instrument}-${exDate}-${nature}`,
    instrument,
    announcedOn,
    exDate,
    amount,
    currency,
    nature,
    status: 'confirmed',
  };
}

export interface Occasion {
  readonly day: Day;
  readonly company: Company;
  /** Another constituent. */
  readonly other: Company;
  readonly random: Random;
  /** Lists a new company, which trades from today. */
  found(price: number, shares: number, joins: boolean): Company;
  leave(company: Company): void;
}

function repriced(company: Company, times: number, over: number): void {
  company.price = Math.round((company.price * times) / over);
}

function split({ day, company }: Occasion, before: number, after: number): Fact[] {
  repriced(company, before, after);
  company.shares = Math.round((company.shares * after) / before);
  return [
    { type: 'SharesSplit', instrument: company.instrument, exDate: day, before: String(before), after: String(after) },
  ];
}

/** One of each corporate action. Each also moves the invented price as a market would. */
export const ACTIONS: readonly ((occasion: Occasion) => Fact[])[] = [
  ({ day, company }) => {
    const dividend = dividendOf(company, 'special', day, day, company.price / 20);
    repriced(company, 19, 20);
    return [dividend];
  },
  (occasion) => (occasion.company.price > 40_000 ? split(occasion, 1, 2) : split(occasion, 3, 1)),
  ({ day, company }) => {
    const subscriptionPrice = decimalOf(Math.round(company.price * 0.6), 3);
    repriced(company, 92, 100);
    return [
      { type: 'RightsIssued', instrument: company.instrument, exDate: day, held: '4', offered: '1', subscriptionPrice },
    ];
  },
  ({ day, company, random, found }) => {
    const childStays = random.between(0, 1) === 1;
    const child = found(Math.round(company.price / 2), Math.round(company.shares / 5), childStays);
    repriced(company, 9, 10);
    const { instrument } = company;
    return [
      listingOf(child),
      {
        type: 'CompanySpunOff',
        instrument,
        exDate: day,
        child: child.instrument,
        held: '5',
        granted: '1',
        childPrice: decimalOf(child.price, 3),
        childStays,
      },
    ];
  },
  ({ day, company, other, leave }) => {
    const granted = Math.max(1, Math.round((company.price * 100) / other.price));
    other.shares += Math.round((company.shares * granted) / 100);
    leave(company);
    return [
      {
        type: 'CompaniesMerged',
        instrument: company.instrument,
        acquirer: other.instrument,
        afterCloseOf: day,
        held: '100',
        granted: String(granted),
      },
    ];
  },
  ({ day, company }) => {
    repriced(company, 10, 11);
    company.shares = Math.round((company.shares * 11) / 10);
    return [{ type: 'BonusIssued', instrument: company.instrument, exDate: day, held: '10', granted: '1' }];
  },
  ({ day, company, leave }) => {
    leave(company);
    return [
      { type: 'ConstituentRemoved', instrument: company.instrument, afterCloseOf: day, reason: 'taken over for cash' },
    ];
  },
];
