import type { DivisorStep } from '#operations';
import { provenance } from './events';
import { grouped, oneLine } from './table';

function change(before: string | undefined, after: string, places: number): string {
  return before === undefined ? grouped(after, places) : `${grouped(before, places)} → ${grouped(after, places)}`;
}

export function divisorStepLines(step: DivisorStep): string[] {
  const { effective, index, cause, clause, sentence, level, causes, event, restatedBy } = step;
  const marks = [event === null && 'provisional', restatedBy && `restated by ${restatedBy}`].filter(Boolean);
  return [
    `${effective}  ${index}  ${cause}  (${[clause, ...marks].join('; ')})`,
    `  ${oneLine(sentence)}`,
    `  Market value  ${change(step.valueBefore, step.valueAfter, 2)}`,
    `  Divisor       ${change(step.before, step.after, 6)}`,
    `  Level         ${level}${cause === 'launch' || cause === 'rebasing' ? '' : ', unchanged'}`,
    ...causes.flatMap((each) => [
      `  Caused by     ${provenance(each)}`,
      ...(typeof each.data['corrects'] === 'string' ? [`                which corrects ${each.data['corrects']}`] : []),
      ...each.correctedBy.map(
        ({ id, treatment, actor, reason }) => `  Corrected by  ${id} (${treatment}, ${actor}): ${oneLine(reason)}`,
      ),
    ]),
    '',
  ];
}
