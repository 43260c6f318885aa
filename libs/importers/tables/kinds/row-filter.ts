import { quoted } from '#events';
import { dictionary, remembering } from '../cells/text';
import type { Row } from '../grids/grid';
import type { Column } from '../layout/column';
import { type Meaning, meaningsOf } from '../layout/vocabulary';
import type { Table } from '../table';
import { assetClassOf, classColumn } from './asset-classes';

const tickCalled = dictionary({
  trade: 'trade trades auction transaction',
  other: 'bid ask offer quote quotes bestbid bestask bidbest askbest correction indicative mktcondition',
});
const isWithdrawn = dictionary({
  yes: 'cancel cancelled canceled canc annule annulee geannuleerd busted void deleted',
});
const FIGURES: readonly Meaning[] = ['close', 'last', 'price', 'level', 'mid', 'adjusted', 'amount', 'split', 'other'];

/** Why a row is not one of the wanted figures, or nothing if it is. */
export type RowFilter = (row: Row) => string | undefined;

/** A long table may hold several figures, with a column that says which: `PX_LAST` or `PX_VOLUME`, `Trade` or `Bid`. */
function fieldFilter(table: Table, wanted: readonly Meaning[]): RowFilter | undefined {
  const isField = (text: string): boolean =>
    Boolean(tickCalled(text) ?? isWithdrawn(text)) || meaningsOf(text).some((meaning) => FIGURES.includes(meaning));
  const isOf = (text: string, meanings: readonly Meaning[]): boolean =>
    tickCalled(text) ? tickCalled(text) === 'trade' : meaningsOf(text).some((meaning) => meanings.includes(meaning));
  const tells = ({ meanings, sample, content }: Column): boolean => {
    if (content !== 'text') return false;
    if (meanings.includes('field') || meanings.includes('type')) return sample.some(isField);
    return meanings.length === 0 && sample.every(isField) && sample.some((text) => isOf(text, wanted));
  };
  const column = table.assigned('field') ?? table.use('field', table.free.find(tells));
  if (column === undefined) return undefined;
  const best = wanted.find((meaning) => column.sample.some((text) => !tickCalled(text) && isOf(text, [meaning])));
  const reasonFor = remembering((text) =>
    text === '' || isOf(text, best ? [best] : wanted) ? undefined : `it is a row of ${quoted(text)}`,
  );
  return ({ cells }) => reasonFor(cells[column.place] ?? '');
}

/** Takes the columns that say what sort of row each is. `areShares` is for tables whose rows should all be shares. */
export function rowFilter(table: Table, wanted: readonly Meaning[], areShares: boolean): RowFilter {
  const fields = fieldFilter(table, wanted);
  const statuses = table.use('status', table.headed(['status'], ({ content }) => content !== 'numbers')[0]);
  const classes = areShares ? classColumn(table) : undefined;
  const withdrawn = remembering((text) => (isWithdrawn(text) ? 'it is cancelled' : undefined));
  return (row) => {
    const stated = classes && (row.cells[classes.place] ?? '');
    if (stated && assetClassOf(stated) === 'cash or derivative') return `${quoted(stated)} is not a share`;
    return fields?.(row) ?? (statuses && withdrawn(row.cells[statuses.place] ?? ''));
  };
}
