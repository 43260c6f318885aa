import type { Day } from '#events';
import { type Explanation, type Figure, Incalculable } from '../figure';
import { amountText, Decimal } from '../numbers';
import { actionsBetween, adjust, type Adjustment } from './actions';
import { latestStatedClose, type StatedClose } from './closes';
import type { Market } from './market';

/** A share's price in its own currency. */
export interface Quote extends Figure {
  /** True if it does not come from the day asked for. */
  readonly carried: boolean;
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

const LARGE_MOVE = '0.25';

/** Closes, carried and adjusted as need be. Days asked for are trading days. */
export class Prices {
  private readonly closes = new ByDay((instrument, day) => this.quote(instrument, day, day));
  private readonly actions = new ByDay((instrument, day) => {
    const previous = this.market.calendar.previous(day);
    const actions = actionsBetween(this.market, instrument, previous, day);
    return actions.length === 0 ? [] : adjust(this.market, actions, this.close(instrument, previous)?.value);
  });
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

  adjustments(instrument: string, day: Day): readonly Adjustment[] {
    return this.actions.get(instrument, day);
  }

  private doubtsAbout(instrument: string, day: Day): string[] {
    const { calendar, facts } = this.market;
    const [price, before] = [this.close(instrument, day), this.close(instrument, calendar.previous(day))?.value];
    if (price?.carried) return [`${instrument} has no price: ${amountText(price.value)} is carried.`];
    if (!price || !before || price.value.minus(before).abs().lte(before.times(LARGE_MOVE))) return [];
    if (this.adjustments(instrument, day).length > 0 || facts.latest('exit', instrument, day)?.day === day) return [];
    return [
      `${instrument} moved by more than 25%, from ${amountText(before)} to ${amountText(price.value)}, with no corporate action.`,
    ];
  }

  private quote(instrument: string, statedThrough: Day, day: Day): Quote | undefined {
    const stated = latestStatedClose(this.market, instrument, statedThrough);
    const price = stated && new Decimal(stated.value);
    if (price && stated.day === day)
      return { value: price, carried: false, explain: () => explainStated(instrument, stated) };
    const adjustments = adjust(this.market, actionsBetween(this.market, instrument, stated?.day ?? '', day), price);
    const value = adjustments.at(-1)?.ex ?? price;
    if (value === undefined) return undefined;
    const explain = (): Explanation => ({
      label: `${instrument} price carried to ${day}`,
      value: value.toString(),
      clause: 'PW §6.2.3',
      inputs: [...(stated ? [explainStated(instrument, stated)] : []), ...adjustments.map(explainAdjustment)],
    });
    return { value, carried: true, explain };
  }
}

export function lackOfPrices(instruments: readonly string[], day: Day): Incalculable {
  const named =
    instruments.length > 8
      ? `${instruments.slice(0, 8).join(', ')} and ${instruments.length - 8} more`
      : instruments.join(', ');
  return new Incalculable(`There is no price for ${named} on or before ${day}.`, 'Import a PriceClosed for each.');
}
