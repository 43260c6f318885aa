import type { Day } from '#events';
import type { Carried } from '#methodology';
import { alike, type Run, Runs } from './runs';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';

interface CarriedOn extends Carried {
  readonly day: Day;
  readonly indices: string;
}

export interface Unpriced {
  readonly day: Day;
  readonly indices: string;
}

/** What the closes of the period had to do without. */
export interface ClosingInputs {
  readonly carried: readonly Run<CarriedOn>[];
  /** Days that were closed although a basket or an observed index had no price at all. */
  readonly unpriced: readonly Run<Unpriced>[];
}

const INPUTS: Readonly<Record<Carried['input'], string>> = {
  price: 'Share price',
  level: 'Observed level',
  future: 'Futures price',
  fixing: 'Interest rate',
  'exchange-rate': 'Exchange rate',
};

/** Each close is calculated again, since its flags do not say which input they are about, and rules 1 set fewer. */
export function closingInputs(scope: Scope): ClosingInputs {
  const [carried, unpriced] = [new Runs<CarriedOn>(), new Runs<Unpriced>()];
  alike(scope.closes, ({ time }) => time).forEach((closes, step) => {
    const { time: day } = closes[0];
    const indexDays = closes.map((close) => scope.calculation(close));
    const found = indexDays.flatMap((indexDay) =>
      (indexDay.close().carried?.() ?? []).map((each) => ({ ...each, index: indexDay.index })),
    );
    const keyOf = ({ input, name, from }: Carried): string => [input, name, from].join('\n');
    for (const same of alike(found, keyOf)) {
      const indices = [...new Set(same.map(({ index }) => index))].join(', ');
      carried.add(step, `${keyOf(same[0])}\n${indices}`, { ...same[0], day, indices });
    }
    const indices = indexDays.flatMap((indexDay) => (indexDay.close().unpriced ? indexDay.index : [])).join(', ');
    if (indices) unpriced.add(step, indices, { day, indices });
  });
  return { carried: carried.all, unpriced: unpriced.all };
}

export function carriedTable({ carried }: ClosingInputs): ReportTable {
  return tableOf(
    {
      name: 'carried',
      title: 'Carried and stale inputs',
      about:
        'Inputs that had no value of their own day, so that a close used an older one. The indices are those that read the input, and any index built on them is affected too.',
      empty: 'Every close had all its inputs.',
    },
    carried,
    {
      from: ['From', 'time', ({ first }) => first.day],
      to: ['To', 'time', ({ last }) => last.day],
      closes: ['Closes', 'figure', ({ count }) => count],
      input: ['Input', 'text', ({ first }) => INPUTS[first.input]],
      name: ['Of', 'text', ({ first }) => first.name],
      value: ['Last value used', 'figure', ({ last }) => last.value],
      dated: ['Dating from', 'time', ({ first }) => first.from],
      indices: ['Indices', 'prose', ({ first }) => first.indices],
    },
  );
}
