import type { Row } from '../grids/grid';
import { RowFault, type Table } from '../table';
import type { When } from '../values';

/** More than this share of rows must follow another of the same day: a lone one is a repeated close. */
const SHARE_WITHIN_DAYS = 0.05;

export async function hasTimesWithinDays(
  table: Table,
  timeOf: (row: Row) => (When & { name: string }) | undefined,
): Promise<boolean> {
  const latest = new Map<string, When>();
  const days = new Set<string>();
  let [rows, timed, withinDays, inSession] = [0, 0, 0, 0];
  for await (const batch of table.rows()) {
    for (const row of batch) {
      rows++;
      try {
        const when = timeOf(row);
        if (when?.clock === undefined) continue;
        const previous = latest.get(when.name);
        timed++;
        if (previous?.day === when.day && previous.clock?.time !== when.clock.time) withinDays++;
        if (when.clock.time > '09:00:00' && when.clock.time < '17:30:00') inSession++;
        latest.set(when.name, when);
        days.add(when.day);
      } catch (error) {
        // The row is refused when its turn comes.
        if (!(error instanceof RowFault)) throw error;
      }
    }
    if (rows >= 1_000 && (timed === 0 || withinDays > timed / 2)) break;
  }
  return withinDays > timed * SHARE_WITHIN_DAYS || (days.size === 1 && inSession === timed);
}
