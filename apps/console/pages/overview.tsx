import type { History, IndexStatus, Level, LevelRow } from '#operations';
import type { VNode } from 'preact';
import type { VerificationRun } from '../api/answers';
import { ApiError, get, indexPath, INDICES_PER_HISTORY } from '../api/client';
import { useList, useQuery } from '../api/hooks';
import { Sparkline } from '../charts/sparkline';
import { counted, difference, grouped, isSumOfPoints, percentChange } from '../parts/figures';
import { PageHeading, Terms } from '../parts/layout';
import { choiceName } from '../parts/names';
import { Failure, Loaded, Note } from '../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../parts/table';
import { businessTime, dayOf, daysBefore, inForceAt, isAtOrBefore, recordedTime } from '../parts/times';
import { Badges, ExplainLink, Hash, IndexLink, NOTHING } from '../parts/values';
import { plainly } from '../parts/wording';
import { hrefOf } from '../shell/route';
import { useView } from '../shell/view';
import { FirstSteps } from './first-steps';

type Row = Omit<IndexStatus, 'status'> & { readonly status: string; readonly closes: readonly LevelRow[] };

/** A level at an earlier time, or why there was none. Undefined before the index's base date. */
type Outcome = Level | ApiError | undefined;

const SPARKLINE_DAYS = 91;

function wordsOf({ status, flags, deferred, discontinued, time }: Row): string[] {
  const hasEnded = discontinued && time && time >= discontinued.afterCloseOf;
  return [...new Set([status, ...flags, ...(deferred ? ['deferred'] : []), ...(hasEnded ? ['discontinued'] : [])])];
}

const COLUMNS: readonly Column<Row>[] = [
  { heading: 'Index', value: ({ index }) => index, show: ({ index }) => <IndexLink index={index} /> },
  {
    heading: 'Name',
    value: ({ name }) => name,
    show: ({ name, kind }) => name ?? <span class="muted">{choiceName(kind)}</span>,
    kind: 'prose',
  },
  figureColumn(
    'Level',
    ({ level }) => level,
    ({ index, level, time }) =>
      level && time ? (
        <ExplainLink index={index} time={time}>
          {grouped(level)}
        </ExplainLink>
      ) : (
        NOTHING
      ),
  ),
  changeColumn('Change', ({ change }) => change),
  changeColumn('Change %', ({ changePercent }) => changePercent, '%'),
  {
    heading: 'Three months',
    kind: 'picture',
    show: ({ closes }) => closes.length > 1 && <Sparkline levels={closes.flatMap(({ level }) => level ?? [])} />,
  },
  { heading: 'As of', value: ({ time }) => time, show: ({ time }) => (time ? businessTime(time) : NOTHING) },
  {
    heading: 'Status',
    kind: 'prose',
    value: (row) => wordsOf(row).join(' '),
    show: (row) => <Badges words={wordsOf(row)} />,
  },
];

/** An index as it stood at an earlier time, with its change from the close before. */
function rowAt(row: Row, then: Outcome): Row {
  if (then === undefined || then instanceof ApiError)
    return {
      ...row,
      level: null,
      time: null,
      status: 'no-level',
      flags: [],
      deferred: null,
      change: null,
      changePercent: null,
    };
  const { level, time, status, flags } = then;
  const before = row.closes.findLast((close) => close.time < dayOf(time))?.level;
  const changePercent = isSumOfPoints(row.kind) ? null : percentChange(before, level);
  return { ...row, level, time, status, flags, deferred: null, change: difference(before, level), changePercent };
}

/** An index may well have no level at some time. Any other failure is the page's. */
function unlessAbsent(error: unknown): ApiError {
  if (error instanceof ApiError && [404, 422].includes(error.status)) return error;
  throw error;
}

