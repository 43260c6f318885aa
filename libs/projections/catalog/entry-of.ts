import { dayOfTime, isObservationType, later, parseInstant, readPack, stampAt } from '#events';
import type { LedgerRecord } from '#ledger';
import type { Entry } from './catalog';
import { roleOf } from './indexer';

type Span = Pick<Entry, 'role' | 'firstDay' | 'lastDay' | 'firstStamp' | 'lastStamp'>;

function spanOf({ type, time, data }: Pick<LedgerRecord, 'type' | 'time' | 'data'>): Span {
  if (!isObservationType(type)) {
    const [role, day] = [roleOf(type), dayOfTime(time)];
    const stamp = (role === 'mark' ? parseInstant(time)?.stamp : undefined) ?? null;
    return { role, firstDay: day, lastDay: day, firstStamp: stamp, lastStamp: stamp };
  }
  const pack = readPack(data);
  if (pack.dates)
    return { role: 'daily', firstDay: time, lastDay: pack.dates.reduce(later), firstStamp: null, lastStamp: null };
  const [firstStamp, lastStamp] = [stampAt(pack, 0), stampAt(pack, pack.of.length - 1)];
  return { role: 'ticks', firstDay: time, lastDay: time, firstStamp, lastStamp };
}

/** The entry that a record will have once it is stored. It has no hash until then. */
export function entryOf(
  record: Pick<LedgerRecord, 'position' | 'count' | 'type' | 'actor' | 'time' | 'data'>,
  commitStart: number,
): Entry {
  const { position, count, type, actor } = record;
  return { position, count, type, actor, ...spanOf(record), commitStart, hash: '' };
}
