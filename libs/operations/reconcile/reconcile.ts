import { Injectable } from '@nestjs/common';
import { type Day, END, isDecimal, quoted, Refusal } from '#events';
import type { InputFile, TableOptions } from '#importers';
import { BASKET_KINDS, Decimal } from '#methodology';
import { type AsOf, checkPeriod, type Period, Projector, Readings } from '#projections';
import type { WithProgress } from '../progress';
import { compareLevels } from './levels';
import type { ComparedRow, Reconciliation } from './reconciliation';
import { type Holds, readTheirs } from './their-figures';
import { compareWeights } from './weights';

export interface ReconcileRequest extends AsOf, Period, WithProgress {
  readonly index: string;
  /** A table in any layout of docs/importing.md, or for levels a file of `IndexLevelObserved` facts. */
  readonly file: InputFile;
  /** What the file holds. The default is levels. */
  readonly compare?: 'levels' | 'weights';
  /** How to read it, as for `import`. Its `index` is what the file calls the index. */
  readonly table?: Omit<TableOptions, 'as'>;
  /** The largest difference that still agrees: in points, or for weights in percentage points. The default is 0. */
  readonly tolerance?: string;
}

/** The options of `import` that have a meaning here. */
export const RECONCILE_OPTIONS = [
  'index',
  'date',
  'dateFormat',
  'decimal',
  'columns',
  'ignore',
  'timeZone',
  'encoding',
  'sheet',
  'repeated',
] as const satisfies readonly (keyof TableOptions)[];

const SIGNED_KINDS = ['cumulative-dividend', 'funding'];

function holdsOf({ index, compare = 'levels' }: ReconcileRequest, kind: string): Holds {
  if (compare === 'levels') return SIGNED_KINDS.includes(kind) ? 'points' : 'levels';
  if (compare !== 'weights')
    throw new Refusal('usage', `${quoted(compare)} cannot be compared. Write levels or weights.`);
  if (BASKET_KINDS.includes(kind)) return compare;
  throw new Refusal('not-found', `${index} is of the kind ${kind}, which holds no shares and so has no weights.`);
}

type Summary = Pick<
  Reconciliation,
  'verdict' | 'compared' | 'differing' | 'first' | 'largest' | 'onlyOurs' | 'onlyTheirs'
>;

function summaryOf(rows: readonly ComparedRow[]): Summary {
  const common = rows.filter(({ difference }) => difference !== null);
  const differing = common.filter(({ status }) => status === 'differs');
  const sizeOf = ({ difference }: ComparedRow): Decimal => new Decimal(difference ?? 0).abs();
  const dayOf = ({ time }: ComparedRow): Day => time.slice(0, 10);
  const commonDays = new Set(common.map(dayOf));
  const only = (side: ComparedRow['status']): Day[] =>
    [...new Set(rows.filter(({ status }) => status === side).map(dayOf))].filter((day) => !commonDays.has(day));
  return {
    verdict: differing.length > 0 ? 'differs' : common.length > 0 ? 'agrees' : 'nothing-in-common',
    compared: common.length,
    differing: differing.length,
    first: differing[0] ?? null,
    largest: differing.reduce<ComparedRow | null>(
      (most, row) => (most && sizeOf(most).gte(sizeOf(row)) ? most : row),
      null,
    ),
    onlyOurs: only('only-ours'),
    onlyTheirs: only('only-theirs'),
  };
}

/** Compares the ledger with someone else's figures. It stores nothing. */
@Injectable()
export class Reconcile {
  constructor(
    private readonly projector: Projector,
    private readonly readings: Readings,
  ) {}

  async run(request: ReconcileRequest): Promise<Reconciliation> {
    const { index, file, from, to, published, onProgress, compare = 'levels', tolerance = '0' } = request;
    checkPeriod(request);
    if (typeof tolerance !== 'string' || !isDecimal(tolerance) || tolerance.startsWith('-'))
      throw new Refusal(
        'usage',
        `${quoted(tolerance)} will not do for the tolerance. Write a number of points, such as 0.01.`,
      );
    const { position, holds } = await this.readings.answer(request, (reading) => ({
      holds: holdsOf(request, reading.definition(index).fact.kind),
    }));
    const options = Object.fromEntries(RECONCILE_OPTIONS.map((option) => [option, request.table?.[option]]));
    const table = { ...options, index: request.table?.index ?? index };
    const theirs = await readTheirs({ file, holds, table, onProgress }, this.projector);
    const figures = theirs.figures.filter(({ day }) => day >= (from ?? '') && day <= (to ?? END));
    if (figures.length === 0) throw new Refusal('not-found', `${file.name} has no figure in that period.`);
    onProgress?.({ stage: 'Comparing', done: 0 });
    return this.readings.answer({ knownAt: position, published }, (reading) => {
      const comparison = (holds === 'weights' ? compareWeights : compareLevels)(
        reading,
        { index, tolerance, from, to },
        figures,
      );
      return {
        index,
        file: file.name,
        compare,
        tolerance,
        ...summaryOf(comparison.rows),
        ...comparison,
        reading: theirs.reading,
      };
    });
  }
}
