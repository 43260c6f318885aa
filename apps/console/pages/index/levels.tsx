import type { LevelRow } from '#operations';
import type { VNode } from 'preact';
import { difference, grouped } from '../../parts/figures';
import { Loaded } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { businessTime } from '../../parts/times';
import { Badges, EventLink, ExplainLink, NOTHING } from '../../parts/values';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import type { IndexRecords } from './records';

function levelColumn(heading: string, field: 'level' | 'publishedLevel', published: boolean): Column<LevelRow> {
  const show = ({ index, time, [field]: figure }: LevelRow): VNode =>
    figure ? (
      <ExplainLink index={index} time={time} published={published}>
        {grouped(figure)}
      </ExplainLink>
    ) : (
      <span class="muted">{NOTHING}</span>
    );
  return figureColumn(heading, (row) => row[field], show);
}

const isRestated = ({ publishedLevel }: LevelRow): boolean => publishedLevel !== undefined;

export function Levels({ index, history, levels }: IndexRecords): VNode {
  const { parameters, published, amended } = useView();
  const own = levels.filter((row) => row.index === index.index).reverse();
  const onlyRestated = parameters.restated === 'true' && !published;
  const hasRestated = own.some(isRestated);
  const columns: Column<LevelRow>[] = [
    { heading: parameters.day ? 'Time' : 'Day', value: ({ time }) => time, show: ({ time }) => businessTime(time) },
    levelColumn(published ? 'First published' : 'Official', 'level', published),
    ...(hasRestated
      ? [
          levelColumn('First published', 'publishedLevel', true),
          changeColumn<LevelRow>('Difference', ({ level, publishedLevel }) => difference(publishedLevel, level)),
        ]
      : []),
    {
      heading: 'Status',
      kind: 'prose',
      value: ({ status, flags }) => [...new Set([status, ...flags])].join(' '),
      show: ({ status, flags }) => <Badges words={[status, ...flags]} />,
    },
    figureColumn(
      'Event',
      ({ event }) => event,
      ({ event }) => <EventLink position={event} />,
    ),
  ];
  const filter = (hasRestated || onlyRestated) && (
    <label>
      <input type="checkbox" checked={onlyRestated} onChange={() => navigate(amended({ restated: !onlyRestated }))} />
      Restated only
    </label>
  );
  return (
    <Loaded query={history}>
      {() => (
        <Table
          title={`${index.index} levels`}
          columns={columns}
          rows={onlyRestated ? own.filter(isRestated) : own}
          tools={filter}
          empty={onlyRestated ? 'No level in this period was restated.' : 'There is no level in this period.'}
        />
      )}
    </Loaded>
  );
}
