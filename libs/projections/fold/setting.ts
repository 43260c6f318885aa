import type { Day } from '#events';
import { lastPositionOf } from '#ledger';
import { type Cutoff, cutoffAt } from '../known/chronicle';
import type { Fold } from './fold';

interface Found {
  readonly day: Day;
  readonly position: number;
  readonly setting: Cutoff;
}

/** Marks are asked for in order, and the few records between two of them seldom change the answer. */
const LAST_FOUND = new WeakMap<Fold, Found>();
const NEAR_POSITIONS = 50_000;

function findSetting(fold: Fold, position: number, day: Day): Cutoff {
  const { catalog } = fold;
  const entries = (['reference', 'daily', 'correction', 'rules', 'day'] as const).map((role) =>
    catalog.lastEntry(role, position),
  );
  const last = Math.max(...entries.map((entry) => (entry ? lastPositionOf(entry) : 0)));
  // An index that awaits its back-calculation, or is deferred, also reads what has come in for closed days.
  const { unrecorded, lastClosed = '' } = fold.knowledge(last);
  return cutoffAt(catalog.lastTickPosition(unrecorded.size > 0 ? '' : lastClosed, day, last, position) ?? last);
}

/**
 * The last position that bears on how a day starts. The day's own ticks and marks do not, so that a live feed
 * does not make every mark work out the basket, the dividends and the VaR weight again.
 */
export function settingOf(fold: Fold, position: number, day: Day): Cutoff {
  const known = LAST_FOUND.get(fold);
  if (known?.day === day && known.position === position) return known.setting;
  const isNear = known?.day === day && known.position < position && position - known.position <= NEAR_POSITIONS;
  const holds = isNear && fold.catalog.holdsOnlyFeed(day, known.position, position);
  const setting = holds ? known.setting : findSetting(fold, position, day);
  LAST_FOUND.set(fold, { day, position, setting });
  return setting;
}
