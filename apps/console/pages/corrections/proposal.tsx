import type { Corrected, Proposal } from '#operations';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Me } from '../../api/answers';
import { newIdempotencyKey, type Page, post } from '../../api/client';
import { useAction, useList, useQuery } from '../../api/hooks';
import { onSubmitted } from '../../parts/forms';
import { PageHeading, Panel, Terms } from '../../parts/layout';
import { Empty, Failure, Loaded, Note } from '../../parts/states';
import { recordedTime } from '../../parts/times';
import { Badges, CorrectionLink, EventLink } from '../../parts/values';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { FactChanges, IndexEffects, Preview } from './effects';
import { MarkChanges } from './mark-changes';

function whyNotApprove(me: Me, { proposedBy }: Proposal): string | undefined {
  if (me.name === proposedBy) return 'You proposed this, so another key must approve or reject it.';
  return me.roles.includes('approver') ? undefined : 'Approving needs a key with the approver role.';
}

function Decide({ proposal, isCurrent }: { proposal: Proposal; isCurrent: boolean }): VNode {
  const { me, refresh } = useView();
  const { busy, error, run } = useAction();
  const [key] = useState(newIdempotencyKey);
  const decide = (verb: string, body?: object): void =>
    run(() =>
      post(`proposals/${encodeURIComponent(proposal.id)}/${verb}`, body, { idempotencyKey: `${key}-${verb}` }).then(
        refresh,
      ),
    );
  const obstacle = whyNotApprove(me, proposal);
  return (
    <>
      <div class="row panel-foot decide">
        {obstacle ? (
          <span class="muted">{obstacle}</span>
        ) : (
          <button class="primary" disabled={busy || !isCurrent} onClick={() => decide('approve')}>
            Approve and apply
          </button>
        )}
        {!obstacle && (
          <form class="row" onSubmit={onSubmitted(({ reason }) => decide('reject', { reason }))}>
            <input
              name="reason"
              class="wide"
              required
              aria-label="Reason for rejecting"
              placeholder="Reason for rejecting"
            />
            <button disabled={busy}>Reject</button>
          </form>
        )}
      </div>
      <Failure error={error} />
    </>
  );
}

function Details({ proposal }: { proposal: Proposal }): VNode {
  const { me, knownAt, status } = useView();
  const { id, treatment, reason, lines, decidedBy, decidedAt, correction } = proposal;
  const isPending = proposal.status === 'open' && !knownAt;
  const mayPreview = isPending && me.roles.some((role) => role === 'operator' || role === 'approver');
  const preview = useQuery(
    mayPreview ? id : null,
    () => post<Corrected>('corrections/preview', { treatment, reason, facts: lines }),
    status.position,
  );
  const isCurrent = preview.data?.digest === proposal.digest;
  return (
    <>
      <PageHeading title="Proposed correction" />
      <Panel title={id} tools={<Badges words={[proposal.status]} />}>
        <Terms
          terms={[
            ['Reason', reason],
            ['Treatment', treatment === 'restate' ? 'Restate closed days' : 'Forward: closed days stand'],
            [
              'Proposed',
              [
                `by ${proposal.proposedBy} at ${recordedTime(proposal.proposedAt)}, `,
                <EventLink position={proposal.event} />,
              ],
            ],
            [
              proposal.status === 'approved' ? 'Approved' : 'Rejected',
              decidedAt && `by ${decidedBy} at ${recordedTime(decidedAt)}`,
            ],
            ['Because', proposal.decisionReason],
            ['Notice', correction && <CorrectionLink id={correction} />],
          ]}
        />
        {preview.data && !isCurrent && (
          <Note tone="warn">
            The ledger has moved, and the effect below is no longer the one that was proposed. Reject this, and have it
            proposed again.
          </Note>
        )}
        {proposal.status === 'open' && knownAt && (
          <Note>
            It was open at this position. <a href={hrefOf(['proposals', id])}>Open it in the present</a> to decide on
            it.
          </Note>
        )}
        {isPending && <Decide proposal={proposal} isCurrent={isCurrent} />}
      </Panel>
      {mayPreview ? (
        <Loaded query={preview}>{(answer) => <Preview preview={answer} />}</Loaded>
      ) : (
        <>
          <FactChanges changes={proposal.facts} />
          <IndexEffects indices={proposal.indices} marksChange={Boolean(proposal.marks?.length)} />
          <MarkChanges marks={proposal.marks ?? []} leftOut={proposal.marksLeftOut} />
        </>
      )}
    </>
  );
}

export function ProposalPage({ id }: { id: string }): VNode {
  return (
    <Loaded query={useList<Page<Proposal>>('proposals')}>
      {({ rows }) => {
        const proposal = rows.find((each) => each.id === id);
        return proposal ? (
          <Details proposal={proposal} />
        ) : (
          <Empty>There is no proposal “{id}” at this position.</Empty>
        );
      }}
    </Loaded>
  );
}
