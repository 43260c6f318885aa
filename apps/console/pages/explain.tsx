import type { EventView, Explained, Explanation } from '#operations';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { indexPath, request } from '../api/client';
import { useAnswer } from '../api/hooks';
import { DownloadCsv } from '../parts/download';
import { Evidence } from '../parts/facts';
import { difference, grouped, shortened } from '../parts/figures';
import { Options } from '../parts/forms';
import { PageHeading, Panel, Terms } from '../parts/layout';
import { Empty, Loaded } from '../parts/states';
import { businessTime, inForceAt } from '../parts/times';
import { Badges, Change, EventLink, ExplainLink, IndexLink } from '../parts/values';
import { navigate } from '../shell/route';
import { useView } from '../shell/view';

interface StepProps {
  readonly step: Explanation;
  readonly depth: number;
  readonly events: ReadonlyMap<number, EventView>;
}

const PLACES_SHOWN = 10;
const DEPTH_OPEN_AT_FIRST = 2;

/** What lies beneath a closed step is not drawn, since a tree can have thousands. */
function Step({ step, depth, events }: StepProps): VNode {
  const { parameters } = useView();
  const { label, value, formula, clause, choice, inputs = [] } = step;
  const evidence = (step.events ?? []).flatMap((position) => events.get(position) ?? []);
  const [isOpen, setOpen] = useState(parameters.expand === 'true' || depth < DEPTH_OPEN_AT_FIRST);
  const line = (
    <>
      <span class="label">
        {label} {clause && <span class="badge plain">{clause}</span>}
        {formula && <span class="formula">= {formula}</span>}
        {choice && <span class="choice">Our reading: {choice}</span>}
      </span>
      <span class="value" title={value}>
        {value && (parameters.digits === 'true' ? grouped(value) : shortened(value, PLACES_SHOWN))}
      </span>
    </>
  );
  if (inputs.length + evidence.length === 0) return <div class="step">{line}</div>;
  return (
    <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary class="step">{line}</summary>
      {isOpen && (
        <div class="inputs">
          {evidence.map((event) => (
            <Evidence event={event} />
          ))}
          {inputs.map((input) => (
            <Step step={input} depth={depth + 1} events={events} />
          ))}
        </div>
      )}
    </details>
  );
}

function Calculation({ explained }: { explained: Explained }): VNode {
  const { parameters, published, amended } = useView();
  const { index, time, level, publishedLevel, status, flags, tree, events, event, position } = explained;
  const toggle = (name: string, label: string): VNode => (
    <label>
      <input
        type="checkbox"
        checked={parameters[name] === 'true'}
        onChange={({ currentTarget }) => navigate(amended({ [name]: currentTarget.checked }))}
      />
      {label}
    </label>
  );
  const csv = async (): Promise<Blob> =>
    (await request(indexPath(index, 'explain'), { at: time, knownAt: position, published, format: 'csv' })).blob();
  const other = (text: string): VNode => (
    <ExplainLink index={index} time={time} published={!published}>
      {text}
    </ExplainLink>
  );
  return (
    <>
      <Terms
        tiles
        terms={[
          [
            published ? 'Level as first published' : 'Official level',
            [level && grouped(level), published && <small>{other('Explain the official level')}</small>],
          ],
          ['First published', publishedLevel && other(grouped(publishedLevel))],
          ['Difference', publishedLevel && <Change value={difference(publishedLevel, level)} />],
          [
            'At',
            [
              businessTime(time),
              <small>
                <Badges words={[status, ...flags]} />
              </small>,
            ],
          ],
          ['Determination', event ? <EventLink position={event} /> : 'Calculated on request'],
        ]}
      />
      <Panel
        title="Calculation"
        tools={[
          toggle('expand', 'Expand all'),
          toggle('digits', 'All digits'),
          <DownloadCsv name={`${index} explained ${businessTime(time)}`} content={csv} />,
        ]}
      >
        <div class="tree" key={parameters.expand}>
          <Step step={tree} depth={0} events={new Map(events.map((each) => [each.position, each]))} />
        </div>
      </Panel>
    </>
  );
}

export function Explain({ name }: { name: string }): VNode {
  const { status, at, link } = useView();
  const time = at ? inForceAt(at) : status.indices.find(({ index }) => index === name)?.time;
  const explained = useAnswer<Explained>(name && time ? indexPath(name, 'explain') : null, { at: time });
  const choice = (
    <select aria-label="Index" onChange={({ currentTarget }) => navigate(link(['explain', currentTarget.value]))}>
      <Options values={status.indices.map(({ index }) => index)} chosen={name} none="Choose an index" />
    </select>
  );
  return (
    <>
      <PageHeading title={['Explain ', name && <IndexLink index={name} />]} tools={choice}>
        How a level was calculated, down to the events that it was read from.
      </PageHeading>
      {name && time ? (
        <Loaded query={explained}>{(answer) => <Calculation explained={answer} />}</Loaded>
      ) : (
        <Empty>{name ? `${name} has no level yet.` : 'Choose an index, and under “At” a date or a time.'}</Empty>
      )}
    </>
  );
}
