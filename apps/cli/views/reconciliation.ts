import { type ComparedRow, Decimal, type GapChange, type Happening, type Reconciliation } from '#operations';
import { counted, grouped, table } from './table';

const SHOWN = { rows: 20, changes: 25, happenings: 12, dates: 10 };

const signed = (figure: string | null | undefined): string => (figure ? figure.replace(/^(?=\d)/, '+') : '');

function cut<Item>(
  items: readonly Item[],
  most: number,
  linesOf: (shown: readonly Item[]) => string[],
  indent = '',
): string[] {
  const more = items.length - most;
  return [
    ...linesOf(items.slice(0, most)),
    ...(more > 0 ? [`${indent}And ${grouped(more)} more: --format json has them all.`] : []),
  ];
}

export function verdictOf({ verdict, index, file, compare, compared, differing, tolerance }: Reconciliation): string {
  const figures = counted(compared, compare === 'levels' ? 'level' : 'weight');
  const within = /[1-9]/.test(tolerance) ? ` by more than ${tolerance}` : '';
  if (verdict === 'nothing-in-common')
    return `Nothing was compared: ${index} has no figure at any time that ${file} has.`;
  if (verdict === 'agrees') return `${index} agrees with ${file}: of ${figures}, none differs${within}.`;
  return `${index} does not agree with ${file}: ${grouped(differing)} of ${figures} ${differing === 1 ? 'differs' : 'differ'}${within}.`;
}

function rowTable(rows: readonly ComparedRow[]): string[] {
  return table<ComparedRow>(
    {
      Time: ({ time }) => time,
      Instrument: ({ instrument }) => instrument,
      Ours: ({ level }) => level,
      Theirs: ({ theirs }) => theirs,
      Difference: ({ difference }) => signed(difference),
      'Basis points': ({ basisPoints }) => signed(basisPoints),
      Flags: ({ flags }) => flags.join(' '),
    },
    rows,
  );
}

function changeLines({ time, since, points, basisPoints, finding, happenings }: GapChange, unit: string): string[] {
  const size = `${signed(points)} ${unit}${basisPoints ? ` (${signed(basisPoints)} bp)` : ''}`;
  const lineOf = ({ sentence, points: worth, event }: Happening): string =>
    `    ${sentence}${worth ? ` Worth ${signed(worth)}.` : ''}${event ? ` Event ${event}.` : ''}`;
  // The finding has named those that equal the change.
  const others = happenings.filter(({ equalsChange }) => !equalsChange);
  const events = happenings.flatMap(({ equalsChange, event }) => (equalsChange && event ? ` Event ${event}.` : []));
  return [
    `  ${time}  ${size}${since === null ? ', there from the first date' : ''}. ${finding}${events.join('')}`,
    ...cut(others, SHOWN.happenings, (shown) => shown.map(lineOf), '    '),
  ];
}

/** Where there are too many to show, the largest are shown, and those in order of time. */
function largestFirst(changes: readonly GapChange[]): GapChange[] {
  const bySize = changes.toSorted((a, b) => new Decimal(b.points).abs().comparedTo(new Decimal(a.points).abs()));
  const shown = new Set(bySize.slice(0, SHOWN.changes));
  return [...changes.filter((change) => shown.has(change)), ...bySize.slice(SHOWN.changes)];
}

export function reconciliationLines(result: Reconciliation): string[] {
  const { compare, rows, changes, largest, onlyOurs, onlyTheirs } = result;
  const differing = rows.filter(({ status }) => status === 'differs');
  const fresh = changes.filter(({ kind }) => kind !== 'follows');
  const following = changes.length - fresh.length;
  const unit = compare === 'levels' ? 'points' : 'percentage points';
  const dates = (title: string, days: readonly string[]): string[] =>
    days.length === 0 ? [] : [`${title}: ${cut(days, SHOWN.dates, (shown) => [`${shown.join(', ')}.`]).join(' ')}`];
  const outOfHours = rows.filter(
    ({ status, time }) => status === 'only-theirs' && !onlyTheirs.includes(time.slice(0, 10)),
  );
  const sections = [
    largest === null
      ? []
      : [
          'Differences, ours less theirs:',
          ...cut(differing, SHOWN.rows, rowTable),
          `The largest is ${signed(largest.difference)} at ${[largest.time, largest.instrument ?? []].flat().join(' in ')}.`,
        ],
    changes.length === 0
      ? []
      : [
          `Where the gap changes${fresh.length > SHOWN.changes ? ' most' : ''}, and what the ledger did then:`,
          ...cut(
            largestFirst(fresh),
            SHOWN.changes,
            (shown) => shown.flatMap((change) => changeLines(change, unit)),
            '  ',
          ),
          ...(following > 0
            ? [`  On ${counted(following, 'more day')} it changes only as these lead one to expect.`]
            : []),
        ],
    [
      ...dates('Only in the ledger', onlyOurs),
      ...dates('Only in the file', onlyTheirs),
      ...dates(
        'Times at which the ledger has no level',
        outOfHours.map(({ time }) => time),
      ),
    ],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? [...lines, ''] : []));
}
