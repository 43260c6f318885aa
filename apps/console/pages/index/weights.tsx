import type { WeightRow, Weights as Answer } from '#operations';
import type { VNode } from 'preact';
import { indexPath } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { grouped, percent, rounded, shortened } from '../../parts/figures';
import { Terms } from '../../parts/layout';
import { Empty, Loaded } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { businessTime } from '../../parts/times';
import { Badges, Bar } from '../../parts/values';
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

export function Weights({ index, time }: IndexRecords): VNode {
  const weights = useAnswer<Answer>(time && indexPath(index.index, 'weights'), { at: time });
  if (time === null) return <Empty>{index.index} has no weights before its first close.</Empty>;
  return (
    <Loaded query={weights}>
      {({ rows, marketValue, divisor, provisional, time: shown }) => (
        <Table
          title={`${index.index} weights at ${businessTime(shown)}`}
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
        </Table>
      )}
    </Loaded>
  );
}
