import type { Corrected, Proposal } from '#operations';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DecisionPreview } from '../../api/answers';
import { get, newIdempotencyKey, post } from '../../api/client';
import { useAction, useAnswer, useQuery } from '../../api/hooks';
import { Confirmed } from '../../parts/confirm';
import { counted, grouped, shortened } from '../../parts/figures';
import { onSubmitted } from '../../parts/forms';
import { PageHeading, Panel, Terms } from '../../parts/layout';
import { choiceName } from '../../parts/names';
import { Failure, Loaded, Note } from '../../parts/states';
import { recordedTime } from '../../parts/times';
import { Badges, CorrectionLink, EventLink } from '../../parts/values';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { CONSEQUENCES } from '../enter/consequences';
import { DecidedFacts, DecisionEffects } from '../enter/decision-effects';
import { FactChanges, IndexEffects, Preview } from './effects';
import { MarkChanges } from './mark-changes';

const pathOf = ({ id }: Proposal, verb: string): string => `proposals/${encodeURIComponent(id)}/${verb}`;

function summaryOf({ indices, effects }: Corrected | DecisionPreview): string {
  const names = [...new Set([...indices, ...effects.marks, ...effects.divisors].map(({ index }) => index))];
  return names.length > 0 ? `It changes figures of ${names.join(', ')}.` : 'No figure in its preview changes.';
}

/** `seen` is the effect that stands above these buttons. Without one there is nothing to approve. */
function Decide({ proposal, seen }: { proposal: Proposal; seen: Corrected | DecisionPreview | undefined }): VNode {
  const { me, refresh } = useView();
  const { busy, error, run } = useAction();
  const [key] = useState(newIdempotencyKey);
  const decide = (verb: string, body?: object): void =>
    run(() => post(pathOf(proposal, verb), body, { idempotencyKey: `${key}-${verb}` }).then(refresh));
  const isOwn = me.name === proposal.proposedBy;
  const mayApprove = !isOwn && me.roles.includes('approver');
  const [verb, button, label] = isOwn
    ? ['withdraw', 'Withdraw', 'Reason for withdrawing']
    : ['reject', 'Reject', 'Reason for rejecting'];
  return (
    <section class="panel padded stack decide" aria-label="Decide">
      <div class="row apart">
        {mayApprove ? (
          <Confirmed
            label="Approve and apply"
            question={`Approve ${proposal.id}?`}
            answer="Yes, approve"
            disabled={busy || !seen}
            onConfirm={() => decide('approve')}
          >
            It concerns {counted(proposal.facts.length, 'fact')}. {seen && summaryOf(seen)} It takes effect at once, and
            is recorded in your name.
          </Confirmed>
        ) : (
          <span class="muted">
            {isOwn
              ? 'You proposed this, so another key must approve or reject it.'
              : 'Approving needs a key with the approver role.'}
          </span>
        )}
        {(isOwn || mayApprove) && (
          <form class="row" onSubmit={onSubmitted(({ reason }) => decide(verb, reason ? { reason } : {}))}>
            <input name="reason" class="wide" required={!isOwn} aria-label={label} placeholder={label} />
            <button disabled={busy}>{button}</button>
          </form>
        )}
      </div>
      <Failure error={error} />
    </section>
  );
}

interface EffectProps {
  readonly proposal: Proposal;
  readonly isPending: boolean;
}

function ProposedCorrection({ proposal, isPending }: EffectProps): VNode {
  const { me, status } = useView();
  const { id, treatment, reason, lines, marks = [] } = proposal;
  const mayPreview = isPending && me.roles.some((role) => role === 'operator' || role === 'approver');
  const preview = useQuery(
    mayPreview ? id : null,
    () => post<Corrected>('corrections/preview', { treatment, reason, facts: lines }),
    status.position,
  );
  const isCurrent = preview.data?.digest === proposal.digest;
  return (
    <>
      {mayPreview && <Loaded query={preview}>{(answer) => <Preview preview={answer} />}</Loaded>}
      {(!mayPreview || preview.error) && (
        <>
          <FactChanges changes={proposal.facts} />
          <IndexEffects indices={proposal.indices} marksChange={marks.length > 0} />
          <MarkChanges marks={marks} leftOut={proposal.marksLeftOut} />
        </>
      )}
      {preview.data && !isCurrent && (
        <Note tone="warn">
          The ledger has moved, and the effect above is no longer the one that was proposed. Reject or withdraw this,
          and have it proposed again.
        </Note>
      )}
      {isPending && <Decide proposal={proposal} seen={isCurrent ? preview.data : undefined} />}
    </>
  );
}

function ProposedDecision({ proposal, isPending }: EffectProps): VNode {
  const { status } = useView();
  const hasEffect = isPending || proposal.status === 'approved';
  const preview = useQuery(
    hasEffect ? proposal.id : null,
    (signal) => get<DecisionPreview>(pathOf(proposal, 'preview'), {}, signal),
    status.position,
  );
  const accepted = status.suspects.filter(({ name, day }) =>
    proposal.facts.some(({ fact }) => fact?.type === 'PriceAccepted' && fact.instrument === name && fact.date === day),
  );
  const consequences = new Set(proposal.facts.flatMap(({ fact }) => CONSEQUENCES[fact?.type ?? ''] ?? []));
  return (
    <>
      <DecidedFacts facts={proposal.facts} />
      {accepted.map(({ name, price, movePercent, reference }) => (
        <Note tone="warn">
          The suspect price of {name} is {grouped(price)}, which is {movePercent}% from {shortened(reference, 4)}.
        </Note>
      ))}
      {consequences.size > 0 && <Note>{[...consequences].join(' ')}</Note>}
      {hasEffect && <Loaded query={preview}>{(answer) => <DecisionEffects preview={answer} />}</Loaded>}
      {isPending && <Decide proposal={proposal} seen={preview.data} />}
    </>
  );
}

function Details({ proposal }: { proposal: Proposal }): VNode {
  const { knownAt } = useView();
  const { id, kind, status, treatment, reason, decidedBy, decidedAt, correction } = proposal;
  const Proposed = kind === 'decision' ? ProposedDecision : ProposedCorrection;
  return (
    <>
      <PageHeading title={`Proposed ${kind}`} />
      <Panel title={id} tools={<Badges words={[status]} />}>
        <Terms
          terms={[
            ['Reason', reason],
            [
              'Treatment',
              treatment && (treatment === 'restate' ? 'Restate closed days' : 'Forward: closed days stand'),
            ],
            [
              'Proposed',
              [
                `by ${proposal.proposedBy} at ${recordedTime(proposal.proposedAt)}, `,
                <EventLink position={proposal.event} />,
              ],
            ],
            [choiceName(status), decidedAt && `by ${decidedBy} at ${recordedTime(decidedAt)}`],
            ['Because', proposal.decisionReason],
            ['Notice', correction && <CorrectionLink id={correction} />],
          ]}
        />
        {status === 'open' && knownAt && (
          <Note>
            It was open at this position. <a href={hrefOf(['proposals', id])}>Open it in the present</a> to decide on
            it.
          </Note>
        )}
      </Panel>
      <Proposed key={status} proposal={proposal} isPending={status === 'open' && !knownAt} />
    </>
  );
}

export function ProposalPage({ id }: { id: string }): VNode {
  const answer = useAnswer<Proposal>(`proposals/${encodeURIComponent(id)}`, { published: false });
  return <Loaded query={answer}>{(proposal) => <Details proposal={proposal} />}</Loaded>;
}
