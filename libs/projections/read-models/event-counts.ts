import { DAY_TYPES, type Day, earlier, END, FACT_TYPES, later } from '#events';
import type { Entry } from '../catalog/catalog';
import { searchEntries } from '../catalog/entry-search';
import type { Period, Reading } from './reading';

/** The events of one type that one actor recorded, with their first and last business date. */
export interface EventCount extends Required<Period> {
  readonly actor: string;
  readonly type: string;
  readonly count: number;
}

const COUNTED = [...FACT_TYPES, ...DAY_TYPES, 'LevelsPublished'];

/** The imported facts, closes and live marks of a period. Only a pack that reaches outside it is opened. */
export function eventCounts({ fold, position }: Reading, { from, to }: Required<Period>): EventCount[] {
  const counts = new Map<string, EventCount>();
  const add = ({ actor, type }: Entry, count: number, first: Day, last: Day): void => {
    const key = `${type}\n${actor}`;
    const sofar = counts.get(key) ?? { count: 0, from: first, to: last };
    counts.set(key, {
      actor,
      type,
      count: sofar.count + count,
      from: earlier(sofar.from, first),
      to: later(sofar.to, last),
    });
  };
  for (const entry of searchEntries(fold.catalog, { streams: [], always: [], from, to }, 1, position)) {
    if (!COUNTED.includes(entry.type)) continue;
    if (entry.firstDay >= from && entry.lastDay <= to) add(entry, entry.count, entry.firstDay, entry.lastDay);
    else
      for (const day of fold.tape.open(entry.position).pack.dates ?? [])
        if (day >= from && day <= to) add(entry, 1, day, day);
  }
  return [...counts.values()];
}

/** The day of the ledger's first live mark. It is past every date if there is none. */
export function firstLiveDay({ fold, position }: Reading): Day {
  const [first] = searchEntries(fold.catalog, { streams: [], always: [], types: ['LevelsPublished'] }, 1, position);
  return first?.firstDay ?? END;
}
