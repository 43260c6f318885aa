import { Decimal, type Explanation, fixed } from '#methodology';
import type {
  CorrectionRow,
  Decision,
  Diff,
  DivisorStep,
  Effects,
  EventView,
  IndexStatus,
  LevelRow,
  MarkChange,
  ReviewRow,
  UpcomingRow,
  WeightRow,
} from '#projections';
import type { Cell, Columns } from './csv';

/** Columns that are simply fields of the row. */
export function fields<Row, Field extends keyof Row & string = keyof Row & string>(...names: Field[]): Columns<Row> {
  return Object.fromEntries(names.map((name) => [name, (row: Row) => row[name] as Cell]));
}

export const LEVEL_COLUMNS: Columns<LevelRow> = {
  ...fields<LevelRow>('time', 'index', 'level', 'status'),
  flags: ({ flags }) => flags.join(' '),
  ...fields<LevelRow>('publishedLevel', 'event'),
};

export const WEIGHT_COLUMNS = fields<WeightRow>(
  'instrument',
  'shares',
  'price',
  'weight',
  'name',
  'currency',
  'perEuro',
  'freeFloat',
  'capping',
  'value',
  'carried',
);

export const UPCOMING_COLUMNS = fields<UpcomingRow>(
  'date',
  'when',
  'kind',
  'instrument',
  'index',
  'what',
  'divisorBefore',
  'divisorAfter',
  'points',
  'event',
);

export const DIVISOR_COLUMNS: Columns<DivisorStep> = {
  ...fields<DivisorStep>(
    'effective',
    'index',
    'cause',
    'instrument',
    'before',
    'after',
    'valueBefore',
    'valueAfter',
    'level',
    'clause',
    'sentence',
    'event',
    'restatedBy',
  ),
  causedBy: ({ causes }) => causes.map(({ id }) => id).join(' '),
  recordedBy: ({ causes }) => causes.at(-1)?.actor,
  recordedAt: ({ causes }) => causes.at(-1)?.recordedAt,
  correctedBy: ({ causes }) => causes.flatMap(({ correctedBy }) => correctedBy.map(({ id }) => id)).join(' '),
};

export const DECISION_COLUMNS: Columns<Decision> = {
  ...fields<Decision>('day', 'index', 'type'),
  month: (row) => ('month' in row ? row.month : 'to' in row ? row.to : undefined),
  weight: (row) => ('weight' in row ? row.weight : undefined),
  valueAtRisk: (row) => ('valueAtRisk' in row ? row.valueAtRisk : undefined),
  ...fields<Decision>('event', 'restatedBy'),
};

export const REVIEW_COLUMNS: Columns<ReviewRow> = {
  ...fields<ReviewRow>('rank', 'instrument'),
  lookBackDate: ({ lookBack }) => lookBack?.day,
  lookBackPrice: ({ lookBack }) => lookBack?.price,
  adjustedPrice: ({ lookBack }) => lookBack?.adjustedPrice,
  ...fields<ReviewRow>('close', 'performancePercent', 'tier', 'oldShares', 'newShares', 'oldWeight', 'newWeight'),
  actions: ({ lookBack }) =>
    lookBack?.actions.map(({ what, exDate, factor }) => `${what} on ${exDate} (× ${factor})`).join('. '),
};

export const EVENT_COLUMNS: Columns<EventView> = {
  ...fields<EventView>(
    'position',
    'id',
    'type',
    'stream',
    'time',
    'recordedAt',
    'actor',
    'source',
    'line',
    'sourceSha256',
    'disregarded',
  ),
  correctedBy: ({ correctedBy }) => correctedBy.map(({ id }) => id).join(' '),
  data: ({ data }) => JSON.stringify(data),
  ...fields<EventView>('hash', 'supersededBy'),
};

export const INDEX_COLUMNS = fields<IndexStatus>(
  'index',
  'name',
  'kind',
  'baseDate',
  'time',
  'level',
  'change',
  'changePercent',
  'status',
);

