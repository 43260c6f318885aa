import { daysBetween } from '#events';
import { Decimal, fixed } from '#methodology';
import type { ReportRow } from '../table';
import { figureText } from './cells';
import { type Markup, markup } from './markup';

const [WIDTH, HEIGHT] = [260, 112];
const [LEFT, RIGHT, TOP, BOTTOM] = [56, 254, 8, 94];

/** One index's closes, with a ring at each figure that was first published and later restated. */
export function chart(closes: readonly [ReportRow, ...ReportRow[]]): Markup {
  const index = closes[0]['index'];
  const [first, last] = [closes[0]['time'] ?? '', closes.at(-1)?.['time'] ?? ''];
  const figures = closes
    .flatMap((row) => [row['level'] ?? [], row['publishedLevel'] ?? []].flat())
    .sort((a, b) => new Decimal(a).comparedTo(b));
  const [low = '0', high = '0'] = [figures[0], figures.at(-1)];
  const [range, days] = [new Decimal(high).minus(low), daysBetween(first, last)];
  const along = (start: number, end: number, part: Decimal, whole: Decimal): string =>
    fixed((whole.isZero() ? new Decimal('0.5') : part.div(whole)).times(end - start).plus(start), 1);
  const x = (row: ReportRow): string =>
    along(LEFT, RIGHT, new Decimal(daysBetween(first, row['time'] ?? '')), new Decimal(days));
  const y = (figure: string): string => along(BOTTOM, TOP, new Decimal(figure).minus(low), range);
  const ring = (row: ReportRow, field: string, style: string): Markup | false => {
    const figure = row[field];
    return Boolean(figure) && markup`<circle class="${style}" cx="${x(row)}" cy="${y(figure ?? '')}" r="2"/>`;
  };
  const rule = (figure: string): Markup =>
    markup`<path class="rule" d="M${LEFT} ${y(figure)}H${RIGHT}"/><text x="${LEFT - 4}" y="${y(figure)}" dy="3" text-anchor="end">${figureText(figure)}</text>`;
  const points = closes.map((row) => `${x(row)},${y(row['level'] ?? '0')}`).join(' ');
  return markup`<figure><figcaption>${index}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${index} from ${first} to ${last}, between ${low} and ${high}">
${[...new Set([low, high])].map(rule)}
<text x="${LEFT}" y="${HEIGHT - 4}">${first}</text><text x="${RIGHT}" y="${HEIGHT - 4}" text-anchor="end">${last}</text>
<polyline points="${points}"/>${closes.length === 1 && ring(closes[0], 'level', 'only')}${closes.map((row) => ring(row, 'publishedLevel', 'published'))}
</svg></figure>
`;
}
