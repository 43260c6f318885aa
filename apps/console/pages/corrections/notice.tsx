import type { Notice, Proposal } from '#operations';
import type { VNode } from 'preact';
import type { Page } from '../../api/client';
import { useAnswer, useList } from '../../api/hooks';
import { counted } from '../../parts/figures';
import { PageHeading, Panel, Terms } from '../../parts/layout';
import { Loaded } from '../../parts/states';
import { recordedTime } from '../../parts/times';
import { EventLink } from '../../parts/values';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { Effects, FactChanges } from './effects';

function treatmentOf({ treatment, restatedDays, from, to }: Notice): string {
  if (treatment === 'forward') return 'Forward. Closed days stand; the correction counts from the first open day.';
  if (restatedDays === 0) return 'Restate. No closed day needed restating.';
  return `Restate. ${counted(restatedDays, 'closed day')} restated, from ${from} to ${to}.`;
}

/** Tables unfold for printing, which they cannot do while `print` holds the page. */
function printWhole(): void {
  dispatchEvent(new Event('beforeprint'));
  setTimeout(() => print());
}

export function NoticePage({ id }: { id: string }): VNode {
  const { me, link } = useView();
  const answer = useAnswer<Notice>(`corrections/${encodeURIComponent(id)}`);
  const proposal = useList<Page<Proposal>>('proposals').data?.rows.find(({ correction }) => correction === id);
  const tools = [
    me.roles.includes('operator') && (
      <a class="button" href={hrefOf(['propose'], { fact: id })}>
        Propose to undo
      </a>
    ),
    <button onClick={printWhole}>Print</button>,
  ];
  return (
    <Loaded query={answer}>
      {(notice) => (
        <>
          <PageHeading
            title={notice.treatment === 'restate' ? 'Restatement notice' : 'Correction notice'}
            tools={tools}
          />
          <Panel title={notice.id}>
            <Terms
              terms={[
                ['Reason', notice.reason],
                ['Treatment', treatmentOf(notice)],
                [
                  'Proposed',
                  proposal && [
                    `by ${proposal.proposedBy} at ${recordedTime(proposal.proposedAt)}, as `,
                    <a href={link(['proposals', proposal.id])}>{proposal.id}</a>,
                  ],
                ],
                [
                  proposal ? 'Approved' : 'Recorded',
                  `by ${proposal?.decidedBy ?? notice.actor} at ${recordedTime(notice.recordedAt)}`,
                ],
                ['Event', <EventLink position={notice.event} />],
              ]}
            />
          </Panel>
          <FactChanges changes={notice.facts} />
          <Effects {...notice} />
        </>
      )}
    </Loaded>
  );
}
