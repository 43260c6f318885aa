import { type ComponentChildren, Fragment, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useView } from '../shell/view';
import { type Cell, csvOf } from './csv';
import { DownloadCsv } from './download';
import { grouped } from './figures';
import { Panel } from './layout';
import { Empty } from './states';
import { Change, NOTHING } from './values';

export interface Column<Row> {
  readonly heading: string;
  /** The exact value, which the CSV holds. A column without one is a picture, and is left out there. */
  readonly value?: (row: Row) => Cell;
  readonly show?: (row: Row) => ComponentChildren;
  /** A `figure` is aligned right, `prose` may wrap, and `csv` is for the download only. */
  readonly kind?: 'figure' | 'prose' | 'picture' | 'csv';
}

export function figureColumn<Row>(heading: string, value: (row: Row) => Cell, show?: Column<Row>['show']): Column<Row> {
  return { heading, value, show, kind: 'figure' };
}

export function changeColumn<Row>(heading: string, value: (row: Row) => string | null, unit?: string): Column<Row> {
  return figureColumn(heading, value, (row) => <Change value={value(row)} unit={unit} />);
}

interface TableProps<Row> {
  readonly title: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
  /** What to say in place of no rows. */
  readonly empty: ComponentChildren;
  readonly tools?: ComponentChildren;
  /** Stands between the title and the rows. */
  readonly children?: ComponentChildren;
  /** What opens beneath a row, if anything does. */
  readonly detail?: (row: Row) => ComponentChildren;
  /** In place of the rows given, where those are one page of more. */
  readonly download?: () => Promise<Blob>;
  readonly rowsAtFirst?: number;
}

const ROWS_AT_FIRST = 100;
const ROWS_MORE = 1_000;
const ROWS_PRINTED = 10_000;

function shown<Row>({ value, show, kind }: Column<Row>, row: Row): ComponentChildren {
  if (show) return show(row);
  const cell = value?.(row);
  if (cell === null || cell === undefined || cell === '') return <span class="muted">{NOTHING}</span>;
  return kind === 'figure' ? grouped(cell) : cell;
}

export function Table<Row>(props: TableProps<Row>): VNode {
  const { title, columns, rows, empty, tools, children, detail, download, rowsAtFirst = ROWS_AT_FIRST } = props;
  const { position } = useView().status;
  const [limit, setLimit] = useState(rowsAtFirst);
  useEffect(() => {
    const unfold = (): void => setLimit((now) => Math.max(now, ROWS_PRINTED));
    addEventListener('beforeprint', unfold);
    return () => removeEventListener('beforeprint', unfold);
  }, []);
  const visible = columns.filter(({ kind }) => kind !== 'csv');
  const csv = (): string => {
    const exact = columns.filter(({ value }) => value);
    return csvOf([
      [...exact.map(({ heading }) => heading), 'Known at position'],
      ...rows.map((row) => [...exact.map(({ value }) => value?.(row)), position]),
    ]);
  };
  return (
    <Panel title={title} tools={[tools, rows.length > 0 && <DownloadCsv name={title} content={download ?? csv} />]}>
      {children}
      {rows.length === 0 ? (
        <Empty>{empty}</Empty>
      ) : (
        <div class="scrolls">
          <table aria-label={title}>
            <thead>
              <tr>
                {visible.map(({ heading, kind }) => (
                  <th scope="col" class={kind}>
                    {heading}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.slice(0, limit).map((row, place) => {
                const opened = detail?.(row);
                return (
                  <Fragment key={place}>
                    <tr>
                      {visible.map((column) => (
                        <td class={column.kind}>{shown(column, row)}</td>
                      ))}
                    </tr>
                    {opened && (
                      <tr class="detail">
                        <td colSpan={visible.length}>{opened}</td>
                      </tr>
                    )}
                  </Fragment>
                );
              })}
            </tbody>
          </table>
        </div>
      )}
      {rows.length > limit && (
        <div class="row panel-foot">
          <span class="muted">
            The first {grouped(limit)} of {grouped(rows.length)} rows. The CSV holds them all.
          </span>
          <button onClick={() => setLimit(limit + ROWS_MORE)}>Show more</button>
        </div>
      )}
    </Panel>
  );
}