export const CORRECTION_COLUMNS = fields<CorrectionRow>(
  'id',
  'recordedAt',
  'actor',
  'treatment',
  'changes',
  'restatedDays',
  'from',
  'to',
  'reason',
  'event',
  'rules',
  'proposal',
  'proposedBy',
  'bookedOn',
);

/** One differing figure of a diff, a preview or a notice. */
export interface EffectRow {
  readonly figure: 'level' | 'divisor' | 'review shares' | 'VaR weight' | 'weight' | 'largest mark' | 'opening';
  readonly index: string;
  readonly time: string;
  readonly subject?: string;
  readonly before: string | null;
  readonly after: string | null;
}

function differenceOf({ before, after }: EffectRow): Decimal | undefined {
  return before === null || after === null ? undefined : new Decimal(after).minus(before);
}

export const EFFECT_COLUMNS: Columns<EffectRow> = {
  ...fields<EffectRow>('figure', 'index', 'time', 'subject', 'before', 'after'),
  difference: (row) => differenceOf(row)?.toString(),
  basisPoints(row) {
    const [difference, old] = [differenceOf(row), new Decimal(row.before ?? 0).abs()];
    return difference && !old.isZero() ? fixed(difference.times(10_000).div(old), 2) : undefined;
  },
};

function markRows({ index, day, marks, live, largest, openingBefore, openingAfter }: MarkChange): EffectRow[] {
  const { time, before, after } = largest;
  const rows: EffectRow[] = [
    { figure: 'largest mark', index, time, subject: `${marks} differ (${live} live)`, before, after },
  ];
  if (openingBefore === null && openingAfter === null) return rows;
  const subject = `at ${openingBefore?.time ?? 'no time'} then ${openingAfter?.time ?? 'no time'}`;
  return [
    ...rows,
    {
      figure: 'opening',
      index,
      time: day,
      subject,
      before: openingBefore?.level ?? null,
      after: openingAfter?.level ?? null,
    },
  ];
}

export function effectRows({
  levels,
  divisors,
  reviews,
  varWeights,
  marks,
  weights = [],
}: Effects & Partial<Pick<Diff, 'weights'>>): EffectRow[] {
  return [
    ...levels.map(({ day, ...change }): EffectRow => ({ figure: 'level', time: day, ...change })),
    ...divisors.map(({ index, effective, cause, instrument, before, after }): EffectRow => ({
      figure: 'divisor',
      index,
      time: effective,
      subject: `${cause} ${instrument ?? ''}`.trim(),
      before,
      after,
    })),
    ...reviews.flatMap(({ index, month, status, shares }) =>
      shares.map(({ instrument, ...values }): EffectRow => ({
        figure: 'review shares',
        index,
        time: month,
        subject: `${instrument} as ${status}`,
        ...values,
      })),
    ),
    ...varWeights.map(({ day, ...change }): EffectRow => ({ figure: 'VaR weight', time: day, ...change })),
    ...marks.flatMap(markRows),
    ...weights.map(({ index, instrument, from, to, before, after }): EffectRow => ({
      figure: 'weight',
      index,
      time: from === to ? to : `${from} to ${to}`,
      subject: instrument,
      before: before?.weight ?? null,
      after: after?.weight ?? null,
    })),
  ];
}

export type ExplanationRow = Explanation & { readonly depth: number };

export const EXPLANATION_COLUMNS: Columns<ExplanationRow> = {
  ...fields<ExplanationRow>('depth', 'label', 'value', 'formula', 'clause', 'choice'),
  events: ({ events }) => events?.join(' '),
};

export function explanationRows(node: Explanation, depth = 0): ExplanationRow[] {
  return [{ ...node, depth }, ...(node.inputs ?? []).flatMap((input) => explanationRows(input, depth + 1))];
}
