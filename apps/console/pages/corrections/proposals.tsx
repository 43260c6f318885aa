import type { Proposal } from '#operations';
import type { VNode } from 'preact';
import type { Page } from '../../api/client';
import { useList } from '../../api/hooks';
import { PageHeading } from '../../parts/layout';
import { typeName } from '../../parts/names';
import { Loaded } from '../../parts/states';
import { type Column, Table } from '../../parts/table';
import { recordedTime } from '../../parts/times';
import { Badges } from '../../parts/values';
import { useView } from '../../shell/view';

function subjectOf({ kind, treatment, facts }: Proposal): string {
  const types = new Set(facts.map(({ fact, was }) => typeName((fact ?? was)?.type ?? '')));
  return `${kind === 'decision' ? 'Decision' : `Correction, ${treatment}`}: ${[...types].join(', ')}`;
}

const openFirst = (a: Proposal, b: Proposal): number =>
  Number(b.status === 'open') - Number(a.status === 'open') || b.event - a.event;

export function ProposalTable({ onlyOpen }: { onlyOpen?: boolean }): VNode {
  const { link } = useView();
  const proposals = useList<Page<Proposal>>('proposals', { status: onlyOpen && 'open' });
  const kind = onlyOpen ? 'csv' : undefined;
  const columns: Column<Proposal>[] = [
    { heading: 'Proposal', value: ({ id }) => id, show: ({ id }) => <a href={link(['proposals', id])}>{id}</a> },
    { heading: 'About', value: subjectOf, kind: 'prose' },
    { heading: 'Reason', value: ({ reason }) => reason, kind: 'prose' },
    { heading: 'Status', value: ({ status }) => status, show: ({ status }) => <Badges words={[status]} />, kind },
    { heading: 'Proposed by', value: ({ proposedBy }) => proposedBy },
    { heading: 'Proposed', value: ({ proposedAt }) => proposedAt, show: ({ proposedAt }) => recordedTime(proposedAt) },
    { heading: 'Decided by', value: ({ decidedBy }) => decidedBy, kind },
  ];
  return (
    <Loaded query={proposals}>
      {({ rows }) => (
        <Table
          title={onlyOpen ? 'Waiting proposals' : 'Proposals'}
          columns={columns}
          rows={rows.toSorted(openFirst)}
          empty={onlyOpen ? 'Nothing waits for approval.' : 'Nothing has been proposed.'}
        />
      )}
    </Loaded>
  );
}

export function Proposals(): VNode {
  return (
    <>
      <PageHeading title="Proposals">One key proposes a correction or a decision, and another approves it.</PageHeading>
      <ProposalTable />
    </>
  );
}
