import type { ComparedRow } from '#operations';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { type Line, TimeChart } from '../../charts/time-chart';
import { Panel } from '../../parts/layout';
import { isDay } from '../../parts/times';

/** Both series, and beneath them the gap, which is too small to see between them. Dragging zooms both. */
export function GapCharts({ rows }: { rows: readonly ComparedRow[] }): VNode {
  const [span, setSpan] = useState<readonly [string, string]>();
  const { times, series, gap } = useMemo(() => {
    // Times within days and whole days do not share an axis.
    const timed = rows.filter(({ time }) => !isDay(time));
    const shown = (timed.length > 0 ? timed : rows).filter(({ time }) => !span || (time >= span[0] && time <= span[1]));
    const line = (label: string, colour: string, field: 'level' | 'theirs' | 'difference'): Line => ({
      label,
      colour,
      figures: shown.map((row) => row[field]),
    });
    return {
      times: shown.map(({ time }) => time),
      series: [
        line('Ours', 'line-1', 'level'),
        { ...line('Theirs', 'line-published', 'theirs'), style: 'dashed' as const },
      ],
      gap: [{ ...line('Ours less theirs', 'line-4', 'difference'), style: 'stepped' as const }],
    };
  }, [rows, span]);
  const zoom = (from?: string, to?: string): void => setSpan(from && to ? [from, to] : undefined);
  return (
    <Panel
      title="Both series, and the gap"
      tools={
        span ? (
          <button onClick={() => zoom()}>Show all</button>
        ) : (
          <span class="muted">Drag across a chart to zoom.</span>
        )
      }
    >
      <TimeChart label="Our levels and theirs" times={times} lines={series} height={260} onZoom={zoom} />
      <TimeChart label="The gap in points" times={times} lines={gap} height={150} onZoom={zoom} />
    </Panel>
  );
}
