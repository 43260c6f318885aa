import { type Effects, type FactChange, type IndexEffect } from '#operations';
import { fieldSummary } from './events';
import { counted, grouped, table } from './table';

const ROWS_SHOWN = 40;

export function factChangeLines({ type, id, corrects, was, fact }: FactChange): string[] {
  return [
    `${id}  ${type}${corrects ? ` of ${corrects}` : ''}`,
    ...(was ? [`  was  ${was.type} ${fieldSummary(was)}`] : []),
    ...(fact ? [`  now  ${fact.type} ${fieldSummary(fact)}`] : []),
  ];
}

function section(title: string, lines: readonly string[], isComplete: boolean): string[] {
  const hidden = isComplete ? 0 : lines.length - 2 - ROWS_SHOWN;
  const shown = hidden > 0 ? [...lines.slice(0, ROWS_SHOWN + 2), `… and ${grouped(hidden)} more.`] : lines;
  return lines.length === 0 ? [] : ['', title, ...shown];
}

/** What differs between two versions of history: in sum, then figure by figure. */
export function effectLines(
  indices: readonly IndexEffect[],
  { levels, divisors, reviews, varWeights }: Effects,
  isComplete: boolean,
): string[] {
  if (levels.length + divisors.length + reviews.length + varWeights.length === 0)
    return ['', 'No level, divisor, review or VaR weight differs.'];
  const moves = {
    old: ({ before }: { before: string | null }) => before ?? 'none',
    new: ({ after }: { after: string | null }) => after ?? 'none',
  };
  const byDay = { day: ({ day }: { day: string }) => day, index: ({ index }: { index: string }) => index, ...moves };
  return [
    ...section(
      'Indices, with the levels of the last day that differs',
      table(
        { index: (row) => row.index, from: (row) => row.from, to: (row) => row.to, days: (row) => row.days, ...moves },
        indices,
      ),
      true,
    ),
    ...section(
      'Reviews',
      table(
        {
          month: (row) => row.month,
          index: (row) => row.index,
          as: (row) => row.status,
          differs: (row) => counted(row.shares.length, 'share count'),
        },
        reviews,
      ),
      true,
    ),
    ...section(
      'Divisors',
      table(
        {
          effective: (row) => row.effective,
          index: (row) => row.index,
          cause: (row) => row.cause,
          instrument: (row) => row.instrument,
          old: (row) => grouped(row.before, 6),
          new: (row) => grouped(row.after, 6),
        },
        divisors,
      ),
      isComplete,
    ),
    ...section('VaR weights', table(byDay, varWeights), isComplete),
    ...section('Levels', table(byDay, levels), isComplete),
  ];
}
