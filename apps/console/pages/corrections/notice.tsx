import type { Notice, Proposal } from '#operations';
import type { VNode } from 'preact';
import type { Page } from '../../api/client';
import { useAnswer, useList } from '../../api/hooks';
import { counted } from '../../parts/figures';
import { PageHeading, Panel, Terms } from '../../parts/layout';
import { typeName } from '../../parts/names';
import { Loaded } from '../../parts/states';
import { recordedTime } from '../../parts/times';
import { EventLink } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { Effects, FactChanges } from './effects';

function titleOf({ treatment, rules }: Notice): string {
  if (rules) return 'Upgrade notice';
  return treatment === 'restate' ? 'Restatement notice' : 'Correction notice';
}

function treatmentOf({ treatment, rules, restatedDays, from, to }: Notice): string {
  if (treatment === 'forward' && rules) return 'Forward. Closed days stay on the rules that made them.';
  if (treatment === 'forward') return 'Forward. Closed days stand; the correction counts from the first open day.';
  if (restatedDays === 0) return 'Restate. No closed day needed restating.';
  return `Restate. ${counted(restatedDays, 'closed day')} restated, from ${from} to ${to}.`;
}

/** Those that came after their days had closed, and that the restated days now use. */
function lateFactsOf({ lateFacts: { positions, series } }: Notice): VNode[] | false {
  const lines = [
    ...positions.map((position) => <EventLink position={position} />),
    ...series.map(
      ({ name, days }) => `${name.replace(/^(\w+):/, (_, type: string) => `${typeName(type)} `)}: ${days.join(', ')}`,
    ),
  ];
  return lines.length > 0 && lines.map((line) => <div>{line}</div>);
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
    me.roles.includes('operator') && !answer.data?.rules && (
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
          <PageHeading title={titleOf(notice)} tools={tools} />
          <Panel title={notice.id}>
            <Terms
              terms={[
                ['Reason', notice.reason],
                ['Rules', notice.rules && `Version ${notice.rules} of the calculation rules was adopted.`],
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
                [
                  'Faults put on record',
                  notice.wounds.length > 0 && notice.wounds.map(({ sentence }) => <div>{plainly(sentence)}</div>),
                ],
                ['Facts imported late', lateFactsOf(notice)],
                ['Event', <EventLink position={notice.event} />],
              ]}
            />
          </Panel>
          {!notice.rules && <FactChanges changes={notice.facts} />}
          <Effects {...notice} />
        </>
      )}
    </Loaded>
  );
}
