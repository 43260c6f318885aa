import type { Corrected, EventView } from '#operations';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { CorrectionBody } from '../../api/answers';
import { newIdempotencyKey, type Page, post } from '../../api/client';
import { useAction, useAnswer } from '../../api/hooks';
import { Evidence } from '../../parts/facts';
import { DayInput, Field, type FormValues, onSubmitted } from '../../parts/forms';
import { PageHeading, Panel } from '../../parts/layout';
import { Empty, Failure, Loaded, Note } from '../../parts/states';
import { hrefOf, navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { Preview } from './effects';
import { FactFields, factIn, linesOf, type Manner } from './fact-fields';

interface Previewed {
  readonly body: CorrectionBody;
  readonly answer: Corrected;
  readonly idempotencyKey: string;
}

const MANNERS: readonly (readonly [Manner, string])[] = [
  ['fields', 'Replace it'],
  ['json', 'Replace it, as JSON'],
  ['cancel', 'Cancel it'],
];

/** Only what was previewed can be proposed: any edit takes the preview away. */
function CorrectionForm({ wrong }: { wrong?: EventView }): VNode {
  const fact = wrong && factIn(wrong);
  const [manner, setManner] = useState<Manner>(fact ? 'fields' : wrong ? 'cancel' : 'json');
  const [previewed, setPreviewed] = useState<Previewed>();
  const edits = useRef(0);
  const { busy, error, run } = useAction();
  const edited = (): void => {
    edits.current += 1;
    setPreviewed(undefined);
  };
  const preview = async (values: FormValues): Promise<void> => {
    const before = edits.current;
    const treatment = values.treatment === 'forward' ? 'forward' : 'restate';
    const body = { treatment, reason: values.reason ?? '', facts: linesOf(wrong, manner, values) } as const;
    const answer = await post<Corrected>('corrections/preview', body);
    if (edits.current === before) setPreviewed({ body, answer, idempotencyKey: newIdempotencyKey() });
  };
  const propose = async ({ body, answer: { digest }, idempotencyKey }: Previewed): Promise<void> => {
    const { id } = await post<{ id: string }>('proposals', { ...body, digest }, { idempotencyKey });
    navigate(hrefOf(['proposals', id]));
  };
  return (
    <>
      <Panel title={wrong ? (fact ? 'The wrong fact' : 'What is to be undone') : 'Or state a fact that was missed'}>
        <form class="padded stack" onInput={edited} onSubmit={onSubmitted((values) => run(() => preview(values)))}>
          {wrong && <Evidence event={wrong} />}
          {fact && (
            <div class="row" role="radiogroup" aria-label="What to do">
              {MANNERS.map(([value, label]) => (
                <label>
                  <input type="radio" name="manner" checked={manner === value} onInput={() => setManner(value)} />
                  {label}
                </label>
              ))}
            </div>
          )}
          <FactFields fact={fact} manner={manner} />
          <fieldset>
            <legend>Treatment</legend>
            <label>
              <input type="radio" name="treatment" value="restate" required />
              <strong>Restate</strong> Official history becomes what it would have been. What was published stays
              readable.
            </label>
            <label>
              <input type="radio" name="treatment" value="forward" />
              <strong>Forward</strong> Closed days stand. The correction counts from the first open day.
            </label>
          </fieldset>
          <Field label="Reason" hint="It is recorded for good, and printed on the notice.">
            <input name="reason" required autocomplete="off" />
          </Field>
          <Failure error={error} />
          <div class="row">
            <button class={previewed ? undefined : 'primary'} disabled={busy}>
              Preview
            </button>
            <button
              type="button"
              class={previewed && 'primary'}
              disabled={busy || !previewed?.answer.id}
              onClick={() => previewed && run(() => propose(previewed))}
            >
              Propose
            </button>
            <span class="muted">{busy ? 'Calculating…' : 'No figure changes until another key approves.'}</span>
          </div>
        </form>
      </Panel>
      {previewed && <Preview preview={previewed.answer} />}
    </>
  );
}

function FindFact(): VNode {
  const find = onSubmitted(({ instrument, day }) => navigate(hrefOf(['events'], { instrument, from: day, to: day })));
  return (
    <Panel title="Find the wrong fact">
      <form class="padded filters" onSubmit={find}>
        <Field label="Instrument">
          <input name="instrument" />
        </Field>
        <Field label="Day">
          <DayInput name="day" value={undefined} />
        </Field>
        <div class="row">
          <button>Find</button>
          <span class="muted">Then open the event, and choose “Correct this fact”.</span>
        </div>
      </form>
    </Panel>
  );
}

export function Propose(): VNode {
  const { me, parameters } = useView();
  const id = parameters.fact;
  const found = useAnswer<Page<EventView>>(id ? 'events' : null, { id, published: false });
  const form = id ? (
    <Loaded query={found}>
      {({ rows: [wrong] }) =>
        wrong ? <CorrectionForm key={id} wrong={wrong} /> : <Empty>There is no event “{id}”.</Empty>
      }
    </Loaded>
  ) : (
    [<FindFact />, <CorrectionForm />]
  );
  return (
    <>
      <PageHeading title="Propose a correction" />
      {me.roles.includes('operator') ? form : <Note>Proposing needs a key with the operator role.</Note>}
    </>
  );
}
