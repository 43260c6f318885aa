import type { PeriodReport, ReportColumn, ReportRow, ReportTable } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import { request } from '../../api/client';
import { useAction, useAnswer } from '../../api/hooks';
import { counted, grouped, shortened } from '../../parts/figures';
import { PageHeading, Panel, Terms } from '../../parts/layout';
import { Empty, Failure, Loaded, Note } from '../../parts/states';
import { type Column, Table } from '../../parts/table';
import { businessTime, recordedTime } from '../../parts/times';
import { Badges, CorrectionLink, EventLink, Hash, IndexLink } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { PeriodForm, ReportTabs, usePeriod } from './period';

const RELEASE_MS = 60_000;

function shown({ name, kind }: ReportColumn, cell: string): ComponentChildren {
  if (kind === 'event') return <EventLink position={Number(cell)} />;
  if (kind === 'figure') return <span title={cell}>{shortened(cell, 6)}</span>;
  if (kind === 'time') return businessTime(cell);
  if (name === 'index') return <IndexLink index={cell} />;
  return kind === 'text' && /^correction-\d+$/.test(cell) ? <CorrectionLink id={cell} /> : cell;
}

/** These tables quote the messages of imports, which are worded for the command line. */
const OF_IMPORTS = ['left-out', 'refused'];

function columnsOf({ name: table, columns, rows }: ReportTable): Column<ReportRow>[] {
  return columns.map((column) => {
    const { name, heading, kind } = column;
    const isShown = heading !== null && rows.some((row) => row[name]);
    const look = kind === 'figure' || kind === 'event' ? 'figure' : kind === 'prose' ? 'prose' : undefined;
    return {
      heading: heading ?? name,
      value: (row) => row[name],
      show: ({ [name]: cell }) =>
        cell && shown(column, name === 'why' && OF_IMPORTS.includes(table) ? plainly(cell) : cell),
      kind: isShown ? look : 'csv',
    };
  });
}

function Report({ report }: { report: PeriodReport }): VNode {
  const { from, to, position, published, hash, closedDays, verification, cautions, tables } = report;
  const { busy, error, run } = useAction();
  const asked = { from, to, published, knownAt: position };
  const save = async (): Promise<void> => {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(await (await request('report.html', asked)).blob());
    link.download = `report-${from}-to-${to}-at-${position}.html`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), RELEASE_MS);
  };
  const download = (
    <button class="primary" disabled={busy} onClick={() => run(save)}>
      Download the printable report
    </button>
  );
  const empty = tables.filter(({ rows }) => rows.length === 0);
  return (
    <>
      <Failure error={error} />
      {cautions.map((caution) => (
        <Note tone="warn">{caution}</Note>
      ))}
      <Panel title={`${from} to ${to}`} tools={download}>
        <Terms
          terms={[
            ['Closed', counted(closedDays, 'trading day')],
            ['Position', [grouped(position), ', with the hash ', <Hash value={hash} />]],
            [
              'Last verification',
              verification && [
                <Badges words={[verification.outcome]} />,
                ` up to position ${grouped(verification.through)}, by ${verification.actor} at ${recordedTime(verification.recordedAt)}`,
              ],
            ],
            ['Nothing to report', empty.map(({ title }) => title).join(' · ')],
          ]}
        />
      </Panel>
      {tables
        .filter(({ rows }) => rows.length > 0)
        .map((table) => (
          <Table
            key={table.name}
            title={table.title}
            columns={columnsOf(table)}
            rows={table.rows}
            empty={table.empty}
            download={async () => (await request('report', { ...asked, table: table.name, format: 'csv' })).blob()}
          >
            <p class="muted padded">{table.about}</p>
          </Table>
        ))}
    </>
  );
}

export function ReportPage(): VNode {
  const { link } = useView();
  const period = usePeriod();
  const answer = useAnswer<PeriodReport>(period ? 'report' : null, { ...period });
  return (
    <>
      <PageHeading title="Report of a period">
        The levels, every use of judgement, every input that did not count, and every correction, in one document.
      </PageHeading>
      <ReportTabs />
      <PeriodForm period={period} labels={['From', 'To']} onChosen={(values) => navigate(link(['report'], values))} />
      {period ? (
        <Loaded query={answer}>{(report) => <Report report={report} />}</Loaded>
      ) : (
        <Empty>No day has been closed yet.</Empty>
      )}
    </>
  );
}
