import { type Day, NAME, percentage, plural, POSITIVE, present, wholeNumber } from '#events';
import { chained, explainPrevious, ifPositive } from '../chained';
import { type Explanation, figure, flagsUnder, Incalculable } from '../figure';
import type { DayContext, IndexState, Kind } from '../kind';
import { type Decimal, ONE } from '../numbers';
import { once } from '../once';
import { type Pair, type ReturnPair, selectWeight } from '../value-at-risk';

interface Parameters {
  high: string;
  low: string;
  baseValue: string;
  window?: number | string;
  horizon?: number | string;
  confidence?: string;
  limit?: string;
  step?: string;
}

/** The last `horizon` closes of the legs, and their last `window` returns. */
interface History {
  readonly closes: readonly Pair[];
  readonly returns: readonly ReturnPair[];
}

type Context = DayContext<Parameters, History>;

/** VAR §3.2. */
const DEFAULTS = { window: 252, horizon: 20, confidence: '99', limit: '20', step: '5' };

function sizes({ parameters }: Context): { window: number; horizon: number } {
  return {
    window: Number(parameters.window ?? DEFAULTS.window),
    horizon: Number(parameters.horizon ?? DEFAULTS.horizon),
  };
}

function extend(context: Context, history: History, day: Day, high: IndexState, low: IndexState): History {
  const { window, horizon } = sizes(context);
  // A rebasing is not a return, so earlier levels are put on the new scale.
  const rescale = (level: Decimal, { rebasedBy }: IndexState): Decimal => (rebasedBy ? level.times(rebasedBy) : level);
  const closes = history.closes.map((pair) => ({
    day: pair.day,
    high: rescale(pair.high, high),
    low: rescale(pair.low, low),
  }));
  const end = { day, high: present(high.level), low: present(low.level) };
  const start = closes.at(-horizon);
  const latest = start
    ? [{ from: start.day, day, high: end.high.div(start.high).minus(1), low: end.low.div(start.low).minus(1) }]
    : [];
  return { closes: [...closes, end].slice(-horizon), returns: [...history.returns, ...latest].slice(-window) };
}

/** The history up to the previous close: as remembered or, at the start and after an amendment, from the legs' past. */
function historyBefore(context: Context): History {
  const { index, market, day, parameters, past } = context;
  const { window, horizon } = sizes(context);
  const remembered = context.previous?.memory;
  if (remembered?.returns.length === window && remembered.closes.length === horizon) return remembered;
  const days = [context.previousDay];
  while (days.length < window + horizon) days.unshift(market.calendar.previous(present(days[0])));
  let history: History = { closes: [], returns: [] };
  let missing = 0;
  for (const each of days) {
    const [high, low] = [past.stateAfter(parameters.high, each), past.stateAfter(parameters.low, each)];
    if (high?.level?.gt(0) && low?.level?.gt(0)) history = extend(context, history, each, high, low);
    else missing += 1;
  }
  if (missing === 0) return history;
  throw new Incalculable(
    `${index} needs ${days.length} closes of ${parameters.high} and ${parameters.low} before ${day}, and lacks ${plural(missing, 'close')}.`,
    `Start both legs on ${days[0]} or earlier, or give ${index} a later base date.`,
  );
}

/** X3 Short GR VAR: two short indices, blended by a weight that keeps the value at risk below a limit (VAR §3). */
export const varBlend: Kind<Parameters, History> = {
  name: 'var-blend',
  parameters: {
    high: { rule: NAME },
    low: { rule: NAME },
    baseValue: { rule: POSITIVE },
    window: { rule: wholeNumber(1, 2_000), optional: true },
    horizon: { rule: wholeNumber(1, 260), optional: true },
    confidence: { rule: percentage(50, 100), optional: true },
    limit: { rule: percentage(1, 100), optional: true },
    step: { rule: percentage(1, 100), optional: true },
  },
  amendable: Object.keys(DEFAULTS),
  waitsForOpening: true,
  dependencies: ({ high, low }) => [
    { field: 'high', index: high },
    { field: 'low', index: low },
  ],
  open(context) {
    const { index, day, parameters, definition } = context;
    const history = once(() => historyBefore(context));
    const weight = once(() => selectWeight(history().returns, { ...DEFAULTS, ...parameters }));
    const legs = once(() => [context.today(parameters.high), context.today(parameters.low)] as const);
    let held: { readonly high: Decimal; readonly low: Decimal } | undefined;
    const session = chained<History>(context, parameters.baseValue, (before, mark) => {
      const [high, low] = legs();
      const [highLevel, lowLevel] = [high.level(mark), low.level(mark)];
      if (!highLevel || !lowLevel) return undefined;
      const { value: share, flags } = weight();
      held ??= { high: before.times(share), low: before.times(ONE.minus(share)) };
      const highPart = held.high.times(highLevel.value).div(high.levelBefore);
      const lowPart = held.low.times(lowLevel.value).div(low.levelBefore);
      const describe = (): Explanation => ({
        label: `${index} level`,
        formula: 'previous level × (1 + W × (high ÷ previous high − 1) + (1 − W) × (low ÷ previous low − 1))',
        clause: 'VAR §3.1',
        choice: 'The printed formula would double the index on a flat day, so returns stand where it has ratios.',
        inputs: [
          explainPrevious(context, before),
          weight().explain(),
          highLevel.explain(),
          high.explainLevelBefore(),
          lowLevel.explain(),
          low.explainLevelBefore(),
        ],
      });
      const raised = flagsUnder(context.market, flags, highLevel.flags, lowLevel.flags);
      return ifPositive(context, figure(highPart.plus(lowPart), describe, raised), mark);
    });
    return {
      ...session,
      close() {
        if (context.previous === undefined) return {};
        const { value, valueAtRisk, flags } = weight();
        return {
          memory: extend(context, history(), day, legs()[0].close().state, legs()[1].close().state),
          decided: [
            {
              type: 'VarWeightSelected',
              index,
              day,
              weight: value.toString(),
              valueAtRisk: valueAtRisk.toString(),
              causes: [definition.id],
            },
          ],
          warnings: () =>
            flags?.length ? [`No weight keeps the VaR of ${index} below its limit: it holds the low leg alone.`] : [],
        };
      },
    };
  },
};
