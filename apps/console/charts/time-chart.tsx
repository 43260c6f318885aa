import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { grouped } from '../parts/figures';
import { businessTime, isDay, secondsOf, timeOfSeconds } from '../parts/times';
import { NOTHING } from '../parts/values';
import { colour } from '../shell/theme';
import { usePlot } from './plot';

export interface Line {
  readonly label: string;
  /** The name of a colour in the style sheet. */
  readonly colour: string;
  /** One for each time. The legend shows these as they are; a float only places them. */
  readonly figures: readonly (string | null | undefined)[];
  /** Multiplies where a figure is drawn. */
  readonly scale?: number;
  readonly style?: 'dashed' | 'stepped';
  readonly onRightAxis?: boolean;
}

interface TimeChartProps {
  readonly label: string;
  readonly times: readonly string[];
  readonly lines: readonly Line[];
  readonly height: number;
  readonly unit?: string;
  readonly onZoom?: (from: string | undefined, to: string | undefined) => void;
  readonly onPick?: (time: string) => void;
}

/** The room on either side of the plot, which the lanes of marks beneath it keep too. */
export const GUTTER = { left: 88, right: 64 };

const DAY = 86_400;
const DAY_STEPS = [1, 2, 7, 14, 30, 60, 90, 180, 365, 730, 1_825, 3_650].map((days) => days * DAY);
const DRAG_PIXELS = 6;

function tickOf(seconds: number, step: number): string {
  const time = timeOfSeconds(seconds);
  if (step < DAY) return time.slice(11, step < 60 ? 19 : 16);
  return time.slice(0, step >= 365 * DAY ? 4 : step >= 28 * DAY ? 7 : 10);
}

/** The ends of the time axis. A single point gets some room around it. */
export function spanOf(times: readonly string[]): [number, number] {
  const [first, last] = [secondsOf(times[0] ?? ''), secondsOf(times.at(-1) ?? '')];
  const room = first < last ? 0 : isDay(times[0] ?? '') ? DAY : 15;
  return [first - room, last + room];
}

function axesOf({ times, lines, unit = '' }: TimeChartProps): uPlot.Axis[] {
  const common = {
    stroke: colour('muted'),
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: colour('grid'), width: 1 },
    ticks: { show: false },
  };
  const values: uPlot.Axis['values'] = (_, ticks, __, ___, step) =>
    ticks.map((tick) => grouped(tick.toFixed(String(step).split('.')[1]?.length ?? 0)) + unit);
  return [
    {
      ...common,
      size: 28,
      space: 90,
      ...(isDay(times[0] ?? '') && { incrs: DAY_STEPS }),
      values: (_, ticks, __, ___, step) => ticks.map((tick) => tickOf(tick, step)),
    },
    { ...common, size: GUTTER.left, values },
    ...(lines.some(({ onRightAxis }) => onRightAxis)
      ? [{ ...common, scale: 'right', side: 1, size: GUTTER.right, grid: { show: false }, values }]
      : []),
  ];
}

function seriesOf(line: Line, unit = ''): uPlot.Series {
  return {
    label: line.label,
    stroke: colour(line.colour),
    width: 1.5,
    scale: line.onRightAxis ? 'right' : 'y',
    points: { size: 5, fill: colour(line.colour), space: 14 },
    ...(line.style === 'dashed' && { dash: [5, 3] }),
    ...(line.style === 'stepped' && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
    value: (_, __, ___, place) => {
      const figure = line.figures[place ?? line.figures.length - 1];
      return figure ? grouped(figure) + unit : NOTHING;
    },
  };
}

/** Dragging asks for a zoom, and a click picks a point. The caller decides what is in view, so that the URL can hold it. */
export function TimeChart(props: TimeChartProps): VNode {
  const { label, times, lines, height, unit } = props;
  const latest = useRef(props);
  latest.current = props;
  const zoom = (plot: uPlot): void => {
    const { left, width } = plot.select;
    if (width >= DRAG_PIXELS) latest.current.onZoom?.(times[plot.posToIdx(left)], times[plot.posToIdx(left + width)]);
  };
  const listen = (plot: uPlot): void => {
    let pressedAt = 0;
    plot.over.addEventListener('mousedown', ({ clientX }) => (pressedAt = clientX));
    plot.over.addEventListener('click', ({ clientX }) => {
      const time = times[plot.cursor.idx ?? -1];
      if (time && Math.abs(clientX - pressedAt) < DRAG_PIXELS) latest.current.onPick?.(time);
    });
  };
  const element = usePlot(
    () => ({
      data: [
        times.map(secondsOf),
        ...lines.map(({ figures, scale = 1 }) => figures.map((figure) => (figure ? Number(figure) * scale : null))),
      ],
      options: {
        height,
        padding: [12, lines.some(({ onRightAxis }) => onRightAxis) ? 0 : GUTTER.right, 0, 0],
        tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1_000), 'Etc/UTC'),
        scales: { x: { range: spanOf(times) } },
        // By default uPlot swallows a click during which the mouse moved at all.
        cursor: {
          y: false,
          drag: { x: Boolean(props.onZoom), setScale: false, dist: DRAG_PIXELS, click: () => undefined },
        },
        axes: axesOf(props),
        series: [
          { label: 'At', value: (_, __, ___, place) => businessTime(times[place ?? times.length - 1] ?? '') },
          ...lines.map((line) => seriesOf(line, unit)),
        ],
        hooks: { setSelect: [zoom], ready: [listen] },
      },
    }),
    [times, lines],
  );
  return <div class="chart" ref={element} role="group" aria-label={label} />;
}
