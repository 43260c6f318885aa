import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { useTheme } from '../shell/theme';

export interface PlotPlan {
  readonly options: Omit<uPlot.Options, 'width'>;
  readonly data: uPlot.AlignedData;
}

/** Keeps a plot as wide as its element, and draws it anew when `inputs` or the theme change. */
export function usePlot(plan: () => PlotPlan, inputs: readonly unknown[]): RefObject<HTMLDivElement | null> {
  const element = useRef<HTMLDivElement>(null);
  const theme = useTheme();
  useLayoutEffect(() => {
    const host = element.current;
    if (host === null) return undefined;
    const { options, data } = plan();
    const plot = new uPlot({ ...options, width: host.clientWidth }, data, host);
    const observer = new ResizeObserver(() => {
      if (host.clientWidth !== plot.width) plot.setSize({ width: host.clientWidth, height: options.height });
    });
    observer.observe(host);
    return () => {
      observer.disconnect();
      plot.destroy();
    };
  }, [theme, ...inputs]);
  return element;
}
