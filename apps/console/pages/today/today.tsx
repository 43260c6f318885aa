import type { VNode } from 'preact';
import { counted } from '../../parts/figures';
import { PageHeading, Terms } from '../../parts/layout';
import { Note } from '../../parts/states';
import { dayOf, recordedTime } from '../../parts/times';
import { plainly } from '../../parts/wording';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { ProposalTable } from '../corrections/proposals';
import { Close } from './close';
import { Coming } from './coming';
import { Controls, NoControls } from './controls';
import { Feeds } from './feeds';
import { MissingInputs, Suspects } from './inputs';

function Count({ count, noun }: { count: number; noun: string }): VNode {
  return <span class={count > 0 ? 'down' : undefined}>{count > 0 ? counted(count, noun) : 'None'}</span>;
}

export function Today(): VNode {
  const { status, attention } = useView();
  const { lastClosed, nextClose, suspects, feeds, indices, controls } = status;
  const unchecked = <span class="muted">Not checked</span>;
  const now = attention && recordedTime(attention.now);
  const ownPanel = ['suspect-price', 'quiet-feed', 'proposal-waiting', 'verification-failed'];
  return (
    <>
      <PageHeading title="Today">{now && `${dayOf(now)}, ${now.slice(11, 16)} in Paris`}</PageHeading>
      <NoControls />
      {indices.length === 0 && (
        <Note>
          The ledger has no index yet. <a href={hrefOf(['start'])}>Take the first steps</a>.
        </Note>
      )}
      <Terms
        tiles
        terms={[
          ['Open day', [nextClose ?? 'None', <small>last closed: {lastClosed ?? 'none'}</small>]],
          [
            'Publishing',
            attention && [
              attention.isLive ? 'Live' : 'Not live',
              <small>{attention.isLive ? 'a mark every 15 s' : 'no marks from this server'}</small>,
            ],
          ],
          ['Suspect', controls?.maxMovePercent ? <Count count={suspects.length} noun="price" /> : unchecked],
          [
            'Quiet',
            controls?.staleAfterSeconds ? (
              <Count count={feeds.filter(({ quiet }) => quiet).length} noun="feed" />
            ) : (
              unchecked
            ),
          ],
          ['Waiting', attention && <Count count={attention.proposalsWaiting} noun="proposal" />],
        ]}
      />
      {attention?.alerts.map(
        ({ kind, message }) => !ownPanel.includes(kind) && <Note tone="warn">{plainly(message)}</Note>,
      )}
      <Suspects />
      {Boolean(attention?.proposalsWaiting) && <ProposalTable onlyOpen />}
      {indices.length > 0 && [<Feeds />, <MissingInputs />, <Close />, <Coming />]}
      <Controls />
    </>
  );
}
