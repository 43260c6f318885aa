import type { IndexStatus } from '#operations';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { MarkLanes } from '../../charts/mark-lanes';
import { TimeChart } from '../../charts/time-chart';
import { DayInput, onSubmitted, Options } from '../../parts/forms';
import { Panel } from '../../parts/layout';
import { Empty, Failure, Loaded, Note } from '../../parts/states';
import { businessTime, dayOf, daysBefore, wallClock } from '../../parts/times';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { useCorrectionsOf } from './corrections-of-index';
import { linesOf } from './lines';
import { marksOf, PointExplanation } from './marks';
import { type IndexRecords, MOST_OVERLAID } from './records';

const PERIODS = { '1M': 31, '6M': 183, '1Y': 366, '5Y': 1_827 };
const WHOLE = { from: null, to: null };

/** Those that it is calculated from or that are calculated from it, at any remove. */
function relatedTo(index: IndexStatus, all: readonly IndexStatus[]): IndexStatus[] {
  const family = new Set([index]);
  for (const member of family) {
    for (const other of all)
      if (member.dependsOn.includes(other.index) || other.dependsOn.includes(member.index)) family.add(other);
  }
  return [...family].slice(1);
}

function Overlays({ index, overlaid }: IndexRecords): VNode {
  const { status, amended } = useView();
  const names = overlaid.map((each) => each.index);
  const related = relatedTo(index, status.indices);
  const offered = (indices: readonly IndexStatus[]): string[] =>
    indices.filter((each) => each !== index && !overlaid.includes(each)).map((each) => each.index);
  return (
    <>
      {names.map((name) => (
        <a
          class="button"
          href={amended({ with: names.filter((other) => other !== name).join() })}
          aria-label={`Remove ${name}`}
        >
          {name} ×
        </a>
      ))}
      <select
        key={names.join()}
        aria-label="Overlay"
        disabled={names.length >= MOST_OVERLAID}
        onChange={({ currentTarget }) => navigate(amended({ with: [...names, currentTarget.value].join() }))}
      >
        <option value="">Overlay…</option>
        <optgroup label="Related">
          <Options values={offered(related)} />
        </optgroup>
        <optgroup label="Others">
          <Options values={offered(status.indices.filter((each) => !related.includes(each)))} />
        </optgroup>
      </select>
    </>
  );
}

function Period({ index, time }: IndexRecords): VNode {
  const { parameters, amended } = useView();
  const { day, from, to } = parameters;
  const last = dayOf(time ?? index.baseDate);
  const choice = (label: string, changes: Parameters<typeof amended>[0], isChosen: boolean): VNode => (
    <a href={amended(changes)} aria-current={isChosen}>
      {label}
    </a>
  );
  return (
    <div class="row chart-tools">
      <span class="segments">
        {choice('Closes', { ...WHOLE, day: null, mark: null }, !day)}
        {choice('15 s levels', { ...WHOLE, day: day ?? last, mark: null }, Boolean(day))}
      </span>
      <span class="segments">
        {Object.entries(day ? {} : PERIODS).map(([label, days]) => {
          const start = daysBefore(last, days);
          return start > index.baseDate && choice(label, { from: start, to: null }, from === start && !to);
        })}
        {choice(day ? 'Whole day' : 'All', WHOLE, !from && !to)}
      </span>
      <form class="row" onSubmit={onSubmitted((values) => navigate(amended({ ...WHOLE, ...values })))}>
        {day ? (
          <label>
            Day <DayInput name="day" value={day} />
          </label>
        ) : (
          <>
            <label>
              From <DayInput name="from" value={from} />
            </label>
            <label>
              To <DayInput name="to" value={to} />
            </label>
          </>
        )}
        <button>Show</button>
      </form>
      <span class="muted hint">Drag to zoom. Click a point or a mark.</span>
    </div>
  );
}

export function LevelChart(records: IndexRecords): VNode {
  const { index, history, levels, divisor, decisions } = records;
  const { parameters, amended } = useView();
  const { day } = parameters;
  const { times, lines } = useMemo(() => linesOf(records), [levels]);
  const corrections = useCorrectionsOf(index.index);
  const marks = day ? [] : marksOf(records, corrections.data ?? []);
  const mark = marks.find(({ id }) => id === parameters.mark);
  const point = levels.find((row) => row.index === index.index && wallClock(row.time) === parameters.mark);
  const failed = [divisor, decisions, corrections].find(({ error }) => error);
  const title = day ? `15 s levels of ${day}` : 'Closes';
  const close = <a href={amended({ mark: null })}>Close</a>;
  return (
    <>
      <Panel title={title} tools={<Overlays {...records} />}>
        <Period {...records} />
        <div class="chart-room">
          <Loaded query={history}>
            {({ notes }) => (
              <>
                {times.length === 0 ? (
                  <Empty>{index.index} has no level in this period.</Empty>
                ) : (
                  <TimeChart
                    label={`Chart of ${index.index}: ${title}`}
                    height={260}
                    times={times}
                    lines={lines}
                    onZoom={(from = '', to = '') => navigate(amended({ from: wallClock(from), to: wallClock(to) }))}
                    onPick={(time) => navigate(amended({ mark: wallClock(time) }))}
                  />
                )}
                <MarkLanes marks={marks} times={times} />
                {notes.map((note) => (
                  <Note tone="warn">{note}</Note>
                ))}
              </>
            )}
          </Loaded>
        </div>
        <Failure error={failed?.error} onRetry={failed?.retry} />
      </Panel>
      {mark && (
        <Panel title={`${mark.day}: ${mark.label}`} tools={close}>
          {mark.explanation()}
        </Panel>
      )}
      {point && (
        <Panel title={`${index.index} at ${businessTime(point.time)}`} tools={close}>
          <PointExplanation row={point} />
        </Panel>
      )}
    </>
  );
}
