import type { IndexStatus } from '#operations';
import type { VNode } from 'preact';
import { Note } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { businessTime, elapsed, isDay, timeOfDay } from '../../parts/times';
import { Badges, NOTHING } from '../../parts/values';
import { useView } from '../../shell/view';
import { INDEX_COLUMN } from '../corrections/effects';
import { EnterLink } from '../enter/links';

function Interventions({ index, status, flags }: IndexStatus): VNode {
  // A resumption does not lift what the controls made indicative.
  const isDoubted = flags.includes('suspect-price') || flags.includes('stale-price');
  const link = (type: string, label: string): VNode => (
    <EnterLink type={type} given={{ index }}>
      {label}
    </EnterLink>
  );
  return (
    <span class="actions">
      {status !== 'suspended' && link('PublicationSuspended', 'Suspend')}
      {status !== 'suspended' && status !== 'indicative' && link('LevelsMarkedIndicative', 'Mark indicative')}
      {(status === 'suspended' || (status === 'indicative' && !isDoubted)) && link('PublicationResumed', 'Resume')}
    </span>
  );
}

/** Each index's last level, and when its own feed was last heard. A derived index has none of its own. */
export function Feeds(): VNode {
  const { status, attention, me } = useView();
  const feedOf = ({ index }: IndexStatus): (typeof status.feeds)[number] | undefined =>
    status.feeds.find((feed) => feed.index === index);
  const heard = (row: IndexStatus): VNode | string => {
    const feed = feedOf(row);
    if (!feed) return NOTHING;
    const { lastHeard, quiet } = feed;
    const ago = lastHeard && attention ? `, ${elapsed(lastHeard, attention.now)} ago` : '';
    return (
      <>
        {lastHeard ? timeOfDay(lastHeard) + ago : 'Not yet today'} {quiet && <Badges words={['quiet']} />}
      </>
    );
  };
  const hasMarks = status.indices.some(({ time }) => time && !isDay(time));
  const wordsOf = ({ index, status: state, flags, deferred, time }: IndexStatus): string[] => {
    const isLacking = status.lacks.some(({ kind, indices }) => kind === 'input' && indices.includes(index));
    const isLeftBehind = hasMarks && isLacking && (!time || isDay(time));
    return [isLeftBehind ? 'not-being-published' : state, ...flags, ...(deferred ? ['deferred'] : [])];
  };
  const columns: Column<IndexStatus>[] = [
    INDEX_COLUMN,
    figureColumn('Level', ({ level }) => level),
    { heading: 'As of', value: ({ time }) => time, show: ({ time }) => (time ? businessTime(time) : NOTHING) },
    {
      heading: 'Status',
      kind: 'prose',
      value: (row) => wordsOf(row).join(' '),
      show: (row) => <Badges words={wordsOf(row)} />,
    },
    { heading: 'Feed last heard', value: (row) => feedOf(row)?.lastHeard, show: heard },
    ...(me.roles.includes('operator')
      ? [{ heading: 'Publication', show: (row: IndexStatus) => <Interventions {...row} /> }]
      : []),
  ];
  const rows = status.indices.filter(
    ({ discontinued }) => !discontinued || discontinued.afterCloseOf > (status.lastClosed ?? ''),
  );
  return (
    <Table
      title="Levels and feeds"
      columns={columns}
      rows={rows}
      tools={status.feeds.length > 0 && <span class="muted">Feeds as of the last mark</span>}
      empty="Every index has been discontinued."
    >
      {status.feeds.some(({ quiet }) => quiet) && (
        <Note tone="warn">
          A feed is quiet, so the levels that use it go out as indicative. They are live again as soon as it is heard.
        </Note>
      )}
    </Table>
  );
}
