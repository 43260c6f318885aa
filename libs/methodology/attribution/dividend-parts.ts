import { dividendPoints } from '../dividend-points';
import type { IndexDay } from '../index-day';
import type { DayContext } from '../kind';
import { withholdingTax } from '../market/dividends';
import { type Decimal, sum } from '../numbers';
import { type Part, partOf } from './parts';

/** The gross points of each ordinary dividend of a price index that goes ex today, as `context` sees them. */
export function grossDividends({ market }: DayContext, underlying: IndexDay): Part[] {
  const { divisor, goingEx } = underlying.dividends();
  return goingEx(market, market, true).map(({ instrument, amount }) =>
    partOf(underlying.index, 'dividends', amount.div(divisor), instrument),
  );
}

/** The day's XD (PW §7) times a factor: the dividends, the tax on them, and corrections booked forward (SD §3.2). */
export function dividendParts(
  context: DayContext,
  underlying: string,
  basis: 'gross' | 'net',
  factor: Decimal,
): Part[] {
  const { index, market, day } = context;
  const gross = grossDividends(context, context.today(underlying));
  const taxes = gross.flatMap(({ origin: { instrument }, points }) => {
    if (basis === 'gross' || instrument === undefined) return [];
    const withheld = points.times(withholdingTax(market, instrument, day).value).div(-100);
    return partOf(underlying, 'withholding-tax', withheld, instrument);
  });
  const parts = [...gross, ...taxes];
  const total = dividendPoints(context, underlying, basis)(undefined);
  if (total.flags?.includes('forward-correction'))
    parts.push(partOf(index, 'dividend-correction', total.value.minus(sum(parts.map(({ points }) => points)))));
  return parts.map((part) => ({ ...part, points: part.points.times(factor) }));
}

/** The day's XD of an index that takes in another's dividends, in that other's points. Nothing for any other index. */
export function dividendsTakenIn({ kind, context }: IndexDay): Decimal | undefined {
  if (context.previous === undefined || !['total-return', 'cumulative-dividend'].includes(kind.name)) return undefined;
  const { underlying, dividends = 'gross' } = context.parameters as { underlying: string; dividends?: 'gross' | 'net' };
  return dividendPoints(context, underlying, dividends)(undefined).value;
}
