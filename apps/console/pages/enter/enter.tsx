import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Draft } from '../../forms/draft';
import { FactFields, useFactDraft } from '../../forms/fact-fields';
import { FACT_GROUPS } from '../../forms/fact-groups';
import { PageHeading, Panel } from '../../parts/layout';
import { typeName } from '../../parts/names';
import { Empty, Note } from '../../parts/states';
import { dayOf, recordedTime } from '../../parts/times';
import { hrefOf } from '../../shell/route';
import { useView, type View } from '../../shell/view';
import { CONSEQUENCES } from './consequences';
import { EntryForm } from './entry-form';
import { EnterLink, givenIn } from './links';
import { Presets } from './presets';

const TAKE_EFFECT_NOW = ['PublicationSuspended', 'LevelsMarkedIndicative', 'PublicationResumed'];

function defaultsOf(type: string, { status: { controls }, attention }: View): Draft {
  // An empty form would switch every control off.
  if (type === 'ControlsSet') {
    const { reason, ...values }: Readonly<Record<string, unknown>> = { ...(controls ?? STANDARD_CONTROLS) };
    return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, String(value ?? '')]));
  }
  if (!attention) return {};
  const time = recordedTime(attention.now);
  return TAKE_EFFECT_NOW.includes(type) ? { at: time } : { announcedOn: dayOf(time) };
}

function FactForm({ type, onAgain }: { type: string; onAgain(): void }): VNode {
  const view = useView();
  const form = useFactDraft(type, {}, { ...defaultsOf(type, view), ...givenIn(view.parameters) });
  return (
    <EntryForm title="The new fact" input={form.fact} facts={() => [form.fact]} onAgain={onAgain} showsFacts>
      {(error) => <FactFields form={form} error={error} />}
    </EntryForm>
  );
}

function Choices(): VNode {
  return (
    <div class="cards">
      {FACT_GROUPS.map(({ title, types }) => (
        <Panel title={title}>
          <ul class="links">
            {title === 'Indices' && (
              <li>
                <a href={hrefOf(['enter', 'presets'])}>Indices of the rule books</a>
              </li>
            )}
            {types.map((type) => (
              <li>
                <EnterLink type={type}>{typeName(type)}</EnterLink>
              </li>
            ))}
          </ul>
        </Panel>
      ))}
    </div>
  );
}

export function Enter({ type }: { type: string }): VNode {
  const { me, parameters } = useView();
  const [entered, setEntered] = useState(0);
  const onAgain = (): void => setEntered(entered + 1);
  const key = JSON.stringify([entered, parameters]);
  const isKnown = Object.hasOwn(FACT_FIELDS, type);
  if (type && type !== 'presets' && !isKnown) return <Empty>There is no such form.</Empty>;
  const [title, about, content] = isKnown
    ? [typeName(type), CONSEQUENCES[type], <FactForm key={key} type={type} onAgain={onAgain} />]
    : type
      ? [
          'Indices of the rule books',
          'Those that they are built on are defined too.',
          <Presets key={key} onAgain={onAgain} />,
        ]
      : ['Enter a fact', 'Each is checked, and its effect shown, before it is stored.', <Choices />];
  return (
    <>
      <PageHeading title={title}>{about}</PageHeading>
      {me.roles.includes('operator') ? content : <Note>Entering a fact needs a key with the operator role.</Note>}
    </>
  );
}
