import type { Day } from '#events';
import type { WatchedPrice } from '../doubts';
import { attempt, type Explanation, type Figure, Incalculable } from '../figure';
import { amountText, Decimal } from '../numbers';
import { actionsBetween, adjust, type Adjustment } from './actions';
import { latestStatedClose, type StatedClose } from './closes';
import { dividendInPrice, standingDividends } from './dividends';
import type { Market } from './market';
import { isFar, likelyCause } from './price-moves';

/** A share's price in its own currency. */
export interface Quote extends Figure {
  /** True if it does not come from the day asked for. */
  readonly carried: boolean;
  /** The close that it comes from, if it comes from one. */
  readonly stated?: StatedClose;
}

/** A fold asks for the same few days again and again; look-backs and long folds must not pile up. */
const DAYS_REMEMBERED = 8;

export function explainAdjustment({ what, day, cum, ex, clause, position }: Adjustment): Explanation {
  return { label: `${what}, ex ${day}, from ${cum}`, value: ex.toString(), clause, events: [position] };
}

function explainStated(instrument: string, { basis, day, value, position }: StatedClose): Explanation {
  return { label: `${instrument} ${basis} of ${day}`, value, events: [position] };
}

/** Remembers an answer for each instrument on the last few days asked about. Every basket asks the same. */
class ByDay<Answer> {
  private readonly days = new Map<Day, Map<string, Answer>>();

  constructor(private readonly calculate: (instrument: string, day: Day) => Answer) {}

  get(instrument: string, day: Day): Answer {
    let ofDay = this.days.get(day);
    if (ofDay === undefined) {
      if (this.days.size >= DAYS_REMEMBERED) this.days.delete(this.days.keys().next().value as Day);
      this.days.set(day, (ofDay = new Map()));
    }
    let answer = ofDay.get(instrument);
    if (answer === undefined) ofDay.set(instrument, (answer = this.calculate(instrument, day)));
    return answer;
  }
}

/** Closes, carried and adjusted as need be. Days asked for are trading days. */
export class Prices {
  private readonly closes = new ByDay((instrument, day) => this.quote(instrument, day, day));
  private readonly actions = new ByDay((instrument, day) => {
    const previous = this.market.calendar.previous(day);
    const actions = actionsBetween(this.market, instrument, previous, day);
    return actions.length === 0 ? [] : adjust(this.market, actions, this.close(instrument, previous)?.value);
  });
  private readonly references = new ByDay((instrument, day) => this.referenceFor(instrument, day));
  private readonly doubts = new ByDay((instrument, day) => this.doubtsAbout(instrument, day));

  constructor(private readonly market: Market) {}

  /** The stated close; else the last counting trade; else the previous close, adjusted (PW §6.2.3). */
  close(instrument: string, day: Day): Quote | undefined {
    return this.closes.get(instrument, day);
  }

  /** What an operator should look at before closing. A large move is never refused. */
  warnings(instrument: string, day: Day): readonly string[] {
    return this.doubts.get(instrument, day);
  }

  /** The previous close after the actions that go ex on `day`. */
  opening(instrument: string, day: Day): Quote | undefined {
    return this.quote(instrument, this.market.calendar.previous(day), day);
  }

  /** What the day's prices are expected to be near: the opening price, less the ordinary dividends that go ex. */
  reference(instrument: string, day: Day): Decimal | undefined {
    return this.references.get(instrument, day);
  }

  /** The day's own close, if the market made one. A removal price is the Compiler's decision. */
  move(instrument: string, day: Day): WatchedPrice | undefined {
    const { value: price, carried, stated } = this.close(instrument, day) ?? {};
    if (!price || !stated || carried || stated.basis === 'removal price') return undefined;
    const reference = this.reference(instrument, day);
    return { day, input: 'price', name: instrument, price, reference, event: stated.position };
  }

  adjustments(instrument: string, day: Day): readonly Adjustment[] {
    return this.actions.get(instrument, day);
  }

  /** Nothing is calculated from it, so it never fails: a dividend that cannot be taken off is left on. */
  private referenceFor(instrument: string, day: Day): Decimal | undefined {
    const { market } = this;
    const opening = attempt(() => this.opening(instrument, day));
    if (opening === undefined || opening instanceof Incalculable) return undefined;
    return standingDividends(market.facts.ahead, instrument, market.calendar.previous(day), day)
      .filter(({ fact }) => fact.nature === 'ordinary' && fact.status === 'confirmed')
      .reduce((price, dividend) => {
        const amount = attempt(() => dividendInPrice(market.ahead, dividend, day));
        return amount instanceof Incalculable || amount.gte(price) ? price : price.minus(amount);
      }, opening.value);
  }

  private doubtsAbout(instrument: string, day: Day): string[] {
    const { calendar, facts } = this.market;
    const [price, before] = [this.close(instrument, day), this.close(instrument, calendar.previous(day))?.value];
    if (price?.carried) return [];
    const expected = this.reference(instrument, day);
    if (!price || !before || !expected?.gt(0) || !isFar(price.value, expected)) return [];
    if (facts.latest('exit', instrument, day)?.day === day) return [];
    const actions = this.adjustments(instrument, day);
    const allowing = expected.eq(before)
      ? 'with no corporate action'
      : `after allowing for what went ex on a close of ${amountText(before)}`;
    const cause = likelyCause({ before, expected, price: price.value, actions });
    return [
      `${instrument} moved by more than 25%, from ${amountText(expected)} to ${amountText(price.value)}, ${allowing}.${cause ? ` ${cause.sentence}` : ''}`,
    ];
  }

  private quote(instrument: string, statedThrough: Day, day: Day): Quote | undefined {
    const stated = latestStatedClose(this.market, instrument, statedThrough);
    const price = stated && new Decimal(stated.value);
    if (price && stated.day === day)
      return { value: price, carried: false, stated, explain: () => explainStated(instrument, stated) };
    const adjustments = adjust(this.market, actionsBetween(this.market, instrument, stated?.day ?? '', day), price);
    const value = adjustments.at(-1)?.ex ?? price;
    if (value === undefined) return undefined;
    const explain = (): Explanation => ({
      label: `${instrument} price carried to ${day}`,
      value: value.toString(),
      clause: 'PW §6.2.3',
      inputs: [...(stated ? [explainStated(instrument, stated)] : []), ...adjustments.map(explainAdjustment)],
    });
    return { value, carried: true, stated, explain };
  }
}

export function lackOfPrices(instruments: readonly string[], day: Day): Incalculable {
  const named =
    instruments.length > 8
      ? `${instruments.slice(0, 8).join(', ')} and ${instruments.length - 8} more`
      : instruments.join(', ');
  return new Incalculable(`There is no price for ${named} on or before ${day}.`, 'Import a PriceClosed for each.');
}
