import type { EvidenceCheck } from '#operations';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { indexPath, post, request, withQuery } from '../../api/client';
import { useQuery } from '../../api/hooks';
import { Field, onSubmitted, Options } from '../../parts/forms';
import { PageHeading, Panel } from '../../parts/layout';
import { Loaded } from '../../parts/states';
import { TIME_PATTERN, wallClock } from '../../parts/times';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { Proof } from './proof';

interface Checked {
  readonly check: EvidenceCheck;
  /** The evidence, if it was made here. */
  readonly file?: Blob;
}

const checked = (file: Blob): Promise<EvidenceCheck> => post<EvidenceCheck>('evidence/checks', file);

export function Prove({ name }: { name: string }): VNode {
  const { status, at, published, knownAt, link } = useView();
  const chosen = useRef<HTMLInputElement>(null);
  const [upload, setUpload] = useState<{ readonly file: File; readonly number: number }>();
  const made = async (signal: AbortSignal): Promise<Checked> => {
    const answer = await request(indexPath(name, 'evidence'), { at, knownAt: status.position, published }, { signal });
    const file = await answer.blob();
    return { file, check: await checked(file) };
  };
  const subject = upload ? `upload ${upload.number}` : name && at ? withQuery(name, { at, published, knownAt }) : null;
  const result = useQuery<Checked>(
    subject,
    async (signal) => (upload ? { check: await checked(upload.file) } : made(signal)),
    status.position,
  );
  const prove = onSubmitted(({ index = '', time = '' }) => {
    setUpload(undefined);
    navigate(link(['prove', index], { at: time.replace(' ', 'T') }));
  });
  const check = onSubmitted(() => {
    const file = chosen.current?.files?.[0];
    if (file) setUpload({ file, number: (upload?.number ?? 0) + 1 });
  });
  const time = at ? wallClock(at).replace('T', ' ') : (status.lastClosed ?? '');
  return (
    <>
      <PageHeading title="Prove">
        Evidence shows one level to a third party, with the prices that made it and no other.
      </PageHeading>
      <div class="columns">
        <Panel title="Make evidence">
          <form class="padded stack" onSubmit={prove}>
            <div class="fields">
              <Field label="Index">
                <select name="index" required>
                  <Options values={status.indices.map(({ index }) => index)} chosen={name} none="Choose an index" />
                </select>
              </Field>
              <Field label="Date or time" hint="A date, for its close, or a Paris time">
                <input
                  key={time}
                  name="time"
                  required
                  defaultValue={time}
                  pattern={TIME_PATTERN}
                  placeholder="YYYY-MM-DD hh:mm:ss"
                />
              </Field>
            </div>
            <div class="row">
              <button class="primary">Make evidence</button>
            </div>
          </form>
        </Panel>
        <Panel title="Check evidence">
          <form class="padded stack" onSubmit={check}>
            <Field label="Evidence file" hint="It is held to this server’s signing key">
              <input type="file" required ref={chosen} />
            </Field>
            <div class="row">
              <button>Check</button>
            </div>
          </form>
        </Panel>
      </div>
      {subject && <Loaded query={result}>{(answer) => <Proof {...answer} />}</Loaded>}
    </>
  );
}
