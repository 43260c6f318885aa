import type { Corrected, Effects as AllEffects, IndexEffect } from '#operations';
import type { VNode } from 'preact';
import { summaryOf, textOf } from '../../parts/facts';
import { difference, shortened } from '../../parts/figures';
import { choiceName, fieldName, typeName } from '../../parts/names';
import { Note, Warnings } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { EventLink, IndexLink, NOTHING } from '../../parts/values';
import { MarkChanges } from './mark-changes';

interface Moved {
  readonly before: string | null;
  readonly after: string | null;
}

interface Change {
  readonly corrects?: string;
  readonly was?: object;
  readonly fact?: object;
}

interface FieldChange extends Moved {
  readonly corrects?: string;
  readonly subject: string;
  readonly field: string;
}

export const INDEX_COLUMN: Column<{ index: string }> = {
  heading: 'Index',
  value: ({ index }) => index,
  show: ({ index }) => <IndexLink index={index} />,
};

function movedColumns(what: string, none = NOTHING): Column<Moved>[] {
  const column = (heading: string, field: keyof Moved): Column<Moved> =>
    figureColumn(
      `${heading} ${what}`,
      (row) => row[field],
      ({ [field]: figure }) => (figure === null ? none : <span title={figure}>{shortened(figure, 6)}</span>),
    );
  return [column('Old', 'before'), column('New', 'after')];
}

const DIFFERENCE = changeColumn<Moved>('Difference', ({ before, after }) => difference(before, after));

export const MOVE_COLUMNS: readonly Column<Moved & { readonly basisPoints?: string | null }>[] = [
  ...movedColumns('level'),
  { ...DIFFERENCE, heading: 'Points' },
  changeColumn('Basis points', ({ basisPoints }) => basisPoints ?? null),
];

function fieldChanges({ corrects, was, fact }: Change): FieldChange[] {
  const [old, now] = [was, fact] as (Readonly<Record<string, unknown>> | undefined)[];
  const type = textOf((old ?? now)?.type);
  const subject = `${typeName(type)}: ${summaryOf(old ?? now ?? {})}`;
  const whole = {
    corrects,
    subject,
    field: 'The whole fact',
    before: old ? 'stood' : 'missing',
    after: now ? 'stands' : 'cancelled',
  };
  const fields = Object.keys({ ...old, ...now }).filter(
    (field) => old && now && field !== 'id' && textOf(old[field]) !== textOf(now[field]),
  );
  if (fields.length === 0) return [whole];
  return fields.map((field) => ({
    corrects,
    subject,
    field: fieldName(field, type),
    before: textOf(old?.[field]),
    after: textOf(now?.[field]),
  }));
}

export function FactChanges({ changes }: { changes: readonly Change[] }): VNode {
  const columns: Column<FieldChange>[] = [
    { heading: 'Fact', value: ({ subject }) => subject, kind: 'prose' },
    { heading: 'Field', value: ({ field }) => field },
    { heading: 'Was', value: ({ before }) => before, kind: 'prose' },
    { heading: 'Becomes', value: ({ after }) => after, show: ({ after }) => <strong>{after}</strong>, kind: 'prose' },
    {
      heading: 'Corrects',
      value: ({ corrects }) => corrects,
      show: ({ corrects }) => <EventLink id={corrects} />,
      kind: changes.some(({ corrects }) => corrects) ? undefined : 'csv',
    },
  ];
  return (
    <Table title="Facts corrected" columns={columns} rows={changes.flatMap(fieldChanges)} empty="No fact changes." />
  );
}

/** Each index with the close that moves most. Where closes were only added or withdrawn, the last of them. */
export function IndexEffects({
  indices,
  marksChange,
}: {
  indices: readonly IndexEffect[];
  marksChange: boolean;
}): VNode {
  const rows = indices.map((effect) => ({ ...effect, ...effect.largest }));
  const columns: Column<(typeof rows)[number]>[] = [
    INDEX_COLUMN,
    { heading: 'First day', value: ({ from }) => from },
    { heading: 'Last day', value: ({ to }) => to },
    figureColumn('Days', ({ days }) => days),
    { heading: 'Largest change on', value: ({ time, to }) => time ?? to },
    ...MOVE_COLUMNS,
  ];
  const empty = marksChange
    ? 'The closes stay as they are, but levels during the day change: see below.'
    : 'No closing level changes.';
  return <Table title="Indices affected" columns={columns} rows={rows} empty={empty} />;
}

export function EffectDetails({ effects }: { effects: AllEffects }): VNode {
  const { levels, divisors, reviews, varWeights, marks } = effects;
  const day: Column<{ day: string }> = { heading: 'Day', value: (row) => row.day };
  const shares = reviews.flatMap(({ shares: changed, ...review }) => changed.map((each) => ({ ...review, ...each })));
  const table = <Row,>(title: string, rows: readonly Row[], columns: Column<Row>[]): VNode | false =>
    rows.length > 0 && <Table title={title} rows={rows} columns={columns} empty="" />;
  return (
    <>
      <MarkChanges marks={marks} />
      {table('Levels, old against new', levels, [INDEX_COLUMN, day, ...movedColumns('level'), DIFFERENCE])}
      {table('Divisors', divisors, [
        INDEX_COLUMN,
        { heading: 'Effective', value: ({ effective }) => effective },
        { heading: 'Cause', value: ({ cause }) => cause, show: ({ cause }) => choiceName(cause) },
        { heading: 'Instrument', value: ({ instrument }) => instrument },
        ...movedColumns('divisor', 'No change'),
      ])}
      {table('Reviews', shares, [
        INDEX_COLUMN,
        { heading: 'Review', value: ({ month, status }) => `${month}, as ${status}` },
        { heading: 'Instrument', value: ({ instrument }) => instrument },
        ...movedColumns('shares'),
      ])}
      {table('VaR weights', varWeights, [INDEX_COLUMN, day, ...movedColumns('weight')])}
    </>
  );
}

/** How one version of history differs from another: in a preview, a notice or a comparison. */
export function Effects({ indices, effects }: { indices: readonly IndexEffect[]; effects: AllEffects }): VNode {
  return (
    <>
      <IndexEffects indices={indices} marksChange={effects.marks.length > 0} />
      <EffectDetails effects={effects} />
    </>
  );
}

export function Preview({ preview }: { preview: Corrected }): VNode {
  if (preview.id === null)
    return <Note tone="warn">The ledger says this already, so there is nothing to correct.</Note>;
  return (
    <>
      {preview.bookedOn && (
        <Note>
          Closed days stand. The levels below are the provisional ones of {preview.bookedOn}, the first open day.
        </Note>
      )}
      <Warnings texts={preview.warnings ?? []} />
      <FactChanges changes={preview.facts} />
      <Effects {...preview} />
    </>
  );
}
