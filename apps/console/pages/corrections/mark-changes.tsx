import type { MarkChange } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import { counted, difference, grouped } from '../../parts/figures';
import { Note } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { timeOfDay } from '../../parts/times';
import { Badges, IndexLink, NOTHING } from '../../parts/values';

type Side = 'Before' | 'After';

/** A mark can differ in its status alone, which is then shown beside the level. */
function levelColumn(heading: string, side: Side): Column<MarkChange> {
  const levelOf = ({ largest }: MarkChange): string | null => (side === 'Before' ? largest.before : largest.after);
  return figureColumn(heading, levelOf, (row) => [
    grouped(levelOf(row) ?? NOTHING),
    row.largest.statusBefore !== row.largest.statusAfter && (
      <div>
        <Badges words={[row.largest[`status${side}`]]} />
      </div>
    ),
  ]);
}

function openingColumns(heading: string, side: Side): Column<MarkChange>[] {
  const show = ({ [`opening${side}` as const]: opening }: MarkChange): ComponentChildren =>
    opening ? [grouped(opening.level), <div class="muted">{timeOfDay(opening.time)}</div>] : 'None';
  return [
    figureColumn(heading, (row) => row[`opening${side}`]?.level, show),
    { heading: `${heading} at`, value: (row) => row[`opening${side}`]?.time, kind: 'csv' },
  ];
}

const COLUMNS: readonly Column<MarkChange>[] = [
  { heading: 'Index', value: ({ index }) => index, show: ({ index }) => <IndexLink index={index} /> },
  { heading: 'Day', value: ({ day }) => day },
  figureColumn('Marks', ({ marks }) => marks),
  figureColumn('Published', ({ live }) => live),
  { heading: 'Largest at', value: ({ largest }) => largest.time, show: ({ largest }) => timeOfDay(largest.time) },
  levelColumn('Old level', 'Before'),
  levelColumn('New level', 'After'),
  { heading: 'Old status', value: ({ largest }) => largest.statusBefore, kind: 'csv' },
  { heading: 'New status', value: ({ largest }) => largest.statusAfter, kind: 'csv' },
  changeColumn('Difference', ({ largest }) => difference(largest.before, largest.after)),
  ...openingColumns('Old opening', 'Before'),
  ...openingColumns('New opening', 'After'),
];

/** `leftOut` counts the indices and days that a stored proposal had no room for. */
export function MarkChanges({ marks, leftOut = 0 }: { marks: readonly MarkChange[]; leftOut?: number }): VNode | null {
  if (marks.length === 0) return null;
  return (
    <Table title="15 s marks that change" columns={COLUMNS} rows={marks} empty="">
      {leftOut > 0 && (
        <Note tone="warn">
          These change most. The proposal counted {counted(leftOut, 'more row')} without keeping them.
        </Note>
      )}
    </Table>
  );
}
