import { compareText, type Day, type DivisorCause, type DivisorChanged, present } from '#events';
import { Incalculable } from '../figure';
import type { DayContext } from '../kind';
import type { Quote } from '../market/prices';
import { Decimal, fixed } from '../numbers';
import { type Basket, type Holding, totalValue, valueHoldings } from './basket';

/** Why a basket changes, in the words that the divisor log shows. */
export interface Reason {
  readonly cause: DivisorCause;
  readonly instrument?: string;
  readonly sentence: string;
  readonly clause: string;
  readonly causes: readonly string[];
}

/** One of the two: the level to launch at, or the published divisor of an index that is taken over. */
export interface BasketBase {
  readonly baseValue?: string;
  readonly baseDivisor?: string;
}

/** Changes a basket step by step at fixed prices, adapting the divisor so that the level stays (PW §6.1). */
export class BasketChanges {
  readonly steps: DivisorChanged[] = [];
  /** Made at the first change, since most days have none. */
  private changed: Map<string, Holding> | undefined;
  private readonly repriced = new Map<string, Quote>();
  private divisor: Decimal;

  /** Prices are the closes of `pricedOn`; the new divisor is first used on `effective`. */
  constructor(
    private readonly context: DayContext,
    private readonly start: Basket,
    private readonly pricedOn: Day,
    private readonly effective: Day,
  ) {
    this.divisor = start.divisor;
  }

  /** A basket's first divisor makes its value equal the base value (PW §4.1), unless it comes with one. */
  static launch(
    context: DayContext,
    holdings: readonly Holding[],
    { baseValue, baseDivisor }: BasketBase,
    causes: readonly string[],
  ): BasketChanges {
    const { market, day } = context;
    const value = totalValue(valueHoldings(market, holdings, day));
    if (value.isZero()) throw worthless(context);
    const changes = new BasketChanges(
      context,
      { holdings: inOrder(holdings), divisor: baseValue ? value.div(baseValue) : new Decimal(present(baseDivisor)) },
      day,
      market.calendar.next(day),
    );
    const start = baseValue ? `Launched at ${new Decimal(baseValue)}` : `Taken over at its divisor of ${baseDivisor}`;
    const sentence = `${start} with ${holdings.length} constituents.`;
    changes.record({ cause: 'launch', sentence, clause: 'PW §4.1', causes }, undefined, value);
    return changes;
  }

  get basket(): Basket {
    return { holdings: this.holdings, divisor: this.divisor };
  }

  /** In order of instrument. */
  get holdings(): readonly Holding[] {
    return this.changed ? inOrder(this.changed.values()) : this.start.holdings;
  }

  private get held(): Map<string, Holding> {
    return (this.changed ??= new Map(this.start.holdings.map((holding) => [holding.instrument, holding])));
  }

  holding(instrument: string): Holding | undefined {
    return this.held.get(instrument);
  }

  hold(holding: Holding): void {
    this.held.set(holding.instrument, holding);
  }

  drop(instrument: string): void {
    this.held.delete(instrument);
  }

  replaceAll(holdings: readonly Holding[]): void {
    this.held.clear();
    holdings.forEach((holding) => this.hold(holding));
  }

  reprice(instrument: string, value: Decimal): void {
    this.repriced.set(instrument, { value, carried: false, explain: () => ({ label: instrument }) });
  }

  /** Makes a change, and scales the divisor by the value after ÷ the value before. */
  adapt(reason: Reason, change: () => void): void {
    const valueBefore = this.value();
    change();
    const valueAfter = this.value();
    if (valueAfter.eq(valueBefore)) return;
    if (valueAfter.isZero() || valueBefore.isZero()) throw worthless(this.context);
    const divisor = this.divisor;
    this.divisor = divisor.times(valueAfter).div(valueBefore);
    this.record(reason, { divisor, value: valueBefore }, valueAfter);
  }

  /** The one step that is meant to move the level. */
  rebase(factor: string, id: string): void {
    const before = { divisor: this.divisor, value: this.value() };
    this.divisor = this.divisor.div(factor);
    this.record(
      { cause: 'rebasing', sentence: `Rebased by a factor of ${factor}.`, clause: 'PW §2.4', causes: [id] },
      before,
      before.value,
    );
  }

  value(): Decimal {
    const { market } = this.context;
    const priceOf = (instrument: string): Quote | undefined =>
      this.repriced.get(instrument) ?? market.prices.close(instrument, this.pricedOn);
    return totalValue(valueHoldings(market, this.holdings, this.pricedOn, priceOf));
  }

  private record(reason: Reason, before: { divisor: Decimal; value: Decimal } | undefined, valueAfter: Decimal): void {
    this.steps.push({
      type: 'DivisorChanged',
      index: this.context.index,
      day: this.context.day,
      effective: this.effective,
      ...reason,
      before: before?.divisor.toString(),
      after: this.divisor.toString(),
      valueBefore: before?.value.toString(),
      valueAfter: valueAfter.toString(),
      level: fixed(valueAfter.div(this.divisor), 2),
    });
  }
}

function inOrder(holdings: Iterable<Holding>): Holding[] {
  return [...holdings].sort((a, b) => compareText(a.instrument, b.instrument));
}

function worthless({ index, day }: DayContext): Incalculable {
  return new Incalculable(
    `${index} would hold nothing of any value on ${day}.`,
    'Check its composition, removals and prices.',
  );
}
