import type { EventView } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import type { Page } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { FieldTable, isListOfObjects } from '../../parts/fact-in-full';
import { fieldText, inFormOrder, sourceOf } from '../../parts/facts';
import { grouped } from '../../parts/figures';
import { PageHeading, Panel, type Term, Terms } from '../../parts/layout';
import { fieldName, typeName } from '../../parts/names';
import { Empty, Loaded, Note } from '../../parts/states';
import { recordedTime } from '../../parts/times';
import { CorrectionLink, EventLink } from '../../parts/values';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { FactChanges } from '../corrections/effects';

type Fields = Readonly<Record<string, unknown>>;

function valueOf(field: string, value: unknown): ComponentChildren {
  if (field === 'causes' && Array.isArray(value))
    return (
      value.length > 0 &&
      value.map((id: string) => (
        <div>
          <EventLink id={id} />
        </div>
      ))
    );
  // The answer that a program was given, word for word.
  if (field === 'outcome' && typeof value === 'string' && value.startsWith('{')) return <code>{value}</code>;
  if (field === 'correction' && typeof value === 'string') return <CorrectionLink id={value} />;
  return fieldText(field, value);
}

function Details({ event }: { event: EventView }): VNode {
  const { link, me } = useView();
  const { position, id, type, family, stream, time, recordedAt, actor, hash, sourceSha256, correctedBy } = event;
  const { was, fact, ...data } = event.data as Fields & { was?: Fields; fact?: Fields };
  const isCorrectable = family === 'fact' || was !== undefined || fact !== undefined || type === 'FactsImported';
  const correct = isCorrectable && me.roles.includes('operator') && (
    <a class="button primary" href={hrefOf(['propose'], { fact: correctedBy.at(-1)?.id ?? id })}>
      {type === 'FactsImported' ? 'Propose to undo this import' : 'Correct this fact'}
    </a>
  );
  const fields = inFormOrder(data, type).filter(([field]) => field !== 'type' && field !== 'id');
  return (
    <>
      <PageHeading title={`${typeName(type)} #${position}`} tools={correct}>
        {id}
      </PageHeading>
      {correctedBy.map((later) => (
        <Note tone="warn">
          Corrected by <EventLink position={later.position} />, which {later.actor} recorded in{' '}
          <CorrectionLink id={later.correction} /> ({later.treatment}): {later.reason}
        </Note>
      ))}
      {event.supersededBy && (
        <Note tone="warn">
          This is no longer official: it was superseded by <CorrectionLink id={event.supersededBy} />.
        </Note>
      )}
      {event.corrects && (
        <Note>
          This corrects <EventLink position={event.corrects} />.
        </Note>
      )}
      {type === 'CorrectionMade' && (
        <Note>
          Its notice: <CorrectionLink id={id} />
        </Note>
      )}
      {event.disregarded && <Note tone="warn">The calculation disregards it: {event.disregarded}</Note>}
      <div class="columns">
        <Panel title="Content">
          <Terms
            terms={fields
              .filter(([, value]) => !isListOfObjects(value))
              .map(([field, value]): Term => [fieldName(field, type), valueOf(field, value)])}
          />
        </Panel>
        <Panel title="Record">
          <Terms
            terms={[
              ['Position', grouped(position)],
              ['Family', family],
              ['Stored as', <code>{type}</code>],
              ['Stream', <a href={link(['events'], { stream })}>{stream}</a>],
              ['Business time', time],
              ['Recorded', `${recordedTime(recordedAt)} (${recordedAt})`],
              ['Actor', actor],
              ['Source', sourceOf(event)],
              ['Source SHA-256', sourceSha256 && <code>{sourceSha256}</code>],
              ['Hash', <code>{hash}</code>],
            ]}
          />
        </Panel>
      </div>
      {(was ?? fact) && <FactChanges changes={[{ was, fact }]} />}
      {fields.map(
        ([field, value]) => isListOfObjects(value) && <FieldTable title={fieldName(field, type)} rows={value} />,
      )}
    </>
  );
}

export function EventPage(): VNode {
  const { id, position = '1' } = useView().parameters;
  const page = useAnswer<Page<EventView>>('events', id ? { id } : { fromPosition: position, toPosition: position });
  return (
    <Loaded query={page}>
      {({ rows: [event] }) =>
        event ? <Details event={event} /> : <Empty>This view of the ledger holds no event “{id ?? position}”.</Empty>
      }
    </Loaded>
  );
}
