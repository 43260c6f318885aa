import type { WeightRow, Weights as Answer } from '#operations';
import type { VNode } from 'preact';
import { indexPath } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { grouped, percent, rounded, shortened } from '../../parts/figures';
import { Terms } from '../../parts/layout';
import { Empty, Loaded, Note } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { businessTime, dayOf } from '../../parts/times';
import { Badges, Bar } from '../../parts/values';
import { useView } from '../../shell/view';
import type { IndexRecords } from './records';

function columnsOf(rows: readonly WeightRow[]): Column<WeightRow>[] {
  const heaviest = Number(rows[0]?.weight) || 1;
  const pricePlaces = Math.min(6, Math.max(2, ...rows.map(({ price }) => price.split('.')[1]?.length ?? 0)));
  const factor = (heading: string, field: 'freeFloat' | 'capping' | 'perEuro'): Column<WeightRow> => ({
    heading,
    value: (row) => row[field],
    show: (row) => shortened(row[field], 6),
    kind: rows.some((row) => row[field] !== '1') ? 'figure' : 'csv',
  });
  return [
    {
      heading: 'Instrument',
      value: ({ instrument }) => instrument,
      show: ({ instrument, carried }) => [instrument, ' ', carried && <Badges words={['carried-price']} />],
    },
    { heading: 'Name', value: ({ name }) => name, kind: 'prose' },
    figureColumn(
      'Shares',
      ({ shares }) => shares,
      ({ shares }) => shortened(shares, 4),
    ),
    factor('Free float', 'freeFloat'),
    factor('Capping', 'capping'),
    figureColumn(
      'Price',
      ({ price }) => price,
      ({ price, currency }) => [grouped(rounded(price, pricePlaces)), <span class="unit">{currency}</span>],
    ),
    { heading: 'Currency', value: ({ currency }) => currency, kind: 'csv' },
    { heading: 'Carried price', value: ({ carried }) => String(carried), kind: 'csv' },
    factor('Per euro', 'perEuro'),
    figureColumn('Value in euros', ({ value }) => value),
    figureColumn(
      'Weight',
      ({ weight }) => weight,
      ({ weight }) => percent(weight, 3),
    ),
    {
      heading: 'Against the heaviest',
      kind: 'picture',
      show: ({ weight }) => <Bar share={Number(weight) / heaviest} />,
    },
  ];
}

function Basket({ title, weights }: { title: string; weights: Answer }): VNode {
  const { rows, marketValue, divisor, provisional, opening } = weights;
  return (
    <Table
      title={title}
      columns={columnsOf(rows)}
      rows={rows}
      tools={provisional && <Badges words={['provisional']} />}
      empty="The basket is empty."
    >
      <Terms
        tiles
        terms={[
          ['Constituents', rows.length],
          ['Market value in euros', grouped(rounded(marketValue, 2))],
          ['Divisor', <span title={divisor}>{shortened(divisor, 6)}</span>],
        ]}
      />
      {opening && (
        <Note>Shares, prices and divisor are adjusted for all that takes effect before that day's open.</Note>
      )}
    </Table>
  );
}

export function Weights({ index: { index }, time }: IndexRecords): VNode {
  const answer = useAnswer<Answer>(time && indexPath(index, 'weights'), { at: time });
  if (time === null) return <Empty>{index} has no weights before its first close.</Empty>;
  return (
    <Loaded query={answer}>
      {(weights) => <Basket title={`${index} weights at ${businessTime(weights.time)}`} weights={weights} />}
    </Loaded>
  );
}

/** The basket with which the trading day after the last close opens. */
export function OpeningBasket({ index: { index, discontinued }, time }: IndexRecords): VNode {
  const { lastClosed } = useView().status;
  const opens = time && lastClosed && !(discontinued && discontinued.afterCloseOf <= lastClosed);
  const answer = useAnswer<Answer>(opens ? indexPath(index, 'weights') : null, { at: 'tomorrow' });
  if (!opens) return <Empty>{index} has no next opening.</Empty>;
  return (
    <Loaded query={answer}>
      {(weights) => <Basket title={`${index} opening basket of ${dayOf(weights.time)}`} weights={weights} />}
    </Loaded>
  );
}
