import type { EventView } from '#operations';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FactLine } from '../../api/answers';
import type { Page } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { FactFields, useFactDraft } from '../../forms/fact-fields';
import { FACT_GROUPS } from '../../forms/fact-groups';
import { Evidence } from '../../parts/facts';
import { DayInput, Field, onSubmitted, Options } from '../../parts/forms';
import { PageHeading, Panel } from '../../parts/layout';
import { typeName } from '../../parts/names';
import { Empty, Loaded, Note } from '../../parts/states';
import { hrefOf, navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { CorrectionForm } from './correction-form';

/** The fact that an event puts in place. A cancellation, a whole correction and a whole import have none. */
function factIn({ family, type, data }: EventView): FactLine | undefined {
  return family === 'fact' ? { type, ...data } : (data.fact as FactLine | undefined);
}

const cancellationOf = ({ id }: EventView): FactLine => ({ type: 'FactCancelled', corrects: id });

function WrongFact({ wrong, fact }: { wrong: EventView; fact: FactLine }): VNode {
  const form = useFactDraft(String(fact.type), fact);
  const [cancels, setCancels] = useState(false);
  const line = cancels ? cancellationOf(wrong) : { corrects: wrong.id, ...form.fact };
  return (
    <CorrectionForm title="The wrong fact" lines={[line]}>
      {(error) => (
        <>
          <Evidence event={wrong} />
          <div class="row" role="radiogroup" aria-label="What to do">
            {[false, true].map((choice) => (
              <label>
                <input type="radio" name="manner" checked={cancels === choice} onInput={() => setCancels(choice)} />
                {choice ? 'Cancel it' : 'Replace it'}
              </label>
            ))}
          </div>
          {!cancels && <FactFields form={form} error={error} />}
        </>
      )}
    </CorrectionForm>
  );
}

function Wrong({ event }: { event: EventView }): VNode {
  const fact = factIn(event);
  if (fact) return <WrongFact wrong={event} fact={fact} />;
  return (
    <CorrectionForm title="What is to be undone" lines={[cancellationOf(event)]}>
      {() => <Evidence event={event} />}
    </CorrectionForm>
  );
}

function MissedFact({ type }: { type: string }): VNode {
  const form = useFactDraft(type);
  return (
    <CorrectionForm title={typeName(type)} lines={[form.fact]}>
      {(error) => <FactFields form={form} error={error} />}
    </CorrectionForm>
  );
}

function Start(): VNode {
  const [type, setType] = useState('');
  const find = onSubmitted(({ instrument, day }) => navigate(hrefOf(['events'], { instrument, from: day, to: day })));
  return (
    <>
      <Panel title="Find the wrong fact">
        <form class="padded filters" onSubmit={find}>
          <Field label="Share">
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
      <Panel title="Or state a fact that was missed">
        <div class="padded filters">
          <Field label="What was missed">
            <select onInput={({ currentTarget }) => setType(currentTarget.value)}>
              <option value="">Choose</option>
              {FACT_GROUPS.map(({ title, types }) => (
                <optgroup label={title}>
                  <Options values={types} chosen={type} name={typeName} />
                </optgroup>
              ))}
            </select>
          </Field>
        </div>
      </Panel>
      {type && <MissedFact key={type} type={type} />}
    </>
  );
}

export function Propose(): VNode {
  const { me, parameters } = useView();
  const { fact: id, position } = parameters;
  const named = id ?? position;
  const found = useAnswer<Page<EventView>>(named ? 'events' : null, {
    ...(id ? { id } : { fromPosition: position, toPosition: position }),
    published: false,
  });
  const form = named ? (
    <Loaded query={found}>
      {({ rows: [event] }) =>
        event ? <Wrong key={named} event={event} /> : <Empty>There is no event “{named}”.</Empty>
      }
    </Loaded>
  ) : (
    <Start />
  );
  return (
    <>
      <PageHeading title="Propose a correction" />
      {me.roles.includes('operator') ? form : <Note>Proposing needs a key with the operator role.</Note>}
    </>
  );
}
