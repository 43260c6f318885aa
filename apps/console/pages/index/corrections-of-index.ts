import type { Corrections, Notice } from '#operations';
import { get } from '../../api/client';
import { type Query, useList, useQuery } from '../../api/hooks';
import { useView } from '../../shell/view';
import type { PlacedCorrection } from './marks';

/** What a correction did never changes, and finding it out compares whole histories, so each is asked once. */
const firstDays = new Map<string, (index: string) => string | null | undefined>();

async function firstDayOf(
  correction: Corrections['rows'][number],
  index: string,
  signal: AbortSignal,
): Promise<string | null | undefined> {
  const { id, treatment, recordedAt, bookedOn } = correction;
  if (treatment === 'forward') return bookedOn;
  const key = `${id} ${recordedAt}`;
  if (!firstDays.has(key)) {
    const { indices } = await get<Notice>(`corrections/${encodeURIComponent(id)}`, {}, signal);
    firstDays.set(key, (name) => indices.find((effect) => effect.index === name)?.from);
  }
  return firstDays.get(key)?.(index);
}

/** A restatement stands on the first day that it changed in this index, and a forward correction on the day it was booked. */
export function useCorrectionsOf(index: string): Query<PlacedCorrection[]> {
  const { published } = useView();
  const list = useList<Corrections>('corrections');
  const rows = list.data?.rows.filter(({ treatment }) => !published || treatment === 'forward');
  const placed = useQuery(rows ? `${index} ${rows.length}` : null, async (signal) => {
    const found: PlacedCorrection[] = [];
    for (const correction of rows ?? []) {
      const day = await firstDayOf(correction, index, signal);
      if (day) found.push({ ...correction, day });
    }
    return found;
  });
  return list.error ? { error: list.error, retry: list.retry } : placed;
}
