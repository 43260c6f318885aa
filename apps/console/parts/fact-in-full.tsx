import type { VNode } from 'preact';
import { fieldText, inFormOrder } from './facts';
import { Panel, type Term, Terms } from './layout';
import { fieldName, typeName } from './names';
import { Table } from './table';

type Fields = Readonly<Record<string, unknown>>;

export function isListOfObjects(value: unknown): value is Fields[] {
  return Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'object' && item !== null);
}

const SUBJECTS = ['shares', 'instrument', 'index', 'type'];
const subjectFirst = (a: string, b: string): number => SUBJECTS.indexOf(b) - SUBJECTS.indexOf(a);

/** Objects of any shape, with a column for each field that one of them has. */
export function FieldTable({ title, rows }: { title: string; rows: readonly Fields[] }): VNode {
  const columns = [...new Set(rows.flatMap(Object.keys))].toSorted(subjectFirst).map((field) => {
    const value = (row: Fields): string => fieldText(field, row[field]);
    const kind = rows.every((row) => /^-?[\d.]*$/.test(value(row))) ? 'figure' : 'prose';
    return { heading: fieldName(field), value, kind } as const;
  });
  return <Table title={title} columns={columns} rows={rows} empty="There are none." />;
}

/** Every field of a fact, for someone who must answer for it. */
export function FactInFull({ fact: { type, id, ...fact } }: { fact: Fields }): VNode {
  const fields = inFormOrder(fact, String(type));
  const nameOf = (field: string): string => fieldName(field, String(type));
  return (
    <>
      <Panel title={typeName(String(type))}>
        <Terms
          terms={fields
            .filter(([, value]) => !isListOfObjects(value))
            .map(([field, value]): Term => [nameOf(field), fieldText(field, value)])}
        />
      </Panel>
      {fields.map(([field, value]) => isListOfObjects(value) && <FieldTable title={nameOf(field)} rows={value} />)}
    </>
  );
}
