import type { ComparedRow, GapChange, Happening, Reconciliation } from '#operations';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted, grouped } from '../../parts/figures';
import { Panel, Terms } from '../../parts/layout';
import { Note } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { businessTime } from '../../parts/times';
import { Badges, Change, EventLink, ExplainLink } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { GapCharts } from './gap-charts';

type Props = { readonly result: Reconciliation };

const STATUSES: Readonly<Record<ComparedRow['status'], string>> = {
  agrees: 'agrees',
  differs: 'differs',
  'only-ours': 'only in the ledger',
  'only-theirs': 'only in the file',
};

function Verdict({ result }: Props): VNode {
  const { verdict, index, file, compare, compared, differing, tolerance, first, largest, onlyOurs, onlyTheirs, notes } =
    result;
  const figures = counted(compared, compare === 'levels' ? 'level' : 'weight');
  const within = /[1-9]/.test(tolerance) ? ` by more than ${tolerance}` : '';
  const where = ({ time, instrument }: ComparedRow): string => [businessTime(time), instrument ?? []].flat().join(', ');
  return (
    <>
      <div role="status">
        <Note tone={verdict === 'agrees' ? 'good' : 'warn'}>
          {verdict === 'agrees' && `${index} agrees with ${file}: of ${figures}, none differs${within}.`}
          {verdict === 'differs' &&
            `${index} does not agree with ${file}: ${grouped(differing)} of ${figures} ${differing === 1 ? 'differs' : 'differ'}${within}.`}
          {verdict === 'nothing-in-common' &&
            `Nothing was compared: ${index} has no figure at any time that ${file} has.`}
          {notes.map((note) => ` ${plainly(note)}`)}
        </Note>
      </div>
      <Terms
        tiles
        terms={[
          ['Compared', grouped(compared)],
          ['First difference', first && where(first)],
          ['Largest difference', largest && [<Change value={largest.difference} />, <small>{where(largest)}</small>]],
          ['Dates only in the ledger', compare === 'levels' && grouped(onlyOurs.length)],
          ['Dates only in the file', grouped(onlyTheirs.length)],
        ]}
      />
    </>
  );
}

function Happened({ happening: { sentence, points, event, equalsChange } }: { happening: Happening }): VNode {
  return (
    <li>
      {sentence} {points && ['Worth ', <Change value={points} />, '. ']}
      {event !== undefined && <EventLink position={event} />} <Badges words={[equalsChange && 'equals the change']} />
    </li>
  );
}

function Toggle({ label, isOn, onChange }: { label: string; isOn: boolean; onChange(isOn: boolean): void }): VNode {
  return (
    <label>
      <input type="checkbox" checked={isOn} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
    </label>
  );
}

function timeColumn<Row extends { readonly time: string }>(index: string, isOurs: (row: Row) => boolean): Column<Row> {
  const show = (row: Row): VNode | string =>
    isOurs(row) ? (
      <ExplainLink index={index} time={row.time}>
        {businessTime(row.time)}
      </ExplainLink>
    ) : (
      businessTime(row.time)
    );
  return { heading: 'Time', value: ({ time }) => time, show };
}

function instrumentColumns<Row extends { readonly instrument?: string }>({ compare }: Reconciliation): Column<Row>[] {
  return compare === 'weights' ? [{ heading: 'Instrument', value: ({ instrument }) => instrument }] : [];
}

function Changes({ result }: Props): VNode {
  const [showsAll, setShowsAll] = useState(false);
  const fresh = result.changes.filter(({ kind }) => kind !== 'follows');
  const following = result.changes.length - fresh.length;
  return (
    <Table<GapChange>
      title="Where the gap changes"
      rows={showsAll ? result.changes : fresh}
      empty="The gap never changes by more than rounding and the tolerance allow."
      tools={
        following > 0 && (
          <Toggle
            label={`Also the ${counted(following, 'day')} that these lead one to expect`}
            isOn={showsAll}
            onChange={setShowsAll}
          />
        )
      }
      columns={[
        timeColumn(result.index, () => true),
        ...instrumentColumns<GapChange>(result),
        changeColumn('Change', ({ points }) => points),
        changeColumn('Basis points', ({ basisPoints }) => basisPoints),
        changeColumn('Gap', ({ gap }) => gap),
        { heading: 'Finding', value: ({ finding }) => finding, kind: 'prose' },
        {
          heading: 'What the ledger did',
          value: ({ happenings }) => happenings.map(({ sentence }) => sentence).join(' '),
          kind: 'csv',
        },
      ]}
      detail={({ happenings }) =>
        happenings.length > 0 && (
          <ul aria-label="What the ledger did">
            {happenings.map((happening) => (
              <Happened happening={happening} />
            ))}
          </ul>
        )
      }
    />
  );
}

function Differences({ result }: Props): VNode {
  const [showsAll, setShowsAll] = useState(false);
  const unit = result.compare === 'weights' ? ', %' : '';
  return (
    <Table<ComparedRow>
      title="Differences"
      rows={showsAll ? result.rows : result.rows.filter(({ status }) => status !== 'agrees')}
      empty="There is no difference, and no date that one side lacks."
      tools={<Toggle label="Also those that agree" isOn={showsAll} onChange={setShowsAll} />}
      columns={[
        timeColumn(result.index, ({ level }) => level !== null),
        ...instrumentColumns<ComparedRow>(result),
        figureColumn(`Ours${unit}`, ({ level }) => level),
        figureColumn(`Theirs${unit}`, ({ theirs }) => theirs),
        changeColumn('Ours less theirs', ({ difference }) => difference),
        changeColumn('Basis points', ({ basisPoints }) => basisPoints),
        {
          heading: 'Status',
          value: ({ status, flags }) => [status, ...flags].join(' '),
          show: ({ status, flags }) => <Badges words={[STATUSES[status], ...flags]} />,
        },
      ]}
    />
  );
}

export function ReconciliationResult({ result }: Props): VNode {
  const [headline, ...details] = result.reading;
  return (
    <>
      <Verdict result={result} />
      {result.compare === 'levels' && result.compared > 0 && <GapCharts rows={result.rows} />}
      {result.compared > 0 && <Changes result={result} />}
      <Differences result={result} />
      <Panel title="How the file was read">
        <div class="padded">
          {headline}
          <ul>
            {details.map((line) => (
              <li>{plainly(line.trim())}</li>
            ))}
          </ul>
        </div>
      </Panel>
    </>
  );
}
