import { type Day, daysBetween, present } from '#events';
import type { IndexDay } from '../index-day';
import type { DayContext } from '../kind';
import { overnightRate } from '../market/rates';
import { Decimal, ONE, round, sum } from '../numbers';
import { basketParts } from './basket-parts';
import { dividendParts } from './dividend-parts';
import { extParts } from './ext-parts';
import { asTerm, type Part, partOf, type Term } from './parts';

/** The move from the previous close, unrounded and before any rebasing, to today's. */
export interface DayMove {
  readonly before: Decimal;
  readonly parts: readonly Part[];
}

/** The parameters of all kinds. Each split reads those of its own. */
interface Parameters {
  readonly underlying: string;
  readonly dividends: 'gross' | 'net';
  readonly percent: string;
  readonly basis: string | number;
  readonly factor: string;
  readonly financingPercent?: string;
  readonly resets?: readonly Day[];
  readonly cumulative: string;
  readonly funding: string;
  readonly high: string;
  readonly low: string;
}

type Split = (context: DayContext<Parameters>, before: Decimal, level: Decimal, indexDay: IndexDay) => Part[];

/** What 34 significant digits can lose in a day, with room to spare. */
const DUST = '1e-24';

/** Another index's return, on `stake` points of this one. A rebasing is no return. */
function returnOn(context: DayContext, term: Term, index: string, stake: Decimal): Part[] {
  const other = context.today(index);
  return asTerm(term, index, moveOf(other), stake.div(other.levelBefore));
}

const daysOf = ({ previousDay, day }: DayContext): number => daysBetween(previousDay, day);

const SPLITS: Readonly<Record<string, Split>> = {
  'market-cap': (_context, _before, _level, indexDay) => basketParts(indexDay),
  performance: (_context, _before, _level, indexDay) => basketParts(indexDay),
  observed: ({ index }, before, level) => [partOf(index, 'observed', level.minus(before))],
  ext: (_context, _before, _level, indexDay) => extParts(indexDay, present(lastWithLevel(indexDay))),

  'total-return'(context, before) {
    const { underlying, dividends } = context.parameters;
    return [
      ...returnOn(context, 'underlying', underlying, before),
      ...dividendParts(context, underlying, dividends, before.div(context.today(underlying).levelBefore)),
    ];
  },

  decrement(context, before) {
    const { underlying, percent, basis } = context.parameters;
    const deducted = before.times(percent).times(daysOf(context)).div(basis).div(100);
    return [...returnOn(context, 'underlying', underlying, before), partOf(context.index, 'decrement', deducted.neg())];
  },

  short(context, before) {
    const { index, market, previousDay, parameters } = context;
    const factor = new Decimal(parameters.factor);
    const perPercent = before.times(daysOf(context)).div(36_000);
    return [
      ...returnOn(context, 'underlying', parameters.underlying, before.times(factor).neg()),
      partOf(index, 'funding', perPercent.times(factor.plus(1)).times(overnightRate(market, previousDay).value)),
      partOf(index, 'financing', perPercent.times(factor.neg()).times(parameters.financingPercent ?? 0)),
    ];
  },

  'var-blend'(context, before, _level, indexDay) {
    const { weight } = present(indexDay.close().decided.find((each) => each.type === 'VarWeightSelected'));
    return [
      ...returnOn(context, 'high-leg', context.parameters.high, before.times(weight)),
      ...returnOn(context, 'low-leg', context.parameters.low, before.times(ONE.minus(weight))),
    ];
  },

  'cumulative-dividend'(context, before) {
    const parts = dividendParts(context, context.parameters.underlying, 'gross', ONE);
    const unrounded = before.plus(totalOf(parts));
    return [...parts, partOf(context.index, 'formula-rounding', roundingOf(unrounded))];
  },

  funding({ index, parameters, previousDay, day }, before, level) {
    const isReset = parameters.resets?.some((date) => date > previousDay && date <= day);
    return [partOf(index, isReset ? 'reset' : 'funding', level.minus(before))];
  },

  'synthetic-dividend'({ index, parameters: { underlying, cumulative, funding }, today }) {
    const price = dayMove(today(underlying));
    const rounding = roundingOf(present(today(underlying).level()).value).minus(roundingOf(price.before));
    return [
      ...asTerm('underlying', underlying, price.parts, ONE),
      ...asTerm('dividends', cumulative, moveOf(today(cumulative)), ONE),
      ...asTerm('funding', funding, moveOf(today(funding)), ONE.neg()),
      partOf(index, 'formula-rounding', rounding),
    ];
  },
};

function totalOf(parts: readonly Part[]): Decimal {
  return sum(parts.map(({ points }) => points));
}

/** SD §4.1 rounds to 2 decimals. Dust goes first, so that an exact half that was summed in pieces is still one. */
function roundingOf(value: Decimal): Decimal {
  return round(value.toSignificantDigits(30), 2).minus(value);
}

/** EXT has no level on a day on which it was suspended throughout. */
function lastWithLevel({ index, context: { past, market, previousDay } }: IndexDay): IndexDay | undefined {
  let earlier = past.indexDay(index, previousDay);
  while (earlier && !earlier.level()) earlier = past.indexDay(index, market.calendar.previous(earlier.day));
  return earlier;
}

function lastLevel(indexDay: IndexDay): Decimal {
  return present(lastWithLevel(indexDay)?.level()).value;
}

/** Each term is worked out from its own inputs. Whatever they fail to cover is shown as that, and never hidden in one. */
function moveOf(indexDay: IndexDay): Part[] {
  const { index, kind, context } = indexDay;
  const level = present(indexDay.level()).value;
  const before = context.previous?.level ?? lastLevel(indexDay);
  const split = context.previous?.level || kind.name === 'ext' ? SPLITS[kind.name] : undefined;
  const parts = split?.(context as DayContext<Parameters>, before, level, indexDay) ?? [];
  const rest = level.minus(before).minus(totalOf(parts));
  return rest.abs().lte(level.abs().plus(1).times(DUST)) ? parts : [...parts, partOf(index, 'unexplained', rest)];
}

/** For an index that has a close today, and had one before. */
export function dayMove(indexDay: IndexDay): DayMove {
  const { level, rebasedBy } = indexDay.context.previous ?? {};
  const before = level && !rebasedBy ? level : lastLevel(indexDay);
  const rebasing = level && rebasedBy ? [partOf(indexDay.index, 'rebasing', level.minus(before))] : [];
  return { before, parts: [...rebasing, ...moveOf(indexDay)] };
}
