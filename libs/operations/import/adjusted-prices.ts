import { type Day, seriesOf } from '#events';
import { Decimal, type Ratio, scale, shareRatio } from '#methodology';
import type { Knowledge } from '#projections';
import type { Spool } from './spool';

/** A smaller step than this is lost in a day's ordinary move. */
const SMALLEST_STEP = '0.08';

/** Whether the price moved less by staying put than by stepping as the action says. */
function missesTheStep(cum: Decimal, ex: Decimal, shares: Ratio): boolean {
  const expected = scale(cum, { times: shares.over, over: shares.times });
  return (
    expected.minus(cum).abs().gte(cum.times(SMALLEST_STEP)) && ex.minus(cum).abs().times(2).lt(ex.minus(expected).abs())
  );
}

/**
 * Vendors adjust old prices for later splits, and the ledger would then adjust them a second time.
 * `knowledge` holds the import's own actions, which are those after `position`.
 */
export function adjustedPriceWarnings(
  { facts, calendar, position }: Knowledge,
  spool: Spool,
  instruments: Iterable<string>,
): string[] {
  return [...new Set(instruments)].flatMap((instrument) =>
    facts.all('action', instrument).flatMap((action) => {
      const shares = shareRatio(action.fact);
      const exDay = calendar.onOrAfter(action.day);
      const days = [calendar.previous(exDay), exDay];
      const staged = (day: Day): string | undefined => spool.dailyOn('PriceClosed', instrument, day)?.observation.value;
      const stored = (day: Day): string | undefined =>
        facts.firstDaily(seriesOf('PriceClosed', instrument), day, day)?.value;
      if (shares === undefined || (action.position <= position && days.every((day) => stored(day) || !staged(day))))
        return [];
      const [cum, ex] = days.map((day) => stored(day) ?? staged(day));
      if (!cum || !ex || !missesTheStep(new Decimal(cum), new Decimal(ex), shares)) return [];
      return `${instrument} closes at ${cum} before its ${action.fact.type} of ${exDay} and at ${ex} after it, so its prices look adjusted already. Use unadjusted prices, or leave the action out.`;
    }),
  );
}
