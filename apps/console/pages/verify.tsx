import type { Verification } from '#operations';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { VerificationRun } from '../api/answers';
import { get, post, request } from '../api/client';
import { useAction, useQuery } from '../api/hooks';
import { Download } from '../parts/download';
import { counted, grouped } from '../parts/figures';
import { PageHeading, Panel, Terms } from '../parts/layout';
import { Empty, Failure, Loaded, Note } from '../parts/states';
import { recordedTime } from '../parts/times';
import { Badges, EventLink } from '../parts/values';
import { plainly } from '../parts/wording';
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
                  A ledger cut short or rewritten whole. Only a checkpoint that was kept elsewhere can show that.
                </div>
              ),
            ],
          ],
        ]}
      />
    </Panel>
  );
}

/** A failure's message is laid out for a terminal, with one labelled line for each thing. */
function lineOf(message: string | undefined, label: string): string | undefined {
  const [, text] = new RegExp(`^ +${label}: +(.*)$`, 'm').exec(message ?? '') ?? [];
  return text && plainly(text);
}

function Run({ run }: { run: VerificationRun }): VNode {
  const { state, startedAt, finishedAt, progress, result, failure, position, by, isRecorded } = run;
  if (state === 'none') return <Empty>No verification has run yet.</Empty>;
  const share = progress?.total ? { max: progress.total, value: progress.done } : {};
  return (
    <>
      <Panel title="Last verification" tools={<Badges words={[state]} />}>
        {state === 'passed' && (
          <Note tone="good">The hash chain holds, and every published figure follows from the events before it.</Note>
        )}
        {failure && <Note tone="bad">{plainly(failure.message.split('\n')[0] ?? '')}</Note>}
        <Terms
          terms={[
            ['Started', startedAt && recordedTime(startedAt)],
            ['Finished', finishedAt && recordedTime(finishedAt)],
            ['Run by', by],
            ['Through position', state === 'passed' && position !== undefined && grouped(position)],
            ['On record', isRecorded && 'Its result is stored as an event.'],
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
            ['Rule', lineOf(failure?.message, 'rule')?.replace(/^[\w-]+\. /, '')],
            ['What to do', lineOf(failure?.message, 'next')],
            ['Expected', failure?.expected && <code>{failure.expected}</code>],
            ['Found', failure?.found && <code>{failure.found}</code>],
          ]}
        />
      </Panel>
      {result && <Coverage result={result} />}
    </>
  );
}

const RECORDS = ['auditor', 'operator', 'approver'];

function Downloads(): VNode {
  const { me, status, attention } = useView();
  const fetched = async (path: string, knownAt?: number): Promise<Blob> => (await request(path, { knownAt })).blob();
  const mayExport = !attention?.hasControls || me.readOnly || me.roles.some((role) => RECORDS.includes(role));
  return (
    <Panel title="Take the evidence with you">
      <div class="padded stack">
        <div class="row apart">
          <span>The export holds every event with its hash, and can be verified on another machine.</span>
          {mayExport ? (
            <Download file={`ledger-${status.position}.jsonl`} content={() => fetched('export', status.position)}>
              Download the export
            </Download>
          ) : (
            <span class="muted">It needs the auditor, operator or approver role.</span>
          )}
        </div>
        <div class="row apart">
          <span>
            A checkpoint is the signed head of the ledger. Kept elsewhere, it shows that no event was removed.
          </span>
          {attention?.hasCheckpoint ? (
            <Download file="checkpoint.json" content={() => fetched('checkpoints/latest')}>
              Download the last checkpoint
            </Download>
          ) : (
            <span class="muted">The server has signed none yet.</span>
          )}
        </div>
      </div>
    </Panel>
  );
}

export function Verify(): VNode {
  const { me, refresh } = useView();
  const record = me.roles.some((role) => RECORDS.includes(role));
  const [polls, setPolls] = useState(0);
  const poll = (): void => setPolls((count) => count + 1);
  const latest = useQuery('latest', (signal) => get<VerificationRun>('verifications/latest', {}, signal), polls);
  const isRunning = latest.data?.state === 'running';
  useEffect(() => {
    const timer = isRunning ? setTimeout(poll, POLL_MS) : undefined;
    return () => clearTimeout(timer);
  }, [latest.data]);
  // A result may put up a banner or take one down, and may come with a checkpoint.
  useEffect(() => {
    if (polls > 0 && !isRunning) refresh();
  }, [latest.data?.finishedAt]);
  const { busy, error, run } = useAction();
  const start = (
    <button
      class="primary"
      disabled={busy || isRunning}
      onClick={() => run(() => post('verifications', undefined, { parameters: { record } }).then(poll))}
    >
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
      <Downloads />
    </>
  );
}
