import type { Imported } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DecisionPreview, FactLine, Submitted } from '../../api/answers';
import { ApiError, post } from '../../api/client';
import { usePreviewed } from '../../api/previewed';
import { counted } from '../../parts/figures';
import { Field, onSubmitted } from '../../parts/forms';
import { Panel } from '../../parts/layout';
import { Failure, Note, Warnings } from '../../parts/states';
import { hrefOf, navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { CorrectionForm } from '../corrections/correction-form';
import { disregardedIn } from '../import/outcome';
import { DecidedFacts, DecisionEffects } from './decision-effects';

/** Prices, levels and rates are imported. Any other fact is a decision, which may need a second key. */
type Checked = { readonly facts: readonly FactLine[] } & (
  | { readonly decision: DecisionPreview; readonly imported?: undefined }
  | { readonly imported: Imported; readonly decision?: undefined }
);

async function check(facts: readonly FactLine[]): Promise<Checked> {
  if (facts.every(({ type }) => OBSERVATION_TYPES.includes(String(type))))
    return { facts, imported: await post<Imported>('facts', facts, { parameters: { dryRun: true } }) };
  return { facts, decision: await post<DecisionPreview>('decisions/preview', { facts }) };
}

/** The server names `correct` when a fact conflicts with a stored one, or would change a closed day. */
function needsCorrection(error: Error | undefined): boolean {
  return error instanceof ApiError && error.problems.some(({ remedy }) => remedy.includes('`correct`'));
}

function Stored({ added, onAgain }: { added: number; onAgain(): void }): VNode {
  const isStarting = useView().status.lastClosed === null;
  return (
    <div class="row">
      <Note tone="good">
        <span role="status">Stored {counted(added, 'fact')}.</span>
      </Note>
      <a class="button primary" href={hrefOf([isStarting ? 'start' : 'today'])}>
        {isStarting ? 'Back to the first steps' : 'Back to Today'}
      </a>
      <button onClick={onAgain}>Enter another</button>
    </div>
  );
}

interface EntryFormProps {
  readonly title: string;
  /** All that the form says. */
  readonly input: unknown;
  /** The form shows every field of its facts itself, so the preview need not repeat them. */
  readonly showsFacts?: boolean;
  facts(): readonly FactLine[] | Promise<readonly FactLine[]>;
  onAgain(): void;
  children(error: Error | undefined): ComponentChildren;
}

/** Previews new facts, and then stores them, or proposes them where the controls ask for a second key. */
export function EntryForm({ title, input, showsFacts, facts, onAgain, children }: EntryFormProps): VNode {
  const { refresh } = useView();
  const { busy, error, answer, preview, act } = usePreviewed<Checked>(input);
  const [tried, setTried] = useState<readonly FactLine[]>([]);
  const [stored, setStored] = useState<{ checked: Checked; added: number }>();
  const ask = async (): Promise<Checked> => {
    const stated = await facts();
    setTried(stated);
    return check(stated);
  };
  const store = async (checked: Checked, idempotencyKey: string, reason?: string): Promise<void> => {
    const outcome = checked.decision
      ? await post<Submitted>('decisions', { facts: checked.facts, reason }, { idempotencyKey })
      : await post<Imported>('facts', checked.facts, { idempotencyKey });
    if ('proposal' in outcome && outcome.proposal) return navigate(hrefOf(['proposals', outcome.proposal]));
    setStored({ checked, added: outcome.added });
    refresh();
  };
  const outcomeOf = (checked: Checked): VNode => {
    const { decision, imported } = checked;
    if (stored?.checked === checked) return <Stored added={stored.added} onAgain={onAgain} />;
    if ((decision ? decision.facts.length : imported.added) === 0)
      return <Note tone="warn">The ledger says this already, so there is nothing to store.</Note>;
    const needsApproval = decision?.needsApproval;
    return (
      <>
        {decision && !showsFacts && <DecidedFacts facts={decision.facts} />}
        {decision && <DecisionEffects preview={decision} />}
        {imported && <Warnings texts={[...disregardedIn(imported), ...imported.warnings]} />}
        <form class="filters" onSubmit={onSubmitted(({ reason }) => act((_, key) => store(checked, key, reason)))}>
          {needsApproval && !checked.facts.some((fact) => fact.reason) && (
            <Field label="Reason for proposing">
              <input class="wide" name="reason" required autocomplete="off" />
            </Field>
          )}
          <div class="row">
            <button class="primary" disabled={busy}>
              {needsApproval ? 'Propose' : 'Store'}
            </button>
            <span class="muted">
              {needsApproval
                ? 'Nothing changes until another key approves.'
                : 'It passed the checks. Once it is stored, only a correction can take it back.'}
            </span>
          </div>
        </form>
      </>
    );
  };
  return (
    <>
      <Panel title={title}>
        <form class="padded stack" onSubmit={onSubmitted(() => preview(ask))}>
          {children(error)}
          <Failure error={error} />
          <div class="row">
            <button class={answer ? undefined : 'primary'} disabled={busy}>
              Preview
            </button>
            {busy && <span class="muted">Calculating…</span>}
          </div>
        </form>
      </Panel>
      {answer && outcomeOf(answer)}
      {needsCorrection(error) && (
        <CorrectionForm title="Propose it as a correction" lines={tried}>
          {() => <p>It changes what the ledger holds, so it needs a reason and the approval of another key.</p>}
        </CorrectionForm>
      )}
    </>
  );
}
