import type { Notice } from '#operations';
import type { VNode } from 'preact';
import { useAnswer } from '../../api/hooks';
import { counted, grouped } from '../../parts/figures';
import { PageHeading, Panel, Terms } from '../../parts/layout';
import { typeName } from '../../parts/names';
import { Loaded, Note } from '../../parts/states';
import { changeColumn, Table } from '../../parts/table';
import { recordedTime } from '../../parts/times';
import { Change, EventLink } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { hrefOf } from '../../shell/route';
import { useView } from '../../shell/view';
import { EffectDetails, Effects, FactChanges, INDEX_COLUMN, MOVE_COLUMNS } from './effects';

function titleOf({ treatment, rules }: Notice): string {
  if (rules) return 'Upgrade notice';
  return treatment === 'restate' ? 'Restatement notice' : 'Correction notice';
}

function treatmentOf({ treatment, rules, restatedDays, from, to }: Notice): string {
  if (treatment === 'forward' && rules) return 'Forward. Closed days stay on the rules that made them.';
  if (treatment === 'forward') return 'Forward. Closed days stand; the correction counts from the first open day.';
  if (restatedDays === 0) return 'Restate. No closed day needed restating.';
  return `Restate. ${counted(restatedDays, 'closed day')} restated, from ${from} to ${to}.`;
}

/** Those that came after their days had closed, and that the restated days now use. */
function lateFactsOf({ lateFacts: { positions, series } }: Notice): VNode[] | false {
  const lines = [
    ...positions.map((position) => <EventLink position={position} />),
    ...series.map(
      ({ name, days }) => `${name.replace(/^(\w+):/, (_, type: string) => `${typeName(type)} `)}: ${days.join(', ')}`,
    ),
  ];
  return lines.length > 0 && lines.map((line) => <div>{line}</div>);
}

function Largest({ index, time, before, after, difference, basisPoints }: NonNullable<Notice['largest']>): VNode {
  return (
    <>
      <Change value={difference} unit=" points" />
      {basisPoints && [', or ', <Change value={basisPoints} unit=" basis points" />]}, in {index} on {time}: from{' '}
      {grouped(before)} to {grouped(after)}.
    </>
  );
}

const DIVIDEND_POINTS = changeColumn<{ readonly dividendPoints: string | null }>(
  'Dividend points booked',
  ({ dividendPoints }) => dividendPoints,
);

/** What a forward correction does to the first open day. The old level is that day's close without the correction. */
function Booked({ day, provisional, indices, incalculable, effects }: NonNullable<Notice['booking']>): VNode {
  return (
    <>
      <Table
        title={`Booked on ${day}`}
        columns={[
          INDEX_COLUMN,
          ...MOVE_COLUMNS,
          ...(indices.some(({ dividendPoints }) => dividendPoints) ? [DIVIDEND_POINTS] : []),
        ]}
        rows={indices}
        empty={
          incalculable.length > 0 ? 'No other close of that day changes.' : 'The closes of that day do not change.'
        }
      >
        {provisional && <Note tone="warn">These figures are provisional until {day} closes.</Note>}
        {incalculable.length > 0 && <Note>The effect on {incalculable.join(', ')} is not known yet.</Note>}
      </Table>
      <EffectDetails effects={{ ...effects, levels: [] }} />
    </>
  );
}

/** Tables unfold for printing, which they cannot do while `print` holds the page. */
function printWhole(): void {
  dispatchEvent(new Event('beforeprint'));
  setTimeout(() => print());
}

export function NoticePage({ id }: { id: string }): VNode {
  const { me, link } = useView();
  const answer = useAnswer<Notice>(`corrections/${encodeURIComponent(id)}`);
  const tools = [
    me.roles.includes('operator') && !answer.data?.rules && (
      <a class="button" href={hrefOf(['propose'], { fact: id })}>
        Propose to undo
      </a>
    ),
    <button onClick={printWhole}>Print</button>,
  ];
  return (
    <Loaded query={answer}>
      {(notice) => (
        <>
          <PageHeading title={titleOf(notice)} tools={tools} />
          <Panel title={notice.id}>
            <Terms
              terms={[
                ['Reason', notice.reason],
                ['Rules', notice.rules && `Version ${notice.rules} of the calculation rules was adopted.`],
                ['Treatment', treatmentOf(notice)],
                ['Largest change', notice.largest && <Largest {...notice.largest} />],
                [
                  'Proposed',
                  notice.proposal && [
                    `by ${notice.proposedBy} at ${recordedTime(notice.proposedAt ?? '')}, as `,
                    <a href={link(['proposals', notice.proposal])}>{notice.proposal}</a>,
                  ],
                ],
                [notice.proposal ? 'Approved' : 'Recorded', `by ${notice.actor} at ${recordedTime(notice.recordedAt)}`],
                [
                  'Faults put on record',
                  notice.wounds.length > 0 && notice.wounds.map(({ sentence }) => <div>{plainly(sentence)}</div>),
                ],
                ['Facts imported late', lateFactsOf(notice)],
                ['Event', <EventLink position={notice.event} />],
              ]}
            />
          </Panel>
          {!notice.rules && <FactChanges changes={notice.facts} />}
          {notice.treatment === 'restate' ? <Effects {...notice} /> : notice.booking && <Booked {...notice.booking} />}
        </>
      )}
    </Loaded>
  );
}
