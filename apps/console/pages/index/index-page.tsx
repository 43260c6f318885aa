import type { IndexStatus, Level } from '#operations';
import type { VNode } from 'preact';
import { indexPath } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { fieldText } from '../../parts/facts';
import { grouped } from '../../parts/figures';
import { PageHeading, Panel, type Term, Terms } from '../../parts/layout';
import { choiceName, fieldName } from '../../parts/names';
import { Empty, Loaded, Note } from '../../parts/states';
import { businessTime, inForceAt } from '../../parts/times';
import { Badges, Change, EventLink, ExplainLink, IndexLink, NOTHING } from '../../parts/values';
import { useView } from '../../shell/view';
import { Rollovers, VarWeights } from './decisions';
import { DivisorLog } from './divisor';
import { LevelChart } from './level-chart';
import { Levels } from './levels';
import { type IndexRecords, useIndexRecords } from './records';
import { Reviews } from './reviews';
import { OpeningBasket, Weights } from './weights';

function Definition({ index }: IndexRecords): VNode {
  const { link } = useView();
  const { type, id, ...fields } = index.definition;
  return (
    <Panel title="Definition" tools={<a href={link(['events'], { index: index.index })}>All its events</a>}>
      <Terms
        terms={[
          ...Object.entries(fields).map(([field, value]): Term => [fieldName(field, type), fieldText(field, value)]),
          [
            'Calculated from',
            index.dependsOn.length > 0 && index.dependsOn.map((each) => [<IndexLink index={each} />, ' ']),
          ],
          ['Event', id && <EventLink id={id} />],
        ]}
      />
    </Panel>
  );
}

interface Tab {
  readonly id: string;
  readonly label: string;
  readonly Content: (records: IndexRecords) => VNode;
  readonly isFor?: (records: IndexRecords) => boolean;
}

const TABS: readonly Tab[] = [
  { id: 'levels', label: 'Levels', Content: Levels },
  { id: 'weights', label: 'Weights', Content: Weights, isFor: ({ isBasket }) => isBasket },
  { id: 'opening', label: 'Next opening basket', Content: OpeningBasket, isFor: ({ isBasket }) => isBasket },
  { id: 'divisor', label: 'Divisor log', Content: DivisorLog, isFor: ({ isBasket }) => isBasket },
  { id: 'reviews', label: 'Reviews', Content: Reviews, isFor: ({ index }) => index.kind === 'performance' },
  { id: 'rollovers', label: 'Rollovers', Content: Rollovers, isFor: ({ index }) => index.kind === 'ext' },
  { id: 'var', label: 'VaR weight', Content: VarWeights, isFor: ({ index }) => index.kind === 'var-blend' },
  { id: 'definition', label: 'Definition', Content: Definition },
];

function Records({ index, time }: { index: IndexStatus; time: string | null }): VNode {
  const { parameters, amended } = useView();
  const records = useIndexRecords(index, time);
  const tabs = TABS.filter(({ isFor }) => isFor?.(records) ?? true);
  const chosen = tabs.find(({ id }) => id === parameters.tab) ?? tabs[0];
  return (
    <>
      <LevelChart {...records} />
      <nav class="tabs" aria-label="About this index">
        {tabs.map(({ id, label }) => (
          <a href={amended({ tab: id })} aria-current={id === chosen?.id && 'page'}>
            {label}
          </a>
        ))}
      </nav>
      <div class="stack tab-content">{chosen && <chosen.Content {...records} />}</div>
    </>
  );
}

function Headline({ index, row }: { index: IndexStatus; row: Level | IndexStatus }): VNode {
  const { level, time, status } = row;
  return (
    <div class="headline">
      <div>
        <strong>
          {level && time ? (
            <ExplainLink index={index.index} time={time}>
              {grouped(level)}
            </ExplainLink>
          ) : (
            NOTHING
          )}
        </strong>
        {'change' in row && row.change && <Change value={row.change} />}
        {'change' in row && row.changePercent && <Change value={row.changePercent} unit="%" />}
      </div>
      <div class="muted">
        {'publishedLevel' in row && row.publishedLevel && (
          <span>first published as {grouped(row.publishedLevel)} ·</span>
        )}
        {time && businessTime(time)} <Badges words={[status, ...row.flags]} />
      </div>
    </div>
  );
}

export function IndexPage({ name }: { name: string }): VNode {
  const { status, at, link } = useView();
  const index = status.indices.find((each) => each.index === name);
  const then = useAnswer<Level>(index && at ? indexPath(name, 'level') : null, { at: at && inForceAt(at) });
  if (index === undefined) return <Empty>The ledger has no index “{name}” at this position.</Empty>;
  const row = at ? then.data : index;
  return (
    <>
      <PageHeading title={name} tools={row && <Headline index={index} row={row} />}>
        {[index.name, choiceName(index.kind), `since ${index.baseDate}`].filter(Boolean).join(' · ')} ·{' '}
        <a href={link(['attribution', name])}>Why did it move?</a>
      </PageHeading>
      {index.deferred && (
        <Note tone="warn">
          Its closes are deferred from {index.deferred.from}: {index.deferred.reason}
        </Note>
      )}
      {index.discontinued && (
        <Note>
          It ends with the close of {index.discontinued.afterCloseOf}: {index.discontinued.reason}
        </Note>
      )}
      {at ? (
        <Loaded query={then}>{({ time }) => <Records index={index} time={time} />}</Loaded>
      ) : (
        <Records index={index} time={index.time} />
      )}
    </>
  );
}
