import type { VNode } from 'preact';
import type { Attention } from '../api/answers';
import { counted } from '../parts/figures';
import { recordedTime } from '../parts/times';
import { plainly } from '../parts/wording';
import { hrefOf } from './route';

/** The other kinds of alert have a banner of their own. */
const DOUBTS = ['suspect-price', 'quiet-feed', 'close-held', 'mark-missed'];

/** What must be seen whichever page is open. It is always about the present. */
export function Banners({ attention, page }: { attention: Attention; page: string | undefined }): VNode {
  const { verificationFailure: failure, proposalsForYou, alerts, isLive, hasControls } = attention;
  const [doubt, ...more] = alerts.filter(({ kind }) => DOUBTS.includes(kind));
  const today = <a href={hrefOf(['today'])}>Open Today</a>;
  return (
    <section aria-label="Needs attention" aria-live="polite">
      {failure && (
        <div class="banner bad">
          <strong>Verification failed</strong>
          <span>
            On {recordedTime(failure.finishedAt)} the ledger did not pass its check. Do not rely on its figures until it
            does.
          </span>
          <a href={hrefOf(['verify'])}>See why</a>
        </div>
      )}
      {proposalsForYou > 0 && (
        <div class="banner plain">
          <strong>Waiting for you</strong>
          <span>{counted(proposalsForYou, 'proposal')} to approve or reject.</span>
          <a href={hrefOf(['proposals'])}>Open the proposals</a>
        </div>
      )}
      {doubt && page !== 'today' && (
        <div class="banner warn">
          <strong>Alert</strong>
          <span>
            {plainly(doubt.message)} {more.length > 0 && `And ${counted(more.length, 'more alert')}.`}
          </span>
          {today}
        </div>
      )}
      {isLive && !hasControls && page !== 'today' && (
        <div class="banner warn">
          <strong>No controls</strong>
          <span>Levels go out live, however wrong a price is or however long a feed is silent.</span>
          {today}
        </div>
      )}
    </section>
  );
}
