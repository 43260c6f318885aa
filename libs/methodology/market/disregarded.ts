import type { Observation } from '#events';
import type { Calendar } from './calendar';

/** Why the calculation ignores an observation that the ledger keeps, if it does. */
export function whyDisregarded(
  calendar: Calendar,
  { type, name, day, stamp }: Pick<Observation, 'type' | 'name' | 'day' | 'stamp'>,
): string | undefined {
  const countsOnAnyDay =
    type === 'RateFixed' || type === 'FutureTraded' || (type === 'FxRateObserved' && name.endsWith(' ecb'));
  if (countsOnAnyDay) return undefined;
  if (!calendar.isOpen(day)) return 'not a trading day';
  if (stamp === undefined || type === 'FxRateObserved') return undefined;
  const { opens, lastTrade } = calendar.hours(day);
  return stamp < opens || stamp > lastTrade ? 'outside trading hours' : undefined;
}
