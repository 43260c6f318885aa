import type { CorrectionRow, Corrections as Answer } from '#operations';
import type { VNode } from 'preact';
import { useList } from '../../api/hooks';
import { PageHeading } from '../../parts/layout';
import { Loaded } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { recordedTime } from '../../parts/times';
import { CorrectionLink } from '../../parts/values';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { ProposalTable } from './proposals';

const CORRECTION_COLUMNS: readonly Column<CorrectionRow>[] = [
  { heading: 'Correction', value: ({ id }) => id, show: ({ id }) => <CorrectionLink id={id} /> },
  { heading: 'Reason', value: ({ reason }) => reason, kind: 'prose' },
  { heading: 'Treatment', value: ({ treatment, rules }) => (rules ? `${treatment}, to rules ${rules}` : treatment) },
  figureColumn('Facts', ({ changes }) => changes),
  figureColumn('Days restated', ({ restatedDays }) => restatedDays),
  { heading: 'From', value: ({ from, bookedOn }) => from ?? bookedOn },
  { heading: 'To', value: ({ to }) => to, kind: 'csv' },
  { heading: 'Proposed by', value: ({ proposedBy }) => proposedBy, kind: 'csv' },
  { heading: 'Actor', value: ({ actor }) => actor },
  { heading: 'Recorded', value: ({ recordedAt }) => recordedAt, show: ({ recordedAt }) => recordedTime(recordedAt) },
];

export function CorrectionTable({ rows }: { rows: readonly CorrectionRow[] }): VNode {
  return (
    <Table
      title="Corrections made"
      columns={CORRECTION_COLUMNS}
      rows={rows.toReversed()}
      empty="Nothing has been corrected."
    />
  );
}

export function Corrections(): VNode {
  const { me, link } = useView();
  const corrections = useList<Answer>('corrections');
  const tools = [
    <a class="button" href={link(['changes'])}>
      Compare two positions
    </a>,
    me.roles.includes('operator') && (
      <a class="button primary" href={hrefOf(['propose'])}>
        Propose a correction
      </a>
    ),
  ];
  return (
    <>
      <PageHeading title="Corrections" tools={tools}>
        One key proposes and another approves. Nothing is overwritten: both versions stay readable.
      </PageHeading>
      <ProposalTable />
      <Loaded query={corrections}>{({ rows }) => <CorrectionTable rows={rows} />}</Loaded>
    </>
  );
}
