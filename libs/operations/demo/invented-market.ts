import {
  addDays,
  clockTime,
  type Day,
  type Fact,
  formatMoment,
  MILLISECOND,
  monthOf,
  present,
  RATE_NAMES,
  shiftMonth,
} from '#events';
import { Calendar, EXT_HOURS } from '#methodology';
import { ACTIONS, type Company, dividendOf, listingOf } from './invented-company';
import { decimalOf, moved, Random } from './random';

export interface MarketPlan {
  readonly seed: number;
  readonly from: Day;
  readonly constituents: number;
  /** A corporate action falls on every so-many-th trading day. */
  readonly daysBetweenActions: number;
}

/** The invented CAC40's base value, which its invented future tracks. */
export const INVENTED_BASE_VALUE = '7000';

/**
 * A seeded market that never existed, with the facts that all ten indices need: a `market-cap` CAC40 from the first
 * day, an observed AEX, their futures, rates, dividends and every corporate action.
 */
export class InventedMarket {
  readonly calendar = new Calendar();
  private readonly random: Random;
  private readonly trading: Company[] = [];
  private members: Company[] = [];
  private founded = 0;
  private dayCount = 0;
  private nextDay: Day;
  private readonly goingEx = new Map<string, number>();
  /** Index levels in hundredths, the dollar in ten-thousandths, the rate in thousandths. */
  private readonly levels = { FCE: Number(INVENTED_BASE_VALUE) * 100, FTI: 75_000, dollar: 10_800, rate: 3_100 };

  constructor(private readonly plan: MarketPlan) {
    this.random = new Random(plan.seed);
    this.nextDay = this.calendar.onOrAfter(plan.from);
  }

  /** Each further trading day with the facts that become known on it. */
  *daysThrough(through: Day): Generator<{ day: Day; facts: Fact[] }> {
    while (this.nextDay <= through) {
      const day = this.nextDay;
      const facts = [
        ...(this.dayCount === 0 ? this.founding(day) : this.events(day)),
        ...this.closes(day),
        ...this.fixings(day),
      ];
      this.dayCount += 1;
      this.nextDay = this.calendar.next(day);
      yield { day, facts };
    }
  }

  /** Trades of the constituents and the futures around their latest closes, in time order, through a day's session. */
  *trades(day: Day, count: number): Generator<Fact> {
    const { opens, lastMark } = this.calendar.hours(day);
    const prices = this.members.map(({ price }) => price);
    const futures = { FCE: this.levels.FCE, FTI: this.levels.FTI };
    const step = Math.floor((lastMark - opens) / MILLISECOND / count);
    const size = Math.max(1, Math.round(150 / Math.sqrt(count / prices.length)));
    for (let done = 0; done < count; done++) {
      const at = formatMoment({ day, stamp: opens + (done * step + this.random.between(0, step)) * MILLISECOND });
      const place = this.random.between(0, prices.length - 1);
      if (done % 20 === 19) {
        const product = done % 40 === 19 ? 'FCE' : 'FTI';
        futures[product] = moved(futures[product], this.random.wobble(size));
        yield { type: 'FutureTraded', product, month: this.frontMonth(day), at, price: decimalOf(futures[product], 2) };
        continue;
      }
      prices[place] = moved(present(prices[place]), this.random.wobble(size));
      yield {
        type: 'PriceTraded',
        instrument: present(this.members[place]).instrument,
        at,
        price: decimalOf(present(prices[place]), 3),
      };
    }
  }

  frontMonth(day: Day): string {
    return day < this.calendar.previous(this.calendar.expiry(monthOf(day)))
      ? monthOf(day)
      : shiftMonth(monthOf(day), 1);
  }

  private found(price: number, shares: number, currency = 'EUR'): Company {
    const company = { instrument: `X${String(++this.founded).padStart(2, '0')}`, currency, price, shares };
    this.trading.push(company);
    return company;
  }

  /** Lists companies until there is a reserve of two beyond the constituents. */
  private newcomers(): Fact[] {
    const listings: Fact[] = [];
    while (this.trading.length < this.plan.constituents + 2) {
      const company = this.found(
        this.random.between(20_000, 300_000),
        this.random.between(100, 900) * 1_000_000,
        this.founded === 2 ? 'USD' : 'EUR',
      );
      listings.push(listingOf(company));
    }
    return listings;
  }

  private founding(day: Day): Fact[] {
    const taxes = Object.entries({ FR: '25', US: '30' }).map(([country, percent]): Fact => ({
      type: 'WithholdingTaxSet',
      country,
      from: day,
      percent,
    }));
    return [...this.newcomers(), ...taxes, this.composition(day)];
  }

