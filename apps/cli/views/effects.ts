import { type Effects, type FactChange, type IndexEffect, type MarkChange } from '#operations';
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

/** Withdrawing a whole import changes thousands of facts, of which a terminal needs only the first. */
export function factChangesLines(changes: readonly FactChange[], isComplete: boolean): string[] {
  const shown = isComplete ? changes : changes.slice(0, ROWS_SHOWN);
  const hidden = changes.length - shown.length;
  return [...shown.flatMap(factChangeLines), ...(hidden > 0 ? [`… and ${grouped(hidden)} more facts.`] : [])];
}

function section(title: string, lines: readonly string[], isComplete: boolean): string[] {
  const hidden = isComplete ? 0 : lines.length - 2 - ROWS_SHOWN;
  const shown = hidden > 0 ? [...lines.slice(0, ROWS_SHOWN + 2), `… and ${grouped(hidden)} more.`] : lines;
  return lines.length === 0 ? [] : ['', title, ...shown];
}

function markTable(marks: readonly MarkChange[]): string[] {
  const timeOf = (instant: string): string => instant.slice(11, 19);
  const opening = (of: MarkChange['openingAfter']): string => (of ? `${of.level} at ${timeOf(of.time)}` : 'none');
  const level = ({ largest }: MarkChange, text: string | null, status: string | null): string =>
    largest.statusBefore === largest.statusAfter || status === null
      ? (text ?? 'none')
      : `${text ?? ''} ${status}`.trim();
  return table(
    {
      day: (row) => row.day,
      index: (row) => row.index,
      differ: (row) => row.marks,
      live: (row) => row.live,
      at: (row) => timeOf(row.largest.time),
      old: (row) => level(row, row.largest.before, row.largest.statusBefore),
      new: (row) => level(row, row.largest.after, row.largest.statusAfter),
      'old opening': (row) => opening(row.openingBefore),
      'new opening': (row) => opening(row.openingAfter),
    },
    marks,
  );
}

/** What differs between two versions of history: in sum, then figure by figure. */
export function effectLines(
  indices: readonly IndexEffect[],
  { levels, divisors, reviews, varWeights, marks }: Effects,
  isComplete: boolean,
): string[] {
  if (levels.length + divisors.length + reviews.length + varWeights.length + marks.length === 0)
    return ['', 'No level, mark, divisor, review or VaR weight differs.'];
  const moves = {
    old: ({ before }: { before: string | null }) => before ?? 'none',
    new: ({ after }: { after: string | null }) => after ?? 'none',
  };
  const byDay = { day: ({ day }: { day: string }) => day, index: ({ index }: { index: string }) => index, ...moves };
  return [
    ...section(
      'Indices, with the close that differs most',
      table(
        {
          index: (row) => row.index,
          from: (row) => row.from,
          to: (row) => row.to,
          days: (row) => row.days,
          on: (row) => row.largest?.time ?? row.to,
          old: (row) => moves.old(row.largest ?? row),
          new: (row) => moves.new(row.largest ?? row),
          points: (row) => row.largest?.difference,
          bp: (row) => row.largest?.basisPoints,
        },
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
    ...section('15 s marks, with the one that differs most and the official opening', markTable(marks), isComplete),
  ];
}
