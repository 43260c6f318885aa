import type { Corrected } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FactLine } from '../../api/answers';
import { post } from '../../api/client';
import { usePreviewed } from '../../api/previewed';
import { Field, onSubmitted } from '../../parts/forms';
import { Panel } from '../../parts/layout';
import { Failure } from '../../parts/states';
import { hrefOf, navigate } from '../../shell/route';
import { Preview } from './effects';

const TREATMENTS = [
  ['restate', 'Restate', 'Official history becomes what it would have been. What was published stays readable.'],
  ['forward', 'Forward', 'Closed days stand. The correction counts from the first open day.'],
] as const;

interface CorrectionFormProps {
  readonly title: string;
  /** The right facts, or cancellations, as they stand now. */
  readonly lines: readonly FactLine[];
  /** Where the user states them, given the server's last refusal. */
  children(error: Error | undefined): ComponentChildren;
}

/** Asks for a treatment and a reason, shows the effect, and then offers to propose it. */
export function CorrectionForm({ title, lines, children }: CorrectionFormProps): VNode {
  const [treatment, setTreatment] = useState<string>();
  const [reason, setReason] = useState('');
  const body = { treatment, reason: reason.trim(), facts: lines };
  const { busy, error, answer, preview, act } = usePreviewed<Corrected>(body);
  const propose = async ({ digest }: Corrected, idempotencyKey: string): Promise<void> => {
    const { id } = await post<{ id: string }>('proposals', { ...body, digest }, { idempotencyKey });
    navigate(hrefOf(['proposals', id]));
  };
  return (
    <>
      <Panel title={title}>
        <form class="padded stack" onSubmit={onSubmitted(() => preview(() => post('corrections/preview', body)))}>
          {children(error)}
          <fieldset>
            <legend>Treatment</legend>
            {TREATMENTS.map(([value, name, meaning]) => (
              <label>
                <input type="radio" name="treatment" required onInput={() => setTreatment(value)} />
                <strong>{name}</strong> {meaning}
              </label>
            ))}
          </fieldset>
          <Field label="Reason for correcting" hint="It is recorded for good, and printed on the notice.">
            <input required autocomplete="off" onInput={({ currentTarget }) => setReason(currentTarget.value)} />
          </Field>
          <Failure error={error} />
          <div class="row">
            <button class={answer ? undefined : 'primary'} disabled={busy}>
              Preview the correction
            </button>
            {busy && <span class="muted">Calculating…</span>}
          </div>
        </form>
      </Panel>
      {answer && <Preview preview={answer} />}
      {answer?.id && (
        <div class="row">
          <button class="primary" disabled={busy} onClick={() => act(propose)}>
            Propose
          </button>
          <span class="muted">No figure changes until another key approves.</span>
        </div>
      )}
    </>
  );
}
