import type { Decision } from '#operations';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { type Line, TimeChart } from '../../charts/time-chart';
import { percent } from '../../parts/figures';
import { Loaded } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { dayOf } from '../../parts/times';
import { CorrectionLink, EventLink, ExplainLink } from '../../parts/values';
import { useView } from '../../shell/view';
import type { IndexRecords } from './records';

type DecisionOf<Type> = Decision & { readonly type: Type };

/** The decisions of one type in the period that the chart above shows. */
function useDecisions<Type extends Decision['type']>({ decisions }: IndexRecords, type: Type): DecisionOf<Type>[] {
  const { from = '', to } = useView().parameters;
  return useMemo(
    () =>
      (decisions.data?.rows ?? []).filter(
        (row): row is DecisionOf<Type> => row.type === type && row.day >= dayOf(from) && (!to || row.day <= to),
      ),
    [decisions.data, from, to],
  );
}

function decisionColumns<Row extends Decision>(...own: Column<Row>[]): Column<Row>[] {
  return [
    {
      heading: 'Day',
      value: ({ day }) => day,
      show: ({ index, day }) => (
        <ExplainLink index={index} time={day}>
          {day}
        </ExplainLink>
      ),
    },
    ...own,
    {
      heading: 'Restated by',
      kind: 'prose',
      value: ({ restatedBy }) => restatedBy,
      show: ({ restatedBy }) => restatedBy && <CorrectionLink id={restatedBy} />,
    },
    figureColumn(
      'Event',
      ({ event }) => event,
      ({ event }) => <EventLink position={event} />,
    ),
  ];
}

export function Rollovers(records: IndexRecords): VNode {
  const rows = useDecisions(records, 'FuturesRolled').toReversed();
  const columns = decisionColumns<DecisionOf<'FuturesRolled'>>(
    { heading: 'From contract', value: ({ from }) => from },
    { heading: 'To contract', value: ({ to }) => to },
    { heading: 'Expiry', value: ({ expiry }) => expiry },
  );
  const title = `${records.index.index} rollovers`;
  return (
    <Loaded query={records.decisions}>
      {() => <Table title={title} columns={columns} rows={rows} empty="There was no rollover in this period." />}
    </Loaded>
  );
}

export function VarWeights(records: IndexRecords): VNode {
  const rows = useDecisions(records, 'VarWeightSelected');
  const measures = [
    { label: 'Weight of the high leg', field: 'weight', places: 0, colour: 'line-1', style: 'stepped' },
    { label: 'Value at risk', field: 'valueAtRisk', places: 2, colour: 'line-2', style: undefined },
  ] as const;
  const chart = useMemo(
    () => ({
      times: rows.map(({ day }) => day),
      lines: measures.map(({ field, places, ...line }): Line => ({
        ...line,
        figures: rows.map((row) => percent(row[field], places).slice(0, -1)),
      })),
    }),
    [rows],
  );
  const columns = decisionColumns(
    ...measures.map(({ label, field, places }) =>
      figureColumn<DecisionOf<'VarWeightSelected'>>(
        label,
        (row) => row[field],
        (row) => percent(row[field], places),
      ),
    ),
  );
  const title = `${records.index.index} VaR weight`;
  return (
    <Loaded query={records.decisions}>
      {() => (
        <Table title={title} columns={columns} rows={rows.toReversed()} empty="No weight was selected in this period.">
          {rows.length > 0 && <TimeChart label={`Chart of ${title}`} height={180} unit="%" {...chart} />}
        </Table>
      )}
    </Loaded>
  );
}
