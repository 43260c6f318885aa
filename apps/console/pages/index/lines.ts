import type { LevelRow } from '#operations';
import type { Line } from '../../charts/time-chart';
import { isSumOfPoints } from '../../parts/figures';
import type { IndexRecords } from './records';

/** The level as first published, where it differs, joined to the points on either side at which the two agree. */
function firstPublished(rows: readonly LevelRow[]): Line['figures'] {
  const differs = (place: number): boolean => rows[place]?.publishedLevel !== undefined;
  return rows.map((row, place) =>
    differs(place) ? row.publishedLevel : differs(place - 1) || differs(place + 1) ? row.level : null,
  );
}

export function linesOf({ index, overlaid, levels }: IndexRecords): { times: string[]; lines: Line[] } {
  const own = levels.filter((row) => row.index === index.index);
  const times = own.map(({ time }) => time);
  const lines: Line[] = [{ label: index.index, colour: 'line-1', figures: own.map(({ level }) => level) }];
  if (own.some(({ publishedLevel }) => publishedLevel))
    lines.push({
      label: 'As first published',
      colour: 'line-published',
      style: 'dashed',
      figures: firstPublished(own),
    });
  for (const [place, other] of overlaid.entries()) {
    const byTime = new Map(levels.filter((row) => row.index === other.index).map(({ time, level }) => [time, level]));
    const figures = times.map((time) => byTime.get(time));
    const meeting = figures.findIndex((figure, at) => Number(figure) > 0 && Number(own[at]?.level) > 0);
    const onRightAxis = isSumOfPoints(index.kind) || isSumOfPoints(other.kind) || meeting < 0;
    lines.push({
      label: `${other.index} (${onRightAxis ? 'right axis' : 'rescaled'})`,
      colour: `line-${place + 2}`,
      figures,
      onRightAxis,
      scale: onRightAxis ? 1 : Number(own[meeting]?.level) / Number(figures[meeting]),
    });
  }
  return { times, lines };
}