function Indices(): VNode {
  const { status, at, published } = useView();
  const { indices, position } = status;
  const last = at ? dayOf(at) : status.lastClosed;
  const history = useList<History>(last && indices.length > 0 ? 'history' : null, {
    indices: indices
      .slice(0, INDICES_PER_HISTORY)
      .map(({ index }) => index)
      .join(),
    from: last && daysBefore(last, SPARKLINE_DAYS),
    to: last,
  });
  const levelAt = async ({ index, baseDate }: IndexStatus, signal: AbortSignal): Promise<Outcome> => {
    if (!at || at < baseDate) return undefined;
    const asked = { at: inForceAt(at), knownAt: position, published };
    return get<Level>(indexPath(index, 'level'), asked, signal).catch(unlessAbsent);
  };
  const levels = useQuery(at ?? null, (signal) => Promise.all(indices.map((each) => levelAt(each, signal))), position);
  const rows = indices.map((each): Row => {
    const closes = history.data?.rows.filter(
      ({ index, time }) => index === each.index && isAtOrBefore(time, at ?? time),
    );
    return { ...each, closes: closes ?? [] };
  });
  const reasons = new Set(levels.data?.flatMap((then) => (then instanceof ApiError ? then.message : [])));
  const table = (shown: readonly Row[]): VNode => (
    <Table title="Indices" columns={COLUMNS} rows={shown} empty="The ledger holds no index at this position." />
  );
  return (
    <>
      {!levels.error && <Failure error={history.error} onRetry={history.retry} />}
      {[...reasons].map((reason) => (
        <Note tone="warn">{plainly(reason)}</Note>
      ))}
      {at ? (
        <Loaded query={levels}>{(then) => table(rows.map((row, place) => rowAt(row, then[place])))}</Loaded>
      ) : (
        table(rows)
      )}
    </>
  );
}

function LastVerification(): VNode {
  const { status, link } = useView();
  const { data, error } = useQuery('run', () => get<VerificationRun>('verifications/latest'), status.position);
  if (data === undefined) return <span class="muted">{error ? 'Unknown' : '…'}</span>;
  const words = { none: 'Not run yet', running: 'Running', passed: 'Passed', failed: 'Failed' };
  return (
    <>
      <a href={link(['verify'])} class={data.state === 'failed' ? 'down' : data.state === 'passed' ? 'up' : undefined}>
        {words[data.state]}
      </a>
      <small>
        {data.state === 'passed' && data.position !== undefined && `through ${grouped(data.position)}, `}
        {data.finishedAt && recordedTime(data.finishedAt)}
      </small>
    </>
  );
}

/** In one line, since Today has the details. */
function NextClose(): VNode | null {
  const { nextClose, lacks, wouldCarry, indices } = useView().status;
  const [first, ...more] = lacks;
  if (indices.length === 0 || (!first && wouldCarry.length === 0)) return null;
  return (
    <Note>
      <strong>To close {first?.day ?? nextClose}:</strong>{' '}
      {first ? plainly(first.message) : `As things stand, it would carry ${counted(wouldCarry.length, 'input')} over.`}{' '}
      {more.length > 0 && `And ${counted(more.length, 'more obstacle')}. `}
      <a href={hrefOf(['today'])}>Open Today</a>
    </Note>
  );
}

export function Overview(): VNode {
  const { status, knownAt } = useView();
  const { position, hash, recordedAt, lastClosed, nextClose, rules, newestRules } = status;
  const isStarting = !knownAt && lastClosed === null;
  return (
    <>
      <PageHeading title="Overview" />
      <Terms
        tiles
        terms={[
          ['Last closed day', [lastClosed ?? 'None', nextClose && <small>next: {nextClose}</small>]],
          [
            knownAt ? 'Head then' : 'Head',
            [
              grouped(position),
              <small>
                <Hash value={hash} />
              </small>,
            ],
          ],
          ['Last recorded', recordedAt ? [recordedTime(recordedAt), <small>Paris time</small>] : 'Nothing yet'],
          ['Last verification', <LastVerification />],
        ]}
      />
      {newestRules > rules && (
        <Note>
          This ledger is calculated by version {rules} of the rules, and version {newestRules} exists. No figure changes
          until an administrator adopts it, which shows its effects first and leaves a notice.
        </Note>
      )}
      {isStarting && <FirstSteps />}
      {(!isStarting || status.indices.length > 0) && <Indices />}
      {!knownAt && !isStarting && <NextClose />}
    </>
  );
}
