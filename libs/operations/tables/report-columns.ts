import type { AttributionRow, TermRow } from '#projections';
import { fields } from './columns';

export const ATTRIBUTION_COLUMNS = fields<AttributionRow>(
  'instrument',
  'points',
  'name',
  'term',
  'price',
  'currency',
  'dividends',
  'corrections',
  'exDividend',
  'firstDay',
  'lastDay',
);

export const TERM_COLUMNS = fields<TermRow>('term', 'points', 'of', 'label');
