import type { ReviewReport, ReviewRow } from '#operations';
import type { VNode } from 'preact';
import { indexPath } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { grouped, percent, rounded, shortened } from '../../parts/figures';
import { Options } from '../../parts/forms';
import { Terms } from '../../parts/layout';
import { Empty, Loaded, Note } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { Badges, EventLink, NOTHING } from '../../parts/values';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import type { IndexRecords } from './records';

const price = (figure: string | null | undefined): string => (figure ? grouped(rounded(figure, 4)) : NOTHING);

function exactly(heading: string, field: 'oldShares' | 'newShares' | 'oldWeight' | 'newWeight'): Column<ReviewRow> {
  return figureColumn(
    heading,
    (row) => row[field],
    (row) => (field.endsWith('Weight') ? percent(row[field], 2) : shortened(row[field], 2)),
  );
}

const COLUMNS: readonly Column<ReviewRow>[] = [
  figureColumn('Rank', ({ rank }) => rank),
  { heading: 'Instrument', value: ({ instrument }) => instrument },
  { heading: 'Look-back day', value: ({ lookBack }) => lookBack?.day, kind: 'csv' },
  { heading: 'Look-back price', value: ({ lookBack }) => lookBack?.price, kind: 'csv' },
  figureColumn(
    'Adjusted start',
    ({ lookBack }) => lookBack?.adjustedPrice,
    ({ lookBack }) => price(lookBack?.adjustedPrice),
  ),
  figureColumn(
    'Close',
    ({ close }) => close,
    ({ close }) => price(close),
  ),
  changeColumn('Performance %', ({ performancePercent }) => performancePercent, '%'),
  exactly('Old shares', 'oldShares'),
  exactly('New shares', 'newShares'),
  exactly('Old weight', 'oldWeight'),
  exactly('New weight', 'newWeight'),
  { heading: 'Tier', value: ({ tier }) => tier, kind: 'csv' },
  {
    heading: 'Adjusted for',
    kind: 'csv',
    value: ({ lookBack }) => lookBack?.actions.map(({ what, exDate }) => `${what} on ${exDate}`).join('. '),
  },
];

/** Why a share's start is not simply its close on the look-back date. */
function adjustmentsOf({ lookBack }: ReviewRow): VNode | undefined {
  if (!lookBack || (lookBack.basis === 'look-back date' && lookBack.actions.length === 0)) return undefined;
  return (
    <div class="remark">
      From {grouped(lookBack.price)} on {lookBack.day} ({lookBack.basis}).
      {lookBack.actions.map(({ what, exDate, factor, event }) => [
        ` ${what} on ${exDate}: × ${factor}, `,
        <EventLink position={event} />,
        '.',
      ])}
    </div>
  );
}

/** Stands for the review that is not announced yet, among the months to choose from. */
const NEXT = 'next';

function Review({ index, month, months }: { index: string; month: string; months: readonly string[] }): VNode {
  const { amended } = useView();
  const review = useAnswer<ReviewReport>(indexPath(index, 'review'), month === NEXT ? { proForma: true } : { month });
  const choice = (
    <select aria-label="Review" onChange={({ currentTarget }) => navigate(amended({ month: currentTarget.value }))}>
      <Options values={months} chosen={month} name={(each) => (each === NEXT ? 'The next, pro forma' : each)} />
    </select>
  );
  return (
    <Loaded query={review}>
      {(report) => (
        <Table
          title={`${index} review of ${report.month}`}
          columns={COLUMNS}
          rows={report.rows}
          detail={adjustmentsOf}
          tools={[<Badges words={[report.status]} />, report.event && <EventLink position={report.event} />, choice]}
          empty="The review has no constituents."
        >
          <Terms
            tiles
            terms={[
              ['Look-back date', report.lookBackDate],
              ['Weighting date', report.weightingDate],
              ['After the close of', report.afterCloseOf],
              ['Turnover', `${report.turnoverPercent}%`],
            ]}
          />
          {report.status === 'pro-forma' && (
            <Note tone="warn">
              This is a pro forma on the prices of {report.pricesOf}. The review itself uses those of{' '}
              {report.weightingDate}, so ranks and share counts can still change.
            </Note>
          )}
          {report.overridden && <Note tone="warn">The Compiler set these share counts: {report.overridden}</Note>}
        </Table>
      )}
    </Loaded>
  );
}

export function Reviews({ index, decisions }: IndexRecords): VNode {
  const { parameters } = useView();
  return (
    <Loaded query={decisions}>
      {({ rows }) => {
        const months = [...new Set(rows.flatMap((row) => ('month' in row ? row.month : [])))].reverse();
        const choices = index.level && !index.discontinued ? [NEXT, ...months] : months;
        const month = choices.find((each) => each === parameters.month) ?? months[0] ?? choices[0];
        if (month === undefined) return <Empty>No review has been announced yet.</Empty>;
        return <Review index={index.index} month={month} months={choices} />;
      }}
    </Loaded>
  );
}
