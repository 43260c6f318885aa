import type { History } from '#operations';
import { getWhole, INDICES_PER_HISTORY } from '../../api/client';
import { useQuery } from '../../api/hooks';
import { useView } from '../../shell/view';

export interface LastCloses {
  readonly day: string;
  readonly levels: ReadonlyMap<string, string | undefined>;
}

/** What a close's preview is compared with. The levels of `status` will not do, since they may be live marks. */
export function useLastCloses(preview: object | undefined): LastCloses | undefined {
  const { lastClosed: day, indices } = useView().status;
  const names = indices.slice(0, INDICES_PER_HISTORY).map(({ index }) => index);
  const history = useQuery(preview ? day : null, (signal) =>
    getWhole<History>('history', { indices: names.join(), from: day, to: day }, signal),
  );
  const levels = history.data?.rows.map(({ index, level }) => [index, level ?? undefined] as const);
  return day && levels ? { day, levels: new Map(levels) } : undefined;
}
