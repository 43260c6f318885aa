import { type Day, present } from '#events';
import {
  attempt,
  type Decimal,
  filingsOf,
  Incalculable,
  type Known,
  type Mark,
  Market,
  type Past,
  type States,
  TradingDay,
} from '#methodology';
import { calculationAt, type Reading, type When } from '#projections';
import { basisOf, statesBefore } from '../evidence/basis';
import { type ReferenceQuery, type Tap, TappedFacts } from '../evidence/tapped-facts';
import type { Step } from './gaps';

/** A way in which the other side's facts may differ from the ledger's. */
export interface Supposition {
  readonly lacks?: (known: Known) => boolean;
  readonly has?: Known;
  /** A day on which they did not book the forward corrections. */
  readonly unbookedOn?: Day;
}

export interface Stretch {
  readonly from: When;
  readonly to: When;
}

export interface Run extends Step {
  readonly days: readonly { readonly tradingDay: TradingDay; readonly mark?: Mark }[];
  /** Those that the last day started from, where the next stretch goes on. */
  readonly states: States;
}

export type OnRead = (found: readonly Known[], query: ReferenceQuery) => void;

function supposedPast(past: Past, suppositions: readonly Supposition[], onRead?: OnRead): Past {
  const tap: Tap = {
    references(found, query) {
      onRead?.(found, query);
      const isAsked = ({ fact, day }: Known): boolean =>
        day > query.after &&
        day <= query.through &&
        filingsOf(fact).some(([topic, subject]) => topic === query.topic && subject === query.subject);
      const kept = found.filter((known) => !suppositions.some(({ lacks }) => lacks?.(known)));
      return [...kept, ...suppositions.flatMap(({ has }) => (has && isAsked(has) ? has : []))];
    },
  };
  const markets = new Map<Market, Market>();
  return {
    ...past,
    marketOn(index, day) {
      const real = past.marketOn(index, day);
      if (!markets.has(real)) markets.set(real, new Market(new TappedFacts(real.facts, tap, tap), real.rules));
      return present(markets.get(real));
    },
    correctedForward: (index, day) =>
      suppositions.some(({ unbookedOn }) => unbookedOn === day) ? [] : past.correctedForward(index, day),
  };
}

/** Calculates stretches of an index's history again under other facts, with the methodology itself. */
export class Reruns {
  /** How many days have been calculated. */
  spent = 0;

  constructor(
    private readonly reading: Reading,
    private readonly index: string,
  ) {}

  /** Nothing if those facts give no level. Without `start`, it starts from the ledger's own states. */
  run(stretch: Stretch, suppositions: readonly Supposition[], start?: States, onRead?: OnRead): Run | undefined {
    const run = attempt(() => this.days(stretch, suppositions, start, onRead));
    return run instanceof Incalculable ? undefined : run;
  }

  private days(
    { from, to }: Stretch,
    suppositions: readonly Supposition[],
    start?: States,
    onRead?: OnRead,
  ): Run | undefined {
    const { reading, index } = this;
    const between = [...reading.knowledge.calendar.days(from.day, to.day)].filter(
      (day) => day > from.day && day < to.day,
    );
    const days: Run['days'][number][] = [];
    const levels: (Decimal | undefined)[] = [];
    let states = start;
    for (const when of [from, ...between.map((day): When => ({ day })), to]) {
      this.spent += 1;
      const real = calculationAt(reading, index, { day: when.day }).indexDay;
      const mark = when.stamp === undefined ? undefined : calculationAt(reading, index, when).mark;
      const basis = basisOf(real);
      states = days.at(-1)?.tradingDay.close().states ?? states ?? statesBefore(basis);
      const definitions = basis.map(({ context }) => context.definition);
      const tradingDay = new TradingDay(
        when.day,
        definitions,
        states,
        supposedPast(real.context.past, suppositions, onRead),
      );
      days.push({ tradingDay, mark });
      levels.push(tradingDay.index(index).level(mark)?.value);
    }
    const [before, after] = [levels[0], levels.at(-1)];
    return before && after && { before, after, days, states: present(states) };
  }
}
