import { addDays, type Day, END_OF_DAY, parseInstant, type Stamp, stampAt } from '#events';
import { EXT_HOURS, MARK_INTERVAL, markAtOrAfter } from '#methodology';
import type { Knowledge } from '../fold/knowledge';
import type { Timeline } from '../fold/timeline';

/** The instants of a day at which something comes in, or may. */
function* instantsOf({ stored, position, suppositions, facts, calendar }: Knowledge, day: Day): Generator<Stamp> {
  const { opens, lastMark } = calendar.hours(day);
  yield* [opens, lastMark + 1];
  for (const { position: pack, count, firstStamp, lastStamp } of stored.catalog.entriesOfDay('ticks', day, position)) {
    const [first, last] = [markAtOrAfter(firstStamp ?? 0), markAtOrAfter(lastStamp ?? END_OF_DAY)];
    // A pack with more rows than marks is not worth opening to find the marks that it leaves alone.
    if (count > (last - first) / MARK_INTERVAL)
      for (let stamp = first; stamp <= last; stamp += MARK_INTERVAL) yield stamp;
    else for (let row = 0; row < count; row++) yield stampAt(stored.tape.open(pack).pack, row);
  }
  for (const corrected of [stored.corrected, suppositions.correction]) yield* corrected?.stampsOn(day) ?? [];
  for (const { fact: definition } of facts.all('definition', ''))
    for (const { fact } of facts.between('intervention', definition.index, addDays(day, -1), day))
      yield parseInstant(('at' in fact ? fact.at : fact.until) ?? '')?.stamp ?? 0;
}

/** Cuts a day's marks into runs within which nothing comes in, in any of some histories. A live mark is a run of its own. */
export function steadyRuns(
  histories: readonly Timeline[],
  day: Day,
  live: readonly Stamp[],
): (readonly [Stamp, Stamp])[] {
  const starts = new Set([EXT_HOURS.opens, ...live.flatMap((stamp) => [stamp, stamp + MARK_INTERVAL])]);
  for (const { knowledge } of histories)
    for (const instant of instantsOf(knowledge, day)) starts.add(markAtOrAfter(instant));
  // EXT's hours take in those of every other index.
  const ordered = [...starts]
    .filter((stamp) => stamp >= EXT_HOURS.opens && stamp <= EXT_HOURS.lastMark)
    .sort((a, b) => a - b);
  return ordered.map((first, place) => [
    first,
    (ordered[place + 1] ?? EXT_HOURS.lastMark + MARK_INTERVAL) - MARK_INTERVAL,
  ]);
}
