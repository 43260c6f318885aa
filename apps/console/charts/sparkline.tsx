import type { VNode } from 'preact';
import { colour } from '../shell/theme';
import { usePlot } from './plot';

export function Sparkline({ levels }: { levels: readonly string[] }): VNode {
  const element = usePlot(
    () => ({
      data: [[...levels.keys()], levels.map(Number)],
      options: {
        height: 24,
        padding: [2, 0, 2, 0],
        pxAlign: false,
        cursor: { show: false },
        legend: { show: false },
        axes: [{ show: false }, { show: false }],
        scales: {
          x: { time: false },
          y: { range: (_, low, high) => (low < high ? [low, high] : [low - 1, high + 1]) },
        },
        series: [{}, { stroke: colour('line-1'), width: 1.25, points: { show: false } }],
      },
    }),
    [levels.join()],
  );
  return <div class="sparkline" ref={element} aria-hidden="true" />;
}
