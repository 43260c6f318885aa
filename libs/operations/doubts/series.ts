import { addDays, type Day, END, END_OF_DAY, type ObservationType, seriesOf, type Stamp } from '#events';
import {
  actionsBetween,
  adjust,
  attempt,
  Decimal,
  Incalculable,
  latestStatedClose,
  type Move,
  standingDividends,
} from '#methodology';
import type { Knowledge } from '#projections';

/** A price, level or rate, and its day. */
export interface Stated {
  readonly day: Day;
  readonly value: string;
}

/** Of two values of one day, the first given. */
export function latestOf(...values: readonly (Stated | undefined)[]): Stated | undefined {
  return values.reduce((best, each) => (each && each.day > (best?.day ?? '') ? each : best), undefined);
}

/** What the ledger knows of one series, for judging a new value of it. */
export class Series {
  readonly isShare: boolean;
  private readonly key: string;
  /** The days from which a price is expected to differ. */
  private exDays: readonly Day[] | undefined;

  constructor(
    private readonly knowledge: Knowledge,
    readonly type: ObservationType,
    readonly name: string,
  ) {
    this.isShare = type === 'PriceClosed' || type === 'PriceTraded';
    this.key = seriesOf(type, name);
  }

  /** An exchange rate is one thing, whatever its source; so is a future, for whoever accepts its prices. */
  get subject(): string {
    const isQualified = this.type === 'FxRateObserved' || this.type === 'FutureTraded';
    return isQualified ? this.name.slice(0, this.name.lastIndexOf(' ')) : this.name;
  }

  /** The last value of an earlier day. */
  before(day: Day): Stated | undefined {
    const { facts, calendar } = this.knowledge;
    const eve = addDays(day, -1);
    if (this.isShare) {
      const close = latestStatedClose(this.knowledge.market(), this.name, calendar.previous(day));
      return close?.basis === 'removal price' ? undefined : close;
    }
    const sources = ['closing', 'ecb'].map((source) => seriesOf(this.type, `${this.subject} ${source}`));
    const daily = latestOf(
      ...(this.type === 'FxRateObserved' ? sources : [this.key]).map((series) => facts.latestDaily(series, eve)),
    );
    const tickDay = facts.latestTickDay(this.key, daily?.day ?? '', eve);
    return (tickDay && this.lastTick(tickDay, END_OF_DAY)) || daily;
  }

  /** The first daily value of a later day. */
  after(day: Day): Stated | undefined {
    return this.knowledge.facts.firstDaily(this.key, addDays(day, 1), END);
  }

  on(day: Day): Stated | undefined {
    return this.knowledge.facts.firstDaily(this.key, day, day);
  }

  lastTick(day: Day, through: Stamp): Stated | undefined {
    const { facts, calendar } = this.knowledge;
    const tick = facts.lastTick(this.key, day, this.isShare ? calendar.hours(day).opens : 0, through);
    return tick && { day, value: tick.value };
  }

  /** Whether an action or a dividend goes ex after one day and up to another. */
  stepsBetween(after: Day, through: Day): boolean {
    if (!this.isShare || after >= through) return false;
    const { facts } = this.knowledge;
    this.exDays ??= [...facts.all('action', this.name), ...facts.all('dividend', this.name)].map(({ day }) => day);
    return this.exDays.some((day) => day > after && day <= through);
  }

  /** What is expected of an earlier price on a day. Nothing if an action cannot be applied, which the close reports. */
  carry({ day: after, value }: Stated, day: Day): Omit<Move, 'price'> | undefined {
    const before = new Decimal(value);
    if (!this.stepsBetween(after, day)) return { before, expected: before, actions: [] };
    const market = this.knowledge.market();
    const carried = attempt(() => {
      const actions = adjust(market, actionsBetween(market, this.name, after, day), before);
      const { currency } = market.listing(this.name);
      const adjusted = actions.at(-1)?.ex ?? before;
      const expected = standingDividends(market.facts, this.name, after, day)
        .filter(({ fact }) => fact.nature === 'ordinary' && fact.status === 'confirmed' && fact.currency === currency)
        .reduce((price, { fact }) => price.minus(fact.amount), adjusted);
      return { before, expected: expected.gt(0) ? expected : adjusted, actions };
    });
    return carried instanceof Incalculable ? undefined : carried;
  }

  /** Someone has vouched for that day's prices, or the index was rebased since the earlier one. */
  isExplained(after: Day, day: Day): boolean {
    const { facts } = this.knowledge;
    const eve = addDays(day, -1);
    if (facts.between('acceptance', this.subject, eve, day).length > 0) return true;
    return (
      this.type === 'IndexLevelObserved' && facts.between('rebasing', this.name, addDays(after, -1), eve).length > 0
    );
  }
}
