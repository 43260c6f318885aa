import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { counted } from '../parts/figures';
import { Field } from '../parts/forms';
import { fieldName, inSentence } from '../parts/names';
import { Failure } from '../parts/states';
import { type Draft, type FieldRule, pastedRows } from './draft';
import { PlainInput } from './inputs';

interface RowsProps {
  readonly label: string;
  readonly hint?: string;
  readonly columns: readonly FieldRule[];
  readonly rows: readonly Draft[];
  readonly tools?: ComponentChildren;
  onRows(rows: readonly Draft[]): void;
}

function Paste({ columns, onRows }: Pick<RowsProps, 'columns' | 'onRows'>): VNode {
  const text = useRef<HTMLTextAreaElement>(null);
  const [error, setError] = useState<Error>();
  const take = (): void => {
    try {
      onRows(pastedRows(columns, text.current?.value ?? ''));
      setError(undefined);
    } catch (fault) {
      setError(fault as Error);
    }
  };
  const order = columns.map(({ name }) => inSentence(fieldName(name))).join(', ');
  return (
    <details>
      <summary>Paste rows from a spreadsheet</summary>
      <div class="stack pasting">
        <Field label="Pasted rows" hint={`Without headings, and with tabs or semicolons between: ${order}.`}>
          <textarea ref={text} rows={5} spellcheck={false} />
        </Field>
        <Failure error={error} />
        <div class="row">
          <button type="button" onClick={take}>
            Replace the rows with these
          </button>
        </div>
      </div>
    </details>
  );
}

/** A list of things with fields of their own, such as constituents. A row that is left empty states nothing. */
export function RowsInput({ label, hint, columns, rows, tools, onRows }: RowsProps): VNode {
  return (
    <fieldset class="rows">
      <legend>{label}</legend>
      {hint && <small>{hint}</small>}
      {rows.map((row, place) => (
        <div class="row" key={place}>
          <span class="muted number">{place + 1}</span>
          {columns.map((column) => (
            <label class="field">
              {place === 0 && <span>{fieldName(column.name)}</span>}
              <PlainInput
                field={{ ...column, optional: true }}
                aria-label={`${fieldName(column.name)}, row ${place + 1}`}
                value={String(row[column.name] ?? '')}
                onValue={(value) => onRows(rows.with(place, { ...row, [column.name]: value }))}
              />
            </label>
          ))}
          <button type="button" aria-label={`Remove row ${place + 1}`} onClick={() => onRows(rows.toSpliced(place, 1))}>
            Remove
          </button>
        </div>
      ))}
      <div class="row">
        <button type="button" onClick={() => onRows([...rows, {}])}>
          Add a row
        </button>
        {tools}
        {rows.length > 1 && <span class="muted">{counted(rows.length, 'row')}</span>}
      </div>
      <Paste columns={columns} onRows={onRows} />
    </fieldset>
  );
}
