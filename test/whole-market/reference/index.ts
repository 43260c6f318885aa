// A second calculation of every kind of index, written from the rule books and their settled readings, and not from
// the engine. It must share no code with the engine. It knows only the rules that the market beside it calls on.

import { marketCap, performance } from './basket-index';
import { CASH_MARKS, EXT_MARKS, tradingDays } from './calendar';
import { cumulativeDividend, decrement, funding, short, syntheticDividend, totalReturn } from './derived';
import { ext } from './ext';
import { type Fact, lookUpIn } from './facts';
import { observed } from './observed';
import { pricesIn } from './prices';
import { remembered } from './remembered';
import type { Index, Market } from './types';
import { varBlend } from './var-blend';

const KINDS: Record<string, (market: Market, definition: Fact) => Index> = {
  observed,
  'market-cap': marketCap,
  performance,
  'total-return': totalReturn,
  decrement,
  'cumulative-dividend': cumulativeDividend,
  funding,
  'synthetic-dividend': syntheticDividend,
  short,
  'var-blend': varBlend,
  ext,
};

/** What a ledger of these facts should publish. */
export function referenceFor(all: Fact[], lastDay: string) {
  const facts = lookUpIn(all);
  const definitionOf = (name: string) => facts('IndexDefined', 'index', name)[0]!;
  const index = remembered((name: string): Index => {
    const made = KINDS[definitionOf(name).kind]!(market, definitionOf(name));
    const points = remembered((day: string, net: string) => made.points!(day, net === 'true'));
    return {
      ...made,
      level: remembered(made.level),
      opening: remembered(made.opening),
      points: (day, net) => points(day, String(net)),
    };
  });
  const market: Market = { facts, prices: pricesIn(facts), index };

  const daysOf = (name: string) => tradingDays(definitionOf(name).baseDate, lastDay);
  const published = (name: string, day: string, time?: string) =>
    index(name)
      .level(day, time)
      .toFixed(definitionOf(name).kind === 'funding' ? 4 : 2);

  return {
    closes: (name: string) => daysOf(name).map((day) => ({ day, level: published(name, day) })),

    divisors: (name: string) =>
      daysOf(name).flatMap((effective) => index(name).steps!(effective).map((step) => ({ effective, ...step }))),

    marks(name: string, day: string): { time: string; level: string; status?: string }[] {
      const { kind } = definitionOf(name);
      // EXT's rule book has no opening, so no status is expected of it.
      if (kind === 'ext') return EXT_MARKS.map((time) => ({ time, level: published(name, day, time) }));
      const opening = index(name).opening(day) ?? '24:00:00';
      return CASH_MARKS.filter((time) => kind !== 'var-blend' || time >= opening).map((time) => ({
        time,
        level: published(name, day, time),
        status: time < opening ? 'pre-opening' : time === opening ? 'opening' : 'live',
      }));
    },
  };
}
