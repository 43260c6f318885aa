import { type Decided, type ParameterRules, POSITIVE } from '#events';
import { baseLevel } from '../chained';
import type { WatchedPrice } from '../doubts';
import type { Closing, DayContext, Session } from '../kind';
import type { Mark } from '../mark';
import type { Decimal } from '../numbers';
import { once } from '../once';
import { applyExits } from './after-close';
import {
  type Basket,
  type Holding,
  levelOf,
  totalValue,
  type Valuation,
  type ValuedHolding,
  valueHoldings,
} from './basket';
import { type BasketBase, BasketChanges } from './basket-changes';
import { basketDividends } from './basket-dividends';
import { changesBeforeOpen } from './before-open';
import { awaitedIn, carriedIn } from './closing-inputs';
import { IntradayBasket } from './intraday';
import type { Review } from './review';

export type { BasketBase };

export const BASKET_BASE: ParameterRules = {
  baseValue: { rule: POSITIVE, optional: true },
  baseDivisor: { rule: POSITIVE, optional: true },
};

export interface BasketMemory<Own> {
  readonly basket: Basket;
  /** The market value that made the close. */
  readonly closingValue: Decimal;
  readonly own: Own;
}

interface Evening<Own> {
  readonly own: Own;
  readonly decided?: readonly Decided[];
  readonly review?: Review;
  readonly warnings?: readonly string[];
}

/** What sets one kind of basket apart from another. */
export interface BasketRules<Own> {
  /** The index whose composition decides who is eligible. */
  readonly universe: string;
  launch(): Evening<Own> & { readonly holdings: readonly Holding[]; readonly causes: readonly string[] };
  /** Runs after the day's mergers and removals. */
  afterClose(changes: BasketChanges, own: Own, closingValue: Decimal): Evening<Own>;
}

/** A day of an index that holds shares: actions before the open, levels, then changes after the close. */
export function basketSession<Own>(
  context: DayContext<BasketBase, BasketMemory<Own>>,
  rules: BasketRules<Own>,
): Session<BasketMemory<Own>> {
  const { index, market, day, previousDay } = context;
  const before = context.previous?.memory;
  const launch = once(rules.launch);
  const morning = once(() =>
    before
      ? changesBeforeOpen(context, before.basket)
      : BasketChanges.launch(context, launch().holdings, context.parameters, launch().causes),
  );
  const basket = once(() => morning().basket);
  const intraday = once(() => new IntradayBasket(context, basket()));
  const atClose = once((): Valuation => {
    const lines = valueHoldings(market, basket().holdings, day);
    return {
      lines: () => lines,
      hasCarried: lines.some(({ price }) => price.carried),
      hasCarriedRate: lines.some(({ perEuro }) => perEuro !== undefined && perEuro.day < day),
      marketValue: totalValue(lines),
      divisor: basket().divisor,
    };
  });
  const valuation = (mark?: Mark): Valuation | undefined => (mark ? before && intraday().valueAt(mark) : atClose());

  const close = once((): Closing<BasketMemory<Own>> & { readonly used: () => ValuedHolding[] } => {
    const { lines, marketValue } = atClose();
    const changes = new BasketChanges(context, basket(), day, market.calendar.next(day));
    if (before) applyExits(context, changes, rules.universe);
    const {
      own,
      decided = [],
      review,
      warnings = [],
    } = before ? rules.afterClose(changes, before.own, marketValue) : launch();
    for (const { fact, id } of market.facts.between('rebasing', index, previousDay, day))
      changes.rebase(fact.factor, id);
    const after = changes.basket;
    // The close of a share that enters tonight sets the divisor, so it counts as much as a constituent's.
    const used = once(() => {
      const held = new Set(basket().holdings.map(({ instrument }) => instrument));
      return [
        ...lines(),
        ...valueHoldings(
          market,
          after.holdings.filter(({ instrument }) => !held.has(instrument)),
          day,
        ),
      ];
    });
    return {
      used,
      memory: { basket: after, closingValue: marketValue, own },
      decided: [...morning().steps, ...changes.steps, ...decided],
      review,
      unpriced: lines().every(({ price }) => price.carried),
      carried: () => carriedIn(context, used()),
      awaited: () => awaitedIn(used()),
      warnings: () => [
        ...used().flatMap(({ holding }) => market.prices.warnings(holding.instrument, day)),
        ...warnings,
      ],
    };
  });

  const movesAtClose = (): WatchedPrice[] => {
    const { used, review } = close();
    const ranked = review?.dates.weighting === day ? review.holdings : [];
    const instruments = [...used().map(({ holding }) => holding), ...ranked].map(({ instrument }) => instrument);
    return [...new Set(instruments)].flatMap((instrument) => market.prices.move(instrument, day) ?? []);
  };

  return {
    valuation,
    close,
    level(mark) {
      const { baseValue } = context.parameters;
      if (!before && baseValue !== undefined) return baseLevel(context, baseValue, mark);
      const valued = valuation(mark);
      return valued && levelOf(context, valued);
    },
    opensAt: (feed) => before && intraday().opensAt(feed),
    dividends: () => basketDividends(basket(), context),
    moves: (mark) => (mark ? (before ? intraday().movesAt(mark) : []) : movesAtClose()),
    lastHeard: before && ((mark) => intraday().lastHeard(mark)),
  };
}
