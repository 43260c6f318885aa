import type { VNode } from 'preact';
import { secondsOf } from '../parts/times';
import { useView } from '../shell/view';
import { GUTTER, spanOf } from './time-chart';

export interface ChartMark {
  readonly id: string;
  readonly lane: 'Divisor' | 'Reviews' | 'Rollovers' | 'Corrections';
  readonly day: string;
  readonly label: string;
  explanation(): VNode;
}

/** A lane is one stop for the Tab key, however many marks it has. The arrow keys move along it. */
function moveFocus(event: KeyboardEvent): void {
  const mark = event.target as HTMLElement;
  const next = { ArrowLeft: mark.previousElementSibling, ArrowRight: mark.nextElementSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
}

export function MarkLanes({ marks, times }: { marks: readonly ChartMark[]; times: readonly string[] }): VNode {
  const { amended, parameters } = useView();
  const [first, last] = spanOf(times);
  const shareOf = ({ day }: ChartMark): number => (secondsOf(day) - first) / (last - first);
  const inView = marks.filter((mark) => shareOf(mark) >= 0 && shareOf(mark) <= 1);
  return (
    <div class="lanes">
      {[...new Set(inView.map(({ lane }) => lane))].map((lane) => {
        const own = inView.filter((mark) => mark.lane === lane).sort((a, b) => shareOf(a) - shareOf(b));
        const stop = own.find(({ id }) => id === parameters.mark) ?? own.at(-1);
        return (
          <div class="lane" key={lane} style={{ gridTemplateColumns: `${GUTTER.left}px 1fr ${GUTTER.right}px` }}>
            <span>{lane}</span>
            <div role="toolbar" aria-label={`Marks: ${lane}`} onKeyDown={moveFocus}>
              {own.map((mark, place) => (
                <a
                  key={mark.id}
                  class={`mark ${lane.toLowerCase()}`}
                  href={amended({ mark: mark.id })}
                  title={`${mark.day}: ${mark.label}`}
                  aria-current={mark.id === parameters.mark}
                  tabIndex={mark === stop ? 0 : -1}
                  style={{
                    left: `${shareOf(mark) * 100}%`,
                    // Marks of one day stand side by side, so that each can be clicked.
                    marginLeft: `${(place - own.findIndex(({ day }) => day === mark.day)) * 6}px`,
                  }}
                />
              ))}
            </div>
          </div>
        );
      })}
    </div>
  );
}
