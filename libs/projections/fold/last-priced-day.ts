import { type Day, later, present } from '#events';
import { lastPositionOf } from '#ledger';
import type { Entry } from '../catalog/catalog';
import type { Knowledge } from './knowledge';

const RATES: readonly string[] = ['RateFixed', 'FxRateObserved'];

/** The last day for which the ledger has a price, a level or a live mark that still stands; empty if there is none. */
export function lastPricedDay({ stored: { catalog, corrected, tape }, position, facts }: Knowledge): Day {
  const lastStandingDay = (entry: Entry): Day => {
    if (entry.role === 'mark' || corrected.last === 0) return entry.lastDay;
    const dates = entry.role === 'daily' ? present(tape.open(entry.position).pack.dates) : undefined;
    let last = '';
    for (let row = entry.position; row <= lastPositionOf(entry) && last < entry.lastDay; row++)
      if (!facts.hides(row)) last = later(last, dates?.[row - entry.position] ?? entry.lastDay);
    return last;
  };
  let last = catalog.changes.lastStandingDay(RATES, position) ?? '';
  for (const role of ['mark', 'ticks', 'daily'] as const) {
    for (const entry of catalog.entriesLatestDayFirst(role, position)) {
      if (entry.lastDay <= last) break;
      if (!RATES.includes(entry.type)) last = later(last, lastStandingDay(entry));
      if (entry.lastDay <= last) break;
    }
  }
  return last;
}
