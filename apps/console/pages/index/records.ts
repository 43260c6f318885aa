import type { Decisions, DivisorLog, History, IndexStatus, LevelRow } from '#operations';
import { useMemo } from 'preact/hooks';
import { indexPath } from '../../api/client';
import { type Query, useList } from '../../api/hooks';
import { dayOf, isAtOrBefore } from '../../parts/times';
import { useView } from '../../shell/view';

/** What the chart and the tabs of an index's page share. */
export interface IndexRecords {
  readonly index: IndexStatus;
  readonly isBasket: boolean;
  /** Of the level at the head of the page. Null before the first one. */
  readonly time: string | null;
  readonly overlaid: readonly IndexStatus[];
  /** The closes, or one day's 15 s levels, of this index and those overlaid. */
  readonly history: Query<History>;
  /** Those of them that lie in the period zoomed to. */
  readonly levels: readonly LevelRow[];
  readonly divisor: Query<DivisorLog>;
  readonly decisions: Query<Decisions>;
}

export const MOST_OVERLAID = 4;

export function useIndexRecords(index: IndexStatus, time: string | null): IndexRecords {
  const { status, at, parameters } = useView();
  const { day, from = '', to } = parameters;
  const isBasket = index.kind === 'market-cap' || index.kind === 'performance';
  const names = parameters.with?.split(',') ?? [];
  const overlaid = status.indices
    .filter((each) => each !== index && names.includes(each.index))
    .slice(0, MOST_OVERLAID);
  const limit = at ? time : null;
  const period = { to: limit && dayOf(limit) };
  const history = useList<History>('history', {
    indices: [index, ...overlaid].map((each) => each.index).join(),
    ...(day ? { from: day, to: day, intraday: true } : period),
  });
  const levels = useMemo(
    () =>
      (history.data?.rows ?? []).filter(
        (row) =>
          row.time >= from && isAtOrBefore(row.time, to || row.time) && isAtOrBefore(row.time, limit ?? row.time),
      ),
    [history.data, from, to, limit],
  );
  const divisor = useList<DivisorLog>(isBasket ? indexPath(index.index, 'divisor') : null, period);
  const decisions = useList<Decisions>(indexPath(index.index, 'decisions'), period);
  return { index, isBasket, time, overlaid, history, levels, divisor, decisions };
}
