import { fields } from '../tables/columns';
import type { Columns } from '../tables/csv';
import type { ComparedRow, GapChange, Reconciliation } from './reconciliation';

/** The CSV of a reconciliation: each row, and beside it the change of the gap there. */
export function reconciliationColumns({ compare, changes }: Reconciliation): Columns<ComparedRow> {
  const keyOf = ({ time, instrument = '' }: ComparedRow | GapChange): string => `${time} ${instrument}`;
  const byRow = new Map(changes.map((change) => [keyOf(change), change]));
  return {
    ...fields<ComparedRow>('time', 'index'),
    ...(compare === 'levels'
      ? fields<ComparedRow>('level')
      : { ...fields<ComparedRow>('instrument'), weight: ({ level }) => level }),
    ...fields<ComparedRow>('theirs', 'difference', 'basisPoints', 'status'),
    flags: ({ flags }) => flags.join(' '),
    gapChange: (row) => byRow.get(keyOf(row))?.points,
    finding: (row) => byRow.get(keyOf(row))?.finding,
  };
}
