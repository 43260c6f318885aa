import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Upload } from '../../api/answers';
import { summaryOf } from '../../parts/facts';
import { counted, grouped } from '../../parts/figures';
import { Note } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { Badges } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { useView } from '../../shell/view';
import { CorrectionForm } from '../corrections/correction-form';

type Row = Upload['leftOut'][number];

/** A close that its vendor adjusted for a split is not offered: the stored one is right. */
const isCorrectable = ({ why, fact }: Row): boolean => fact !== undefined && (why === 'conflicting' || why === 'late');

/** The rows that an import does not store. Those that the user ticks become a proposed correction. */
export function LeftOut({ rows, total }: { rows: readonly Row[]; total: number }): VNode {
  const correctable = useView().me.roles.includes('operator') ? rows.filter(isCorrectable) : [];
  const [ticked, setTicked] = useState<readonly Row[]>([]);
  const tick: Column<Row> = {
    heading: 'The file is right',
    show: (row) =>
      isCorrectable(row) && (
        <input
          type="checkbox"
          aria-label={`The file is right: line ${row.line}, ${summaryOf(row.fact ?? {})}`}
          checked={ticked.includes(row)}
          onInput={() => setTicked(rows.filter((each) => ticked.includes(each) !== (each === row)))}
        />
      ),
  };
  const columns: Column<Row>[] = [
    ...(correctable.length > 0 ? [tick] : []),
    { heading: 'File', value: ({ file }) => file, kind: 'csv' },
    figureColumn('Line', ({ line }) => line),
    { heading: 'Why', value: ({ why }) => why, show: ({ why }) => <Badges words={[why]} /> },
    { heading: 'The row says', value: ({ fact }) => fact && summaryOf(fact), kind: 'prose' },
    { heading: 'What is wrong', value: ({ message }) => plainly(message), kind: 'prose' },
  ];
  const tickAll = correctable.length > 1 && (
    <button onClick={() => setTicked(ticked.length > 0 ? [] : correctable)}>
      {ticked.length > 0 ? 'Tick none' : `Tick all ${grouped(correctable.length)}`}
    </button>
  );
  return (
    <>
      <Table title="Rows left out" columns={columns} rows={rows} tools={tickAll} empty="">
        {total > rows.length && <Note tone="warn">These are the first of {counted(total, 'row')}.</Note>}
        {correctable.length > 0 && (
          <Note>Only a correction can put these in. Tick the rows in which the file is right, to propose one.</Note>
        )}
      </Table>
      {ticked.length > 0 && (
        <CorrectionForm title="Propose a correction" lines={ticked.map(({ fact }) => ({ ...fact }))}>
          {() => (
            <p>
              It puts {counted(ticked.length, 'row')} of the file into the ledger. The file's new rows are stored by
              “Import” only, so do that first.
            </p>
          )}
        </CorrectionForm>
      )}
    </>
  );
}
