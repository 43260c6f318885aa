import type { EventView } from '#operations';
import type { VNode } from 'preact';
import { type Page, request } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { summaryOf, Superseded } from '../../parts/facts';
import { DayInput, Field, onSubmitted, Options } from '../../parts/forms';
import { PageHeading } from '../../parts/layout';
import { typeName } from '../../parts/names';
import { Loaded } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { businessTime, dayOf, recordedTime } from '../../parts/times';
import { Badges, EventLink } from '../../parts/values';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';

const TYPES_BY_NAME = EVENT_TYPES.toSorted((a, b) => typeName(a).localeCompare(typeName(b), 'en'));
const EVENTS_PER_PAGE = 100;
const FILTERS = ['type', 'instrument', 'index', 'stream', 'actor', 'from', 'to', 'disregarded'];

const COLUMNS: readonly Column<EventView>[] = [
  figureColumn(
    'Position',
    ({ position }) => position,
    ({ position }) => <EventLink position={position} />,
  ),
  { heading: 'Type', value: ({ type }) => typeName(type) },
  { heading: 'Business time', show: ({ time }) => businessTime(time) },
  {
    heading: 'Content',
    kind: 'prose',
    show: ({ type, data, time, corrects, correctedBy, supersededBy, disregarded }) => (
      <>
        <span class="clamped">{summaryOf(data, time, type)}</span>
        {corrects && (
          <div class="corrected">
            Corrects <EventLink position={corrects} />
          </div>
        )}
        {correctedBy.map(({ position }) => (
          <div class="corrected">
            Corrected by <EventLink position={position} />
          </div>
        ))}
        {supersededBy && <Superseded by={supersededBy} />}
        {disregarded && (
          <div>
            <Badges words={['disregarded']} /> {disregarded}
          </div>
        )}
      </>
    ),
  },
  { heading: 'Actor', value: ({ actor }) => actor },
  { heading: 'Recorded', show: ({ recordedAt }) => recordedTime(recordedAt) },
];

function Search(): VNode {
  const { link } = useView();
  const open = onSubmitted(({ event = '' }) => {
    const position = /^#?([\d,]+)$/.exec(event)?.[1]?.replaceAll(',', '');
    navigate(link(['event'], position ? { position } : { id: event }));
  });
  return (
    <form class="row" role="search" onSubmit={open}>
      <input name="event" class="wide" required aria-label="Event id or position" placeholder="Event id or position" />
      <button>Open</button>
    </form>
  );
}

function Filters(): VNode {
  const { parameters, status, link } = useView();
  const text = (name: string, label: string): VNode => (
    <Field label={label}>
      <input name={name} defaultValue={parameters[name]} />
    </Field>
  );
  return (
    <form
      key={FILTERS.map((name) => parameters[name]).join()}
      class="panel padded filters"
      aria-label="Filters"
      onSubmit={onSubmitted((values) => navigate(link(['events'], values)))}
    >
      <Field label="Type">
        <select name="type">
          <Options values={TYPES_BY_NAME} name={typeName} chosen={parameters.type} none="Any" />
        </select>
      </Field>
      <Field label="Index">
        <select name="index">
          <Options values={status.indices.map(({ index }) => index)} chosen={parameters.index} none="Any" />
        </select>
      </Field>
      {text('instrument', 'Instrument')}
      {text('stream', 'Stream')}
      {text('actor', 'Actor')}
      <Field label="From">
        <DayInput name="from" value={parameters.from} />
      </Field>
      <Field label="To">
        <DayInput name="to" value={parameters.to} />
      </Field>
      <div class="row">
        <label>
          <input type="checkbox" name="disregarded" value="true" defaultChecked={parameters.disregarded === 'true'} />
          Disregarded only
        </label>
        <button class="primary">Filter</button>
        <a href={link(['events'])}>Clear</a>
      </div>
    </form>
  );
}

/** The server filters and pages, by position, so that a page costs the same however long the ledger is. */
export function Events(): VNode {
  const { parameters, at, published, status, amended } = useView();
  const { toPosition } = parameters;
  const filters = {
    ...Object.fromEntries(FILTERS.map((name) => [name, parameters[name]])),
    to: [parameters.to, at && dayOf(at)].filter(Boolean).sort()[0],
    newestFirst: true,
  };
  const page = useAnswer<Page<EventView>>('events', { ...filters, toPosition, limit: EVENTS_PER_PAGE });
  const csv = async (): Promise<Blob> =>
    (await request('events', { ...filters, knownAt: status.position, published, format: 'csv' })).blob();
  return (
    <>
      <PageHeading title="Events" tools={<Search />}>
        Everything that the ledger was told or determined, newest first.
      </PageHeading>
      <Filters />
      <Loaded query={page}>
        {({ rows, nextCursor }) => (
          <Table
            title="Events"
            columns={COLUMNS}
            rows={rows}
            download={csv}
            empty="No event fits these filters."
            tools={[
              toPosition && (
                <a class="button" href={amended({ toPosition: null })}>
                  Newest
                </a>
              ),
              nextCursor && (
                <a class="button" href={amended({ toPosition: (rows.at(-1)?.position ?? 1) - 1 })}>
                  Older
                </a>
              ),
            ]}
          />
        )}
      </Loaded>
    </>
  );
}