  private composition(day: Day): Fact {
    const outsiders = this.trading.filter((company) => !this.members.includes(company));
    this.members = [...this.members, ...outsiders].slice(0, this.plan.constituents);
    const constituents = this.members.map(({ instrument, shares }, place) => ({
      instrument,
      shares: String(shares),
      freeFloat: place % 3 === 0 ? '0.75' : '1',
    }));
    return { type: 'CompositionSet', index: 'CAC40', afterCloseOf: day, constituents };
  }

  private events(day: Day): Fact[] {
    const { random, plan, calendar } = this;
    const facts: Fact[] = [];
    const exDate = calendar.onOrAfter(addDays(day, 14));
    for (const company of calendar.isOpen(addDays(day, 14)) ? this.trading : []) {
      if (random.between(0, 149) > 0) continue;
      const amount = Math.round(company.price / 60);
      facts.push(dividendOf(company, 'ordinary', day, exDate, amount));
      this.goingEx.set(company.instrument + exDate, 167);
    }
    if (this.dayCount % 21 === 0)
      facts.push({
        type: 'DividendPointsAnnounced',
        index: 'AEX',
        announcedOn: day,
        exDate,
        points: decimalOf(random.between(40, 190), 2),
      });
    if (this.dayCount % plan.daysBetweenActions === 0 && this.members.length > 2) {
      const place = random.between(0, this.members.length - 1);
      const [company, other] = [present(this.members[place]), present(this.members[(place + 1) % this.members.length])];
      const found = (price: number, shares: number, joins: boolean): Company => {
        const child = this.found(price, shares, company.currency);
        if (joins) this.members.push(child);
        return child;
      };
      const leave = (leaver: Company): void => {
        this.members = this.members.filter((member) => member !== leaver);
        this.trading.splice(this.trading.indexOf(leaver), 1);
        facts.push({
          type: 'PriceClosed',
          instrument: leaver.instrument,
          date: day,
          price: decimalOf(leaver.price, 3),
        });
      };
      const action = present(ACTIONS[(this.dayCount / plan.daysBetweenActions) % ACTIONS.length]);
      const actionFacts = action({ day, company, other, random, found, leave });
      facts.push(...actionFacts, ...this.newcomers());
    }
    if (Number(day.slice(5, 7)) % 3 === 0 && day === calendar.expiry(monthOf(day))) facts.push(this.composition(day));
    return facts;
  }

  private closes(day: Day): Fact[] {
    const { random, levels } = this;
    const mood = this.dayCount === 0 ? 0 : random.wobble(190) + 2;
    let [before, after] = [0, 0];
    const closes = this.trading.map((company): Fact => {
      // A pull towards a middling price keeps decades of invented history from ending at zero.
      const pull = company.price < 5_000 ? 40 : company.price > 900_000 ? -40 : 0;
      const weight = this.members.includes(company) ? Math.round(company.shares / 1_000_000) : 0;
      before += company.price * weight;
      company.price = moved(
        company.price,
        mood + pull + random.wobble(220) - (this.goingEx.get(company.instrument + day) ?? 0),
      );
      after += company.price * weight;
      this.goingEx.delete(company.instrument + day);
      return { type: 'PriceClosed', instrument: company.instrument, date: day, price: decimalOf(company.price, 3) };
    });
    if (this.dayCount > 0) levels.FCE = Math.round(levels.FCE * (after / before));
    levels.FTI = moved(levels.FTI, mood + random.wobble(60));
    const futures = (['FCE', 'FTI'] as const).flatMap((product) =>
      [EXT_HOURS.opens, clockTime(18, 10)].map((stamp): Fact => ({
        type: 'FutureTraded',
        product,
        month: this.frontMonth(day),
        at: formatMoment({ day, stamp }),
        price: decimalOf(moved(levels[product], 10 + random.wobble(20)), 2),
      })),
    );
    return [
      ...closes,
      ...futures,
      { type: 'IndexLevelObserved', index: 'AEX', date: day, level: decimalOf(levels.FTI, 2) },
    ];
  }

  private fixings(date: Day): Fact[] {
    const { random, levels } = this;
    levels.rate += random.wobble(6);
    levels.dollar = moved(levels.dollar, random.wobble(60));
    return [
      ...RATE_NAMES.filter((rate) => rate !== 'EONIA').map((rate, place): Fact => ({
        type: 'RateFixed',
        rate,
        date,
        percent: decimalOf(levels.rate + 45 * place, 3),
      })),
      ...(['ecb', 'closing'] as const).map((source): Fact => ({
        type: 'FxRateObserved',
        currency: 'USD',
        source,
        date,
        perEuro: decimalOf(levels.dollar + random.wobble(8), 4),
      })),
    ];
  }
}
