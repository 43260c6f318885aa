import type { Upcoming } from '#operations';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { useAnswer } from '../../api/hooks';
import { grouped, percentChange, shortened } from '../../parts/figures';
import { Loaded, Warnings } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { EventLink, IndexLink, NOTHING } from '../../parts/values';
import { useView, ViewContext } from '../../shell/view';

type Row = Upcoming['rows'][number];

const COLUMNS: readonly Column<Row>[] = [
  {
    heading: 'Date',
    value: ({ date }) => date,
    show: ({ date, when }) => [
      date,
      <div class="muted">{when === 'before-open' ? 'before the open' : 'after the close'}</div>,
    ],
  },
  { heading: 'When', value: ({ when }) => when, kind: 'csv' },
  { heading: 'What', value: ({ what }) => what, kind: 'prose' },
  { heading: 'Instrument', value: ({ instrument }) => instrument, kind: 'csv' },
  {
    heading: 'Index',
    value: ({ index }) => index,
    show: ({ index }) => (index ? <IndexLink index={index} /> : NOTHING),
  },
  figureColumn(
    'Points',
    ({ points }) => points,
    ({ points }) => (points ? shortened(points, 4) : NOTHING),
  ),
  { heading: 'Divisor before', value: ({ divisorBefore }) => divisorBefore, kind: 'csv' },
  figureColumn(
    'Divisor after',
    ({ divisorAfter }) => divisorAfter,
    ({ divisorBefore, divisorAfter }) =>
      divisorAfter && divisorAfter !== divisorBefore ? (
        shortened(divisorAfter, 4)
      ) : (
        <span class="muted">{divisorAfter ? 'Unchanged' : NOTHING}</span>
      ),
  ),
  changeColumn(
    'Divisor change',
    ({ divisorBefore, divisorAfter }) =>
      divisorBefore === divisorAfter ? null : percentChange(divisorBefore, divisorAfter),
    '%',
  ),
  { heading: 'Event', value: ({ event }) => event, show: ({ event }) => <EventLink position={event} /> },
];

const ROWS_AT_FIRST = 12;

function Rows(): VNode {
  return (
    <Loaded query={useAnswer<Upcoming>('upcoming')}>
      {({ rows, to, lacks, position }) => (
        <Table
          title="What is coming"
          columns={COLUMNS}
          rows={rows}
          rowsAtFirst={ROWS_AT_FIRST}
          tools={
            <span class="muted">
              Through {to}, as known at position {grouped(position)}
            </span>
          }
          empty="No action, dividend, review or roll is due."
        >
          {rows.length > 0 && (
            <Warnings
              texts={lacks.map(
                ({ index, day, message }) => `Effects on ${index} are not known from ${day}. ${message}`,
              )}
            />
          )}
        </Table>
      )}
    </Loaded>
  );
}

/** Looking ahead calculates a month of days, so this panel follows the head once a minute, and not at every price. */
export function Coming(): VNode {
  const view = useView();
  const minute = view.attention?.now.slice(0, 16);
  const held = useMemo(() => view, [minute, view.status.lastClosed]);
  return (
    <ViewContext.Provider value={held}>
      <Rows />
    </ViewContext.Provider>
  );
}
