import { plainDecimal, present, readPack, stampAt, type StoredPack } from '#events';
import type { Preceding } from '../writing/plan';
import type { Staging } from './staging';

/** Both packs are in time order. A tick with an id of its own is judged by that id alone. */
function shareATick(own: StoredPack, other: StoredPack): boolean {
  const nameAt = ({ names, of }: StoredPack, row: number): string | undefined => names[present(of[row])];
  let start = 0;
  return own.of.some((_, row) => {
    if (own.ids?.[row]) return false;
    const stamp = stampAt(own, row);
    while (start < other.of.length && stampAt(other, start) < stamp) start += 1;
    for (let twin = start; twin < other.of.length && stampAt(other, twin) === stamp; twin += 1) {
      if (nameAt(own, row) !== nameAt(other, twin)) continue;
      if (plainDecimal(own.valueAt(row)) === plainDecimal(other.valueAt(twin))) return true;
    }
    return false;
  });
}

/** Another write's ticks change what an import decides only if one of them is one of its own, or has one of its ids. */
export function cannotClashWith({ tickPacks, spool }: Staging): (record: Preceding) => boolean {
  let opened: { readonly key: number; readonly pack: StoredPack } | undefined;
  return ({ role, type, firstDay, firstStamp, lastStamp, data }) => {
    if (role !== 'ticks') return role === 'mark' || role === 'other';
    const overlapping = tickPacks.filter(
      ({ draft, first, last }) =>
        draft.type === type && draft.time === firstDay && first <= (lastStamp ?? 0) && last >= (firstStamp ?? 0),
    );
    if (overlapping.length === 0 && !spool.hasIds) return true;
    const other = readPack(data());
    if (spool.hasIds && other.ids?.some((id) => id !== null && spool.hasId(id))) return false;
    return !overlapping.some((spooled) => {
      if (opened?.key !== spooled.key) opened = { key: spooled.key, pack: spool.pack(spooled) };
      return shareATick(opened.pack, other);
    });
  };
}
