import type { Verification } from '#operations';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { VerificationRun } from '../api/answers';
import { get, post } from '../api/client';
import { useAction, useQuery } from '../api/hooks';
import { counted, grouped } from '../parts/figures';
import { PageHeading, Panel, Terms } from '../parts/layout';
import { Empty, Failure, Loaded, Note } from '../parts/states';
import { recordedTime } from '../parts/times';
import { Badges, EventLink } from '../parts/values';
import { useView } from '../shell/view';

const POLL_MS = 500;

function Coverage({ result }: { result: Verification }): VNode {
  const { position, hash, commits, facts, corrections, determinations, closedDays, firstDay, lastDay } = result;
  const since = useView().status.position - position;
  return (
    <Panel title="What was covered">
      <Terms
        terms={[
          ['Hash chain', `${counted(position, 'event')} in ${counted(commits, 'commit')}`],
          ['Ending in', <code>{hash}</code>],
          ['Input', `${counted(facts, 'fact')} and ${counted(corrections, 'correction')}`],
          ['Calculated again', counted(determinations, 'determination')],
          ['Closed days', `${grouped(closedDays)}${firstDay ? `, from ${firstDay} to ${lastDay}` : ''}`],
          ['Restated days', grouped(result.restatedDays)],
          ['Live marks', grouped(result.marks)],
          [
            'Caches',
            result.snapshots !== null &&
              `The catalog and ${counted(result.snapshots, 'snapshot')} agree with the events`,
          ],
          [
            'Not covered',
            [
              since > 0 && <div>{counted(since, 'event')} recorded since.</div>,
              result.checkpoint === null && (
                <div>
                  A ledger cut short or rewritten whole. <code>index-ledger verify --checkpoint</code> can show that.
                </div>
              ),
            ],
          ],
        ]}
      />
    </Panel>
  );
}

function Run({ run: { state, startedAt, finishedAt, progress, result, failure } }: { run: VerificationRun }): VNode {
  if (state === 'none') return <Empty>No verification has run since the server started.</Empty>;
  const share = progress?.total ? { max: progress.total, value: progress.done } : {};
  return (
    <>
      <Panel title="Last verification" tools={<Badges words={[state]} />}>
        {result && (
          <Note tone="good">The hash chain holds, and every published figure follows from the events before it.</Note>
        )}
        {failure && <Note tone="bad">{failure.message}</Note>}
        <Terms
          terms={[
            ['Started', startedAt && recordedTime(startedAt)],
            ['Finished', finishedAt && recordedTime(finishedAt)],
            [
              'Progress',
              state === 'running' && (
                <label>
                  <progress {...share} /> {progress?.stage ?? 'Starting'}
                  {progress?.total ? `: ${grouped(progress.done)} of ${grouped(progress.total)}` : ''}
                </label>
              ),
            ],
            ['First fault', failure?.position && <EventLink position={failure.position} />],
            ['Expected', failure?.expected && <code>{failure.expected}</code>],
            ['Found', failure?.found && <code>{failure.found}</code>],
          ]}
        />
      </Panel>
      {result && <Coverage result={result} />}
    </>
  );
}

export function Verify(): VNode {
  const [polls, setPolls] = useState(0);
  const poll = (): void => setPolls((count) => count + 1);
  const latest = useQuery('latest', (signal) => get<VerificationRun>('verifications/latest', {}, signal), polls);
  const isRunning = latest.data?.state === 'running';
  useEffect(() => {
    const timer = isRunning ? setTimeout(poll, POLL_MS) : undefined;
    return () => clearTimeout(timer);
  }, [latest.data]);
  const { busy, error, run } = useAction();
  const start = (
    <button class="primary" disabled={busy || isRunning} onClick={() => run(() => post('verifications').then(poll))}>
      Run verification
    </button>
  );
  return (
    <>
      <PageHeading title="Verify" tools={start}>
        Checks the hash chain, and calculates every published figure again from the events before it.
      </PageHeading>
      <Failure error={error} />
      <Loaded query={latest}>{(answer) => <Run run={answer} />}</Loaded>
    </>
  );
}
